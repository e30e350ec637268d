"""The cash model: its sensitivity, the cost curve, the merit order, who moves, and the test against history."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from macq.arrays import Floats
from macq.charts.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    bin_edges,
    label,
    labels,
    mark_line,
    new_figure,
    of_plants,
    remark,
    wrapped,
)
from macq.studies.cash.backtest import COVERAGE, LABELS, Backtest
from macq.studies.cash.entry import Carbon
from macq.studies.cash.sensitivity import ASSUMPTIONS, LIMITS, written
from macq.studies.cash.sentences import share
from macq.wording import count, figure, money, percent

_FUEL_COLOURS = {"coal": RED, "gas": BLUE, "oil": PURPLE, "other": GREY}
_SPARE_COLOURS = (GREEN, ORANGE, SKY, PURPLE)
# A merit order's axis covers this share of generation. The rest is small plants at very high costs.
_IN_VIEW = 0.98
_BAR = 0.4  # of a tornado's row


def tornado(found: Carbon, label_width: int = 20) -> go.Figure:
    """At the first price. Each change has a bar of its own, as an assumption's two can move the answer the same way."""
    own, rows = 100 * found.answer["share_of_emissions"], found.at_each_price[0].sensitivity
    names = list(found.swings.index)
    rows = rows[rows["assumption"].isin(names)]
    changes = rows.groupby("assumption")["value"]
    offsets = _BAR * (changes.cumcount() - (changes.transform("size") - 1) / 2)
    cuts = 100 * rows["share_of_emissions"]
    chart = new_figure(
        "The cut, as one assumption at a time moves",
        label(f"{found.fleet.pollutant} cut (% of emissions)"),
        height=110 + 46 * len(names),
        margin_r=30,
    )
    chart.add_bar(
        base=own,
        x=cuts - own,
        y=rows["assumption"].map(names.index) + offsets,
        width=_BAR * 0.9,
        orientation="h",
        marker_color=np.where(cuts < own, ORANGE, BLUE),
        text=[
            f"{written(name, value)}: {share(found, tons)}"
            for name, value, tons in rows[["assumption", "value", "abatement"]].to_numpy()
        ],
        textposition="outside",
        textfont_size=11,
        constraintext="none",
        cliponaxis=False,
        hoverinfo="skip",
    )
    chart.add_vline(own, line={"color": GREY, "width": 1.5}, opacity=1)
    low, high = min(own, cuts.min()), max(own, cuts.max())
    room = 0.4 * (high - low)  # for the labels
    assumed = {name: f" ({percent(getattr(found.policy, name))})" for name in names if name in LIMITS}
    ticks = [wrapped(ASSUMPTIONS[name].label + assumed.get(name, ""), label_width) for name in names]
    chart.update_yaxes(tickvals=list(range(len(names))), ticktext=ticks, range=[len(names) - 0.5, -0.5])
    between = {"tickvals": np.arange(len(names) - 1) + 0.5, "showgrid": True, "gridcolor": "rgba(138,138,138,0.3)"}
    chart.update_yaxes(showgrid=False, zeroline=False, minor=between)
    marks = bin_edges(0, 4 * high)  # of a round width, and none below 0
    return chart.update_xaxes(range=[low - room, high + room], tickvals=marks, zeroline=False)


def cost_curve(found: Carbon) -> go.Figure:
    """Drawn for the first of its prices."""
    fleet, curve, at = found.fleet, found.curve, found.answer
    chart = new_figure(
        "What each carbon price cuts",
        label(f"{fleet.pollutant} cut (% of emissions)"),
        label(f"Carbon price ({fleet.unit})"),
        showlegend=True,
    )
    prices, to_percent = curve["carbon_price"].to_numpy(), 100 / found.emitted
    chart.add_scatter(
        x=to_percent * np.concatenate([curve["abatement_low"], curve["abatement_high"][::-1]]),
        y=np.concatenate([prices, prices[::-1]]),
        fill="toself",
        fillcolor="rgba(86,180,233,0.25)",
        mode="none",
        name="its range",
        hoverinfo="skip",
    )
    hover = "%{y:,.2f} cuts %{x:.2f}%"
    line = {"color": BLUE, "width": 3}
    chart.add_scatter(x=to_percent * curve["abatement"], y=prices, mode="lines", name="as assumed", line=line)
    chart.add_scatter(
        x=[to_percent * at["abatement"]],
        y=[at["carbon_price"]],
        mode="markers",
        name=label(f"at {money(at['carbon_price'], fleet.data.currency)}"),
        marker={"color": RED, "size": 13},
        cliponaxis=False,
    )
    chart.update_traces(hovertemplate=hover, selector=lambda trace: trace.mode != "none")
    widest = to_percent * curve[["abatement", "abatement_high"]].to_numpy().max()
    if (cap := found.cap) and cap["carbon_price"] is not None:
        mark_line(chart, "x", 100 * cap["cut"], f"cap: {100 * cap['cut']:g}%")
    return chart.update_xaxes(range=[0, 1.15 * widest or 1]).update_yaxes(range=[0, prices.max()])


