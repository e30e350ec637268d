"""A result as one HTML file that needs no network and prints well."""

from __future__ import annotations

import datetime
import platform
from functools import partial
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from macq import __version__
from macq.charts import cash as cash_charts
from macq.charts import costs
from macq.charts import policy as policy_charts
from macq.charts.intervals import ranked_intervals
from macq.charts.profiles import profile_chart
from macq.charts.style import END_COLOURS, for_a_file
from macq.costs.extremes import Extremes
from macq.costs.findings import describe_direction, describe_median, describe_model, describe_plants, findings
from macq.costs.profiles import Profile, passed_over_table
from macq.costs.result import Result, check_result
from macq.costs.verdict.data import retail_caveat
from macq.data.plants.summary import summary_table
from macq.errors import InputError
from macq.export.cash import describe_cash
from macq.export.columns import as_read, in_words
from macq.export.methods import methods
from macq.export.tables import write_whole
from macq.studies.cash import sentences
from macq.studies.cash.entry import Carbon, carbon_with
from macq.studies.cash.fleet import carbon_of
from macq.studies.curve import describe_price, mac_curve, price_name
from macq.studies.policy import Policy
from macq.studies.trading import describe_market, largest_cut, trade
from macq.studies.years import trend
from macq.technologies import takes
from macq.wording import money

_LIBRARIES = ("numpy", "scipy", "pandas", "cvxpy", "piqp", "clarabel", "scs", "daqp", "highspy")
_MOVES = ("fuel", "region", "plants", "fall", "rise", "abatement", "limit")
_PLANT_COLUMNS = (
    "plant",
    "plant_id",
    "year",
    "group",
    "break_even",
    "mac",
    "mac_low",
    "mac_high",
    "pinned",
    "strategy",
    "output_cost",
    "fuel_cost",
    "input_cost",
    "band",
)


def write_report(result: Result, path: str | PathLike[str], **policy: Any) -> None:
    """Writes a report to `path`: one HTML file with the findings, the charts and every plant, which needs no network.

    policy  `carbon_price`, the assumptions of `carbon`, and the options of `trade`.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.write_report(result, "report.html", carbon_price=50)
    """
    check_result(result)
    write_whole(path, report(result, Policy.of(policy)))


def report(result: Result, policy: Policy) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["money"] = partial(money, currency=result.data.currency)
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    plants = result.data
    cash = in_cash(result, policy)
    charts = {"histogram": costs.histogram(result), "levers": costs.levers(result)}
    charts |= _cash_charts(cash) if isinstance(cash, Carbon) else {}
    ends = Extremes.of(result)
    profiles = {
        end: Profile.of(result, tied[0])
        for end, tied in (("cheapest", ends.lowest), ("dearest", ends.highest))
        if len(tied)
    }
    for (end, profile), colour in zip(profiles.items(), END_COLOURS, strict=False):
        charts[end] = profile_chart(profile, colour)
    if result.shows_ranges:
        charts["ranges"] = ranked_intervals(result, result.plants, "mac", "identified range")
    if plants.is_panel:
        charts["years"] = policy_charts.over_years(result, trend(result))
    curve = mac_curve(result, **policy.for_curve)
    at_price = curve.at_price(policy.first_price)
    charts["curve"] = policy_charts.abatement_curve(result, curve, at_price["carbon_price"], price_name(result))
    try:
        market = describe_market(result, trade(result, **policy.for_market))
    except InputError as error:
        most = f"The {result.noun.plural} can cut {100 * largest_cut(curve):g}% at most, so no permit market clears."
        market = most if policy.cut > curve.reach else error.cause
    table = result.plants.reset_index(drop=True)
    if isinstance(cash, Carbon):
        table["break_even"] = pd.Series(cash.fleet.break_even, cash.fleet.rows).reindex(result.shown).to_numpy()
    table = table.sort_values("mac", kind="stable")
    others = (result.for_pollutant(each.name) for each in plants.emissions if each is not result.pollutant)
    return template.render(
        result=result,
        noun=result.noun,
        data=describe_plants(result),
        model=describe_model(result),
        findings=[*findings(result), *map(_other_pollutant, others)],
        passed_over=in_words(passed_over_table(result), result, units=False),
        profiles=profiles,
        retail=retail_caveat(result),
        charts={name: for_a_file(chart, plants).update_layout(width=700).to_json() for name, chart in charts.items()},
        cash=_cash_words(cash) if isinstance(cash, Carbon) else {"lacking": cash},
        policy=policy,
        policy_lines=[describe_price(result, at_price), market],
        curve=curve,
        plant_table=in_words(table[[name for name in _PLANT_COLUMNS if name in table]], result, units=False),
        flagged=table[table["notes"] != ""].assign(title=pd.Series(plants.titles)),
        frontiers=in_words(result.frontiers, result),
        variables=in_words(summary_table(result.all_plants), result),
        settings=_settings(result),
        versions=", ".join(
            [f"Python {platform.python_version()}", *(f"{name} {version(name)}" for name in _LIBRARIES)]
        ),
        version=__version__,
        today=datetime.date.today().isoformat(),
        methods=methods(result),
        plotly=get_plotlyjs(),
    )


def in_cash(result: Result, policy: Policy) -> Carbon | str:
    """Or why the cash model is not for this table. Assumptions that can't be used are an error all the same."""
    try:
        carbon_of(result.all_plants, result.settings.pollutant)
    except InputError as error:
        return error.cause
    return carbon_with(result.all_plants, result.settings, policy, has_cap=0 < policy.cut <= 1)


def _cash_charts(found: Carbon) -> dict[str, go.Figure]:
    price = found.carbon_prices[0]
    charts = {"merit_before": cash_charts.merit_order(found, 0), "merit_after": cash_charts.merit_order(found, price)}
    return charts | ({"cost_curve": cash_charts.cost_curve(found)} if found.end["abatement"] > 0 else {})


def _cash_words(found: Carbon) -> dict[str, Any]:
    tables = [found.fuels, *([found.regions] if found.policy.region else [])] if found.end["abatement"] > 0 else []
    columns = _MOVES if len(found.carbon_prices) == 1 else ("carbon_price", *_MOVES)
    response = [sentences.limit_at(found, found.carbon_prices[0]), sentences.curve_end(found)]
    return {
        "lacking": "",
        "memo": found.memo,
        "warnings": sentences.warnings(found),
        "assumptions": [f"{sentences.heading(found.fleet)}.", *sentences.assumptions(found)],
        "response": [*response, sentences.pays_already(found), *([sentences.cap(found)] if found.cap else [])],
        "tables": [as_read(each.filter(columns), partial(describe_cash, fleet=found.fleet)) for each in tables],
    }


def _other_pollutant(result: Result) -> str:
    """Its verdict is its own."""
    return f"{describe_median(result)} {result.verdict.headline}"


def _settings(result: Result) -> dict[str, str]:
    settings = result.resolved
    idle = {
        "quantiles": not settings.has_grid,
        **{name: not getattr(settings, name) for name in ("pool_fuels", "skip_small_groups")},
    }
    worded = {
        name: settings.in_words(name)
        for name in settings.declarations()
        if takes(settings.entry, name) and not idle.get(name)
    }
    worded |= {"direction": describe_direction(result), "pollutant": result.pollutant.name, "per": result.ton}
    return {settings.declarations()[name].label: words for name, words in worded.items()}
