"""One result's costs."""

from __future__ import annotations

from itertools import product

import numpy as np
import plotly.graph_objects as go

from macq.arrays import Floats
from macq.charts.style import (
    BLUE,
    HATCHED,
    ORANGE,
    SKY,
    STRATEGY_COLOURS,
    Trace,
    bin_edges,
    cost_axis,
    dots,
    frame,
    mark_line,
    new_figure,
    of_plants,
    plant_labels,
    remark,
    remark_unpinned,
    scatter,
    window,
)
from macq.costs.findings import fleets_of
from macq.costs.levers import FUEL, INPUT, OUTPUT
from macq.costs.result import Result
from macq.costs.summaries import finite, percentile, share_key
from macq.wording import count, figure, money, percent

HOVER = "%{text}<br>%{x:,.2f}"


def histogram(result: Result, *, everything: bool = False) -> go.Figure:
    """Plants far to the right share a last bar of their own."""
    noun = result.data.row_noun
    chart = new_figure(
        "The marginal abatement cost (MAC)",
        cost_axis(result),
        noun.heading,
        height=340,
        barmode="stack",
        bargap=0.04,
        showlegend=True,
    )
    mac = result.costs.mac
    priced = finite(mac)
    if len(priced):
        top = priced.max() if everything else window(mac)[1]
        edges = bin_edges(priced.min(), top)
        step = edges[1] - edges[0]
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
        for fuel, members in fleets_of(result).items():
            if np.isfinite(median := percentile(mac[members], 50)):
                mark_line(chart, "x", median, f"{fuel or 'median'} {money(median, result.data.currency)}")
        tallest = np.histogram(priced, [*edges, np.inf])[0].max()
        chart.update_xaxes(range=[edges[0], edges[-1] + (2.5 * step if len(far) else 0)])
        chart.update_yaxes(range=[0, 1.15 * tallest])
    remark(chart, (f"{count(len(mac) - len(priced), noun)} without a price" if len(priced) < len(mac) else ""))
    return chart


def cumulative(result: Result, *, everything: bool = False) -> go.Figure:
    chart = new_figure(
        f"The share of {result.noun.plural} up to each cost",
        cost_axis(result),
        f"{result.noun.heading} at or below this cost",
        yaxis_tickformat=".0%",
    )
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
    chart = new_figure("The spread of the cost of a ton", cost_axis(result))
    chart.add_traces(box_traces("MAC", result.costs.mac, result, BLUE))
    frame(chart, "x", result.costs.mac, everything=everything)
    remark_unpinned(chart, result.pins.unpinned)
    return chart


def levers(result: Result, *, everything: bool = False) -> go.Figure:
    chart = new_figure("The cost of a ton by each lever", cost_axis(result, "Cost"), height=290)
    levers = result.costs.levers
    for kind, colour in ((INPUT, SKY), (FUEL, BLUE), (OUTPUT, ORANGE)):
        if kind in levers:
            chart.add_traces(box_traces(kind.label, levers[kind].cost, result, colour))
    frame(chart, "x", np.concatenate([each.cost for each in levers.values()]), everything=everything, thing="lever")
    remark_unpinned(chart, result.pins.unpinned)
    return chart


def strategies(result: Result) -> go.Figure:
    chart = new_figure(
        f"Each {result.noun}'s cheapest lever",
        f"Share of {result.noun.plural}",
        height=290,
        xaxis_tickformat=".0%",
        xaxis_range=[0, 1.2],
    )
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