def merit_order(found: Carbon, carbon_price: float, region: str | None = None) -> go.Figure:
    """The plants as they ran, from cheap to dear. Its axis is that of the first price, so that two can be compared."""
    fleet, rows = found.fleet, found.plant_rows[: len(found.fleet.data)]
    colours = _colours(rows["fuel"])  # before a region is picked, so that each fuel keeps its own
    rows = rows if region is None else rows[rows["region"] == region]
    what = f"at {money(carbon_price, fleet.data.currency)} a {fleet.ton}" if carbon_price else "with no carbon price"
    chart = new_figure(
        f"The merit order {what}",
        "Generation (MWh)",
        label(f"Cost ({fleet.data.currency}/MWh)"),
        barmode="overlay",
        showlegend=True,
    )
    top = _highest((rows["running_cost"] + rows["added_cost"]).to_numpy(), rows["generation"].to_numpy())
    earned = rows["wholesale_price"].dropna() if fleet.is_wholesale else pd.Series(dtype=float)
    top = 1.12 * max(top, np.nan_to_num(earned.median()))
    rows = rows.assign(cost=rows["running_cost"] + carbon_price * rows["intensity"]).sort_values("cost", kind="stable")
    rows = rows.assign(middle=rows["generation"].cumsum() - rows["generation"] / 2)
    titles = np.array(labels(fleet.all_plants.titles))[fleet.rows]
    # One trace for all fuels. A bar is never under a pixel wide, so a later trace's small plants would hide the others.
    chart.add_bar(
        x=rows["middle"],
        y=rows["cost"],
        width=rows["generation"],
        marker_color=rows["fuel"].map(colours),
        marker_line={"color": "rgba(255,255,255,0.6)", "width": 0.5 * (len(rows) < 150)},
        hovertext=titles[rows.index],
        hovertemplate="%{hovertext}<br>%{y:,.2f} a MWh",
        meta=of_plants(fleet.rows[rows.index]),
        showlegend=False,
    )
    for fuel in sorted(set(rows["fuel"])):
        chart.add_bar(x=[None], y=[None], name=label(fuel), marker_color=colours[fuel])
    # Room for a remark is kept in each, or the one that has it would be drawn smaller.
    chart.update_layout(legend_itemclick=False, legend_itemdoubleclick=False, margin_b=90)
    if len(earned):
        name = "price earned" if earned.nunique() == 1 else "median price earned"
        mark_line(chart, "y", earned.median(), f"{name}: {money(earned.median(), fleet.data.currency)}")
    if beyond := int((rows["cost"] > top).sum()):
        remark(chart, f"{count(beyond, 'plant')} out of view, as far as {figure(rows['cost'].max(), 3)}")
    return chart.update_xaxes(range=[0, rows["generation"].sum()]).update_yaxes(range=[0, top or 1])


def moves(found: Carbon) -> go.Figure:
    """By fuel, at the first price. One fuel's plants can both fall and rise."""
    fuels = found.fuels
    fuels = fuels[fuels["carbon_price"] == found.price]
    chart = new_figure(
        "Who makes less, and who more",
        "Change in generation (MWh)",
        height=150 + 45 * len(fuels),
        barmode="relative",
        showlegend=True,
    )
    for name, values, colour in (("falls", -fuels["fall"], ORANGE), ("rises", fuels["rise"], GREEN)):
        names = list(map(wrapped, fuels["fuel"]))
        chart.add_bar(x=values, y=names, orientation="h", name=name, marker_color=colour, hovertemplate="%{x:,.0f} MWh")
    return chart.update_yaxes(type="category", autorange="reversed")


def correlations(found: Backtest) -> go.Figure:
    rows = found.measures.dropna(subset="rank_correlation")
    middle = rows["rank_correlation"]
    chart = new_figure(
        "How well each measure foretold the cuts", "Rank correlation with the later cut", height=170 + 45 * len(rows)
    )
    chart.add_scatter(
        x=middle,
        y=[wrapped(LABELS[key], 14) for key in rows["measure"]],
        mode="markers",
        marker={"color": BLUE, "size": 11},
        error_x={"array": rows["high"] - middle, "arrayminus": middle - rows["low"], "color": GREY, "width": 0},
        hovertemplate="%{y}: %{x:+.2f}",
    )
    chart.add_vline(0, line={"color": GREY, "width": 1.5}, opacity=1)
    remark(chart, f"left of 0 is the right way round; bars: {COVERAGE:.0%} of resamples")
    return chart.update_xaxes(range=[-1, 1]).update_yaxes(type="category", autorange="reversed")


def _colours(names: pd.Series) -> dict[str, str]:
    fuels = enumerate(sorted(set(names)))
    return {fuel: _FUEL_COLOURS.get(fuel.lower(), _SPARE_COLOURS[at % len(_SPARE_COLOURS)]) for at, fuel in fuels}


def _highest(costs: Floats, generation: Floats) -> float:
    bulk = np.quantile(costs, _IN_VIEW, weights=generation, method="inverted_cdf")
    return float(costs[costs <= 1.5 * bulk].max())
