"""A result as one HTML file that needs no network and prints well."""

from __future__ import annotations

import datetime
import platform
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from macq import __version__
from macq.charts import costs
from macq.charts import policy as policy_charts
from macq.charts.intervals import ranked_intervals
from macq.costs.extremes import Extremes
from macq.costs.findings import describe_direction, describe_median, describe_model, describe_plants, findings
from macq.costs.profiles import passed_over_table
from macq.costs.result import Result, check_result
from macq.costs.verdict.data import retail_finding
from macq.data.summary import summary_table
from macq.errors import InputError
from macq.export.columns import in_words
from macq.export.tables import write_whole
from macq.studies.curve import describe_price, mac_curve, price_name
from macq.studies.policy import Policy
from macq.studies.published import CITATION
from macq.studies.trading import describe_market, largest_cut, trade
from macq.studies.years import trend
from macq.technologies import takes

_LIBRARIES = ("numpy", "scipy", "pandas", "cvxpy", "piqp", "clarabel", "scs", "daqp", "highspy")
_PLANT_COLUMNS = (
    "plant",
    "plant_id",
    "year",
    "group",
    "mac",
    "mac_low",
    "mac_high",
    "pinned",
    "strategy",
    "output_cost",
    "fuel_cost",
    "band",
)


def write_report(result: Result, path: str | PathLike[str], **policy: Any) -> None:
    """`policy` takes the options of `trade`, and `carbon_price`, for the report's curve and market."""
    check_result(result)
    write_whole(path, report(result, Policy.of(policy)))


def report(result: Result, policy: Policy) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    plants = result.data
    charts = {"histogram": costs.histogram(result), "levers": costs.levers(result)}
    ends = Extremes.of(result)
    if len(ends.lowest):
        charts["profiles"] = costs.profiles(result, {"Cheapest": ends.lowest[0], "Dearest": ends.highest[0]})
    if result.shows_ranges:
        charts["ranges"] = ranked_intervals(result, result.plants, "mac", "identified range")
    if plants.is_panel:
        charts["years"] = policy_charts.over_years(result, trend(result))
    curve = mac_curve(result, **policy.for_curve)
    at_price = curve.at_price(policy.carbon_price)
    charts["curve"] = policy_charts.abatement_curve(result, curve, at_price["carbon_price"], price_name(result))
    try:
        market = describe_market(result, trade(result, **policy.for_market))
    except InputError as error:
        most = f"The plants can cut {100 * largest_cut(curve):g}% at most, so no permit market clears."
        market = most if policy.cut > curve.reach else error.cause
    table = result.plants.reset_index(drop=True).sort_values("mac", kind="stable")
    others = (result.for_pollutant(each.name) for each in plants.emissions if each is not result.pollutant)
    return template.render(
        result=result,
        data=describe_plants(result),
        model=describe_model(result),
        findings=[*findings(result), *map(_other_pollutant, others)],
        passed_over=in_words(passed_over_table(result), result, units=False),
        retail=retail_finding(result),
        charts={
            name: chart.update_layout(template="plotly_white", width=700).to_json() for name, chart in charts.items()
        },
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
        citation=CITATION,
        plotly=get_plotlyjs(),
    )


def _other_pollutant(result: Result) -> str:
    """Its verdict is its own."""
    return f"{describe_median(result)} {result.verdict.judgement}"


def _settings(result: Result) -> dict[str, str]:
    settings = result.settings
    worded = {
        name: settings.in_words(name)
        for name in settings.declarations()
        if takes(settings.entry, name) and (name != "quantiles" or settings.estimator != "full")
    }
    worded |= {"direction": describe_direction(result), "pollutant": result.pollutant.name, "per": result.ton}
    return {settings.declarations()[name].label: words for name, words in worded.items()}
