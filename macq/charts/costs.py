"""One result's costs."""

from __future__ import annotations

from itertools import product

import numpy as np
import plotly.graph_objects as go

from macq.arrays import Floats
from macq.charts.style import (
    BLUE,
    GREY,
    HATCHED,
    ORANGE,
    RED,
    SKY,
    STRATEGY_COLOURS,
    Trace,
    cost_axis,
    dots,
    frame,
    label,
    labels,
    mark_line,
    new_figure,
    of_plants,
    plant_labels,
    remark,
    remark_unpinned,
    scatter,
    window,
)
from macq.costs.levers import FUEL, INPUT, OUTPUT
from macq.costs.profiles import profile
from macq.costs.result import Result
from macq.costs.summaries import finite, share_key
from macq.wording import count, figure, money, percent

HOVER = "%{text}<br>%{x:,.2f}"


def histogram(result: Result, *, everything: bool = False) -> go.Figure:
    """Plants far to the right share a last bar of their own."""
    noun = result.data.row_noun
    chart = new_figure(
        cost_axis(result), f"{noun.capitalize()}s", height=310, barmode="stack", bargap=0.04, showlegend=True
    )
    mac = result.costs.mac
    priced = finite(mac)
    if len(priced):
        top = priced.max() if everything else window(mac)[1]
        step = _round_step((top - priced.min()) / 20 or top or 1)
        edges = step * np.arange(priced.min() // step, top // step + 2)
        far = priced[priced >= edges[-1]]
        spans = [f"{figure(low)} to {figure(low + step)}" for low in edges[:-1]]
        centres = np.append(edges[:-1] + step / 2, edges[-1] + 1.5 * step)
        for (strategy, colour), is_unpinned in product(STRATEGY_COLOURS.items(), (False, True)):
            if len(own := finite(mac[(result.costs.strategy == strategy) & (result.pins.unpinned == is_unpinned)])):
                heights = np.histogram(own, [edges[0] - step, *edges[1:], np.inf])[0]
                shown, name = heights > 0, f"{strategy}, not pinned" if is_unpinned else strategy
                chart.add_bar(
                    x=centres[shown],
                    y=heights[shown],
                    width=0.94 * step,
                    name=name,
                    marker={"color": colour, "line_color": colour, "pattern": HATCHED if is_unpinned else None},
                    customdata=np.array([*spans, f"{figure(edges[-1])} or more"])[shown],
                    hovertemplate=f"%{{customdata}}: %{{y}} ({name})",
                )
        if len(far):
            text = f"{len(far)} beyond,<br>up to {figure(far.max(), 3)}"
            chart.add_annotation(
                x=centres[-1],
                y=len(far),
                text=text,
                showarrow=False,
                yanchor="bottom",
                xanchor="right",
                xshift=12,
            )
        median = result.summary["mac_median"]
        mark_line(chart, "x", median, f"median {money(median, result.data.currency)}")
    remark(chart, f"{count(len(mac) - len(priced), noun)} without a price" * (len(priced) < len(mac)))
    return chart


def cumulative(result: Result, *, everything: bool = False) -> go.Figure:
    chart = new_figure(cost_axis(result), "Plants at or below this cost", yaxis_tickformat=".0%")
    mac = result.costs.mac
    order = np.argsort(mac)[: len(finite(mac))]
    chart.add_scatter(
        x=mac[order],
        y=np.arange(1, len(order) + 1) / len(mac),
        text=plant_labels(result)[order],
        meta=of_plants(order),
        hovertemplate=HOVER,
        mode="lines+markers",
        line={"shape": "hv", "color": BLUE},
        marker={"symbol": dots(result.pins.unpinned[order]), "size": 8},
    )
    frame(chart, "x", mac, everything=everything)
    remark_unpinned(chart, result.pins.unpinned)
    return chart


def box(result: Result, *, everything: bool = False) -> go.Figure:
    chart = new_figure(cost_axis(result), showlegend=False)
    chart.add_traces(box_traces("MAC", result.costs.mac, result, BLUE))
    frame(chart, "x", result.costs.mac, everything=everything)
    remark_unpinned(chart, result.pins.unpinned)
    return chart


def levers(result: Result, *, everything: bool = False) -> go.Figure:
    chart = new_figure(cost_axis(result, "Cost"), height=280, showlegend=False)
    levers = result.costs.levers
    for kind, colour in ((INPUT, SKY), (FUEL, BLUE), (OUTPUT, ORANGE)):
        if kind in levers:
            chart.add_traces(box_traces(kind.label, levers[kind].cost, result, colour))
    frame(chart, "x", np.concatenate([each.cost for each in levers.values()]), everything=everything, thing="lever")
    remark_unpinned(chart, result.pins.unpinned)
    return chart


def strategies(result: Result) -> go.Figure:
    chart = new_figure("Share of plants", height=280, showlegend=False, xaxis_tickformat=".0%", xaxis_range=[0, 1.2])
    colours = {strategy: colour for strategy, colour in STRATEGY_COLOURS.items() if strategy in result.costs.strategies}
    shares = [result.summary[share_key(strategy)] for strategy in colours]
    chart.add_bar(
        x=shares,
        y=list(colours),
        orientation="h",
        marker_color=list(colours.values()),
        text=list(map(percent, shares)),
        textposition="outside",
        hoverinfo="skip",
    )
    return chart.update_yaxes(autorange="reversed").update_xaxes(tickvals=[0, 0.5, 1])


def profiles(result: Result, plants: dict[str, int]) -> go.Figure:
    """Each named plant's variables as multiples of the fleet's mean."""
    chart = new_figure("", "Multiple of the fleet's mean", barmode="group", showlegend=True)
    for (role, position), colour in zip(plants.items(), (SKY, RED, GREY), strict=False):
        table = profile(result, position)
        chart.add_bar(
            x=labels(table["variable"]),
            y=table["times_mean"],
            marker_color=colour,
            name=label(f"{role}: {result.data.titles[position]}"),
            meta=of_plants([position] * len(table)),
            texttemplate="%{y:.2f}",
            textposition="outside",
            customdata=labels(f"{figure(v)} {unit}" for v, unit in zip(table["value"], table["unit"], strict=True)),
            hovertemplate="%{customdata}",
            cliponaxis=False,
        )
    chart.add_hline(1, line={"color": GREY, "dash": "dash", "width": 1.5}, opacity=1)
    return chart


def box_traces(name: str, values: Floats, result: Result, colour: str) -> list[Trace]:
    """A box's own dots can't be hollow, so those of unpinned plants are hidden and drawn again."""
    priced, titles = np.isfinite(values), plant_labels(result)
    box = {
        "type": "box",
        "x": values[priced].tolist(),
        "text": titles[priced].tolist(),
        "meta": of_plants(np.flatnonzero(priced)),
        "name": name,
        "boxpoints": "all",
        "pointpos": 0,
        "jitter": 0.6,
        "marker": {"color": colour, "size": 5, "opacity": 0.7},
        "selectedpoints": np.flatnonzero(~result.pins.unpinned[priced]).tolist(),
        "unselected": {"marker": {"opacity": 0}},
        "fillcolor": "rgba(0,0,0,0)",
        "hoveron": "points",
        "hovertemplate": HOVER,
    }
    if not (hollow := priced & result.pins.unpinned).any():
        return [box]
    circles = scatter(
        values[hollow],
        [name] * hollow.sum(),
        text=titles[hollow].tolist(),
        meta=of_plants(np.flatnonzero(hollow)),
        mode="markers",
        marker={"color": colour, "size": 7, "symbol": "circle-open"},
        hovertemplate=HOVER,
    )
    return [box, circles]


def _round_step(rough: float) -> float:
    power = 10 ** np.floor(np.log10(rough))
    return float(power * next(step for step in (1, 2, 2.5, 5, 10) if step * power >= rough))
