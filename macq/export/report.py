"""A memo of two printed pages and its appendix, as one HTML file that needs no network."""

from __future__ import annotations

import datetime
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from macq import __version__
from macq.charts import costs
from macq.charts import policy as policy_charts
from macq.charts.cash import tornado
from macq.charts.intervals import ranked_intervals
from macq.charts.profiles import profile_chart
from macq.charts.style import END_COLOURS, for_a_file
from macq.costs.extremes import Extremes
from macq.costs.findings import describe_extremes, ranking_caveat
from macq.costs.profiles import Profile
from macq.costs.result import Result, check_result
from macq.export import appendix
from macq.export.cash import describe_cash
from macq.export.columns import as_read
from macq.export.memo import Memo
from macq.export.tables import write_whole
from macq.studies.cash.entry import Carbon
from macq.studies.cash.plant_table import leaders
from macq.studies.cash.sentences import can_hardly_move
from macq.studies.curve import describe_price, mac_curve, price_name
from macq.studies.policy import ON_THE_CURVE, Policy
from macq.studies.trading import describe_market, is_within_reach, largest_cut, trade
from macq.studies.years import trend
from macq.wording import money

_WIDTH = 680  # pixels: A4, less the margins
_NAMED = 3  # at each end


def write_report(result: Result, path: str | PathLike[str], **policy: Any) -> None:
    """Writes a report to `path`: one HTML file, whose first two printed pages are a memo that stands alone.

    policy  `carbon_price` and the assumptions of `carbon`; a `title` and the `data_source`; and `curve=True`, or an
            option of the curve's own, to append what `mac_curve` and `trade` give.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.write_report(result, "report.html", carbon_price=50, title="A price of $50")
    """
    check_result(result)
    asked = Policy.of({"curve": any(name in policy for name in ON_THE_CURVE)} | policy)
    write_whole(path, report(Memo.of(result, asked)))


def report(memo: Memo) -> str:
    result, ends = memo.result, Extremes.of(memo.result)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["money"] = partial(money, currency=result.data.currency)
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text(encoding="utf-8"))
    tied = {"cheapest": ends.lowest, "dearest": ends.highest}
    profiles = {end: Profile.of(result, plants[0]) for end, plants in tied.items() if len(plants)}
    charts, paper = _charts(memo, profiles), None
    if memo.policy.curve:
        paper, charts["curve"] = curve_and_market(memo)
    return template.render(
        memo=memo,
        result=result,
        noun=result.noun,
        named=_named(memo.cash) if memo.cash else None,
        profiles=profiles,
        tied=tied,
        about_the_ends=ranking_caveat(result) if profiles else describe_extremes(result),
        charts={name: _on_paper(chart, result) for name, chart in charts.items()},
        cash=appendix.in_cash(memo.cash) if memo.cash else None,
        mac=appendix.of_the_mac(result),
        paper=paper,
        method=appendix.data_and_method(result),
        version=__version__,
        today=datetime.date.today().isoformat(),
        plotly=get_plotlyjs(),
    )


def _named(found: Carbon) -> tuple[str, pd.DataFrame]:
    """A heading, and the plants at each end of what it says."""
    if can_hardly_move(found):
        heading, by, columns = "Who loses and who gains most", "margin_a_year", ["margin_change", "margin_a_year"]
    else:
        heading, by, columns = "Who falls and who rises most", "generation_change", ["generation_change", "own_share"]
    region = ["region"] if len(found.response.regions) > 1 else []
    table = pd.concat(leaders(found.named, by, _NAMED))[["plant", "fuel", *region, "added_cost", *columns]]
    return heading, as_read(table, partial(describe_cash, fleet=found.fleet))


def _charts(memo: Memo, profiles: dict[str, Profile]) -> dict[str, go.Figure]:
    result, cash = memo.result, memo.cash
    charts = {"histogram": costs.histogram(result).update_layout(height=220 if cash else 300)}
    if cash and not can_hardly_move(cash) and len(cash.swings):
        charts["tornado"] = tornado(cash, label_width=45).update_layout(height=90 + 28 * len(cash.swings))
    for (end, profile), colour in zip(profiles.items(), END_COLOURS, strict=False):
        size = {"width": _WIDTH // 2 - 8, "height": 66 + 22 * len(profile.traits)}
        charts[end] = profile_chart(profile, colour).update_layout(size).update_yaxes(tickfont_size=9)
        charts[end].update_annotations(font_size=9)
    if result.shows_ranges:
        charts["ranges"] = ranked_intervals(result, result.plants, "mac", "identified range")
    if result.data.is_panel:
        charts["years"] = policy_charts.over_years(result, trend(result))
    return charts


def _on_paper(chart: go.Figure, result: Result) -> str:
    chart.update_layout(width=chart.layout.width or _WIDTH, font={"family": "Arial, sans-serif", "size": 10})
    return str(for_a_file(chart, result.data).update_layout(title_font_size=12).to_json())


def curve_and_market(memo: Memo) -> tuple[list[str], go.Figure]:
    result, policy = memo.result, memo.policy
    curve = mac_curve(result, **policy.for_curve)
    at_price = curve.at_price(memo.cash.price if memo.cash else policy.first_price)
    if is_within_reach(curve, policy.market_cut):
        market = describe_market(result, trade(result, **policy.for_market))
    else:
        market = f"The {result.noun.plural} can cut {100 * largest_cut(curve):g}% at most, so no permit market clears."
    lines = [" ".join(curve.notes), describe_price(result, at_price)]
    lines.append(f"For an overall cut of {100 * policy.market_cut:g}%: {market}")
    return lines, policy_charts.abatement_curve(result, curve, at_price["carbon_price"], price_name(result))
