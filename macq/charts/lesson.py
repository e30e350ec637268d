"""The classroom's pictures, drawn large enough to project."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from macq.arrays import Floats
from macq.charts.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    SKY,
    cost_axis,
    frame,
    label,
    labels,
    new_figure,
    of_plants,
    technology_colour,
)
from macq.costs.result import Result
from macq.costs.summaries import COSTS
from macq.data.plants import Plants
from macq.studies.cash.entry import Carbon
from macq.studies.lesson import Picture
from macq.wording import money

_HEIGHT = 430
_LARGE = {"font": {"size": 15}, "legend_font_size": 15}


def plants_and_frontiers(plants: Plants, frontiers: Mapping[str, Picture], before: Mapping[str, Picture]) -> go.Figure:
    """`before` has the same frontiers as they were before the plants were edited."""
    emissions, output = plants.emissions[0], plants.outputs[0]
    chart = new_figure(
        "Power against emissions",
        label(f"{emissions.name} ({emissions.unit}s)"),
        label(f"{output.name} ({output.unit})"),
        height=_HEIGHT,
        showlegend=True,
        **_LARGE,
    )
    for (name, picture), colour in zip(frontiers.items(), (BLUE, ORANGE), strict=False):
        if name in before:
            x, y = before[name].outline.T
            chart.add_scatter(
                x=x, y=y, mode="lines", name="before", line={"color": colour, "dash": "dot"}, hoverinfo="skip"
            )
        x, y = picture.outline.T
        chart.add_scatter(x=x, y=y, mode="lines", name=name, line={"color": colour, "width": 3}, hoverinfo="skip")
    chart.add_scatter(
        x=emissions.values,
        y=output.values,
        text=labels(plants.names),
        meta=of_plants(np.arange(len(plants))),
        mode="markers+text",
        textposition="bottom right",
        marker={"size": 11, "color": GREY},
        showlegend=False,
        hovertemplate="%{text}<br>%{x:,.0f}, %{y:,.0f}",
    )
    return chart.update_xaxes(range=[0, 1.14 * emissions.values.max()]).update_yaxes(
        range=[0, 1.15 * output.values.max()]
    )


def add_projection(chart: go.Figure, picture: Picture, plant: int) -> None:
    x, y = np.array([picture.points[plant], picture.projections[plant]]).T
    marker = {"symbol": ["circle", "diamond"], "size": 14, "color": RED}
    chart.add_scatter(
        x=x, y=y, mode="lines+markers", name="its projection", line={"color": RED, "width": 3}, marker=marker
    )


def add_plane(chart: go.Figure, picture: Picture, plant: int) -> None:
    spans = np.ptp(picture.points, axis=0)

    def through_projection(slope: float) -> np.ndarray:
        step = np.array([0, 1]) if np.isinf(slope) else np.array([1, slope * spans[0] / spans[1]])
        return np.asarray(picture.projections[plant] + np.outer([-0.35, 0.35], step / np.hypot(*step) * spans)).T

    low, high = picture.slope_ranges[plant]
    if not np.isclose(low, high, rtol=1e-3):
        x, y = np.hstack([through_projection(low), np.full((2, 1), np.nan), through_projection(high)])
        chart.add_scatter(
            x=x,
            y=y,
            mode="lines",
            name="others that fit as well",
            line={"color": SKY, "dash": "dash", "width": 2},
        )
    x, y = through_projection(picture.slopes[plant])
    chart.add_scatter(x=x, y=y, mode="lines", name="its plane", line={"color": GREEN, "width": 4})


def both_levers(result: Result, plant: int) -> go.Figure:
    chart = new_figure(
        f"{result.data.titles[plant]}'s two levers", "", cost_axis(result, "Cost"), height=_HEIGHT, **_LARGE
    )
    costs = result.plants.iloc[plant][["output_cost", "fuel_cost"]].to_numpy(float)
    texts = [
        money(cost, result.data.currency) + (" is the MAC" if cost == result.costs.mac[plant] else "") for cost in costs
    ]
    return chart.add_bar(
        x=[COSTS["output_cost"], COSTS["fuel_cost"]],
        y=np.where(np.isfinite(costs), costs, 0),
        marker_color=[ORANGE, BLUE],
        text=labels(texts),
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )


def technologies(results: Mapping[str, Result]) -> go.Figure:
    first = next(iter(results.values()))
    chart = new_figure(
        "The cost of a ton under each technology",
        "",
        cost_axis(first),
        height=_HEIGHT,
        barmode="group",
        showlegend=True,
        **_LARGE,
    )
    for key, result in results.items():
        chart.add_bar(
            x=labels(first.data.titles),
            y=result.costs.mac,
            meta=of_plants(np.arange(len(result.data))),
            name=result.settings.entry.label,
            marker_color=technology_colour(key),
            hovertemplate="%{y:,.2f}",
        )
    frame(chart, "y", np.concatenate([result.costs.mac for result in results.values()]), thing="MAC")
    return chart.update_xaxes(type="category")


def against_fuel_price(prices: Floats, costs: Mapping[str, Floats], now: int) -> go.Figure:
    chart = new_figure(
        "Two costs of a ton, by the fuel price",
        label("Fuel price ($/MMBtu)"),
        label("$/short ton of CO2"),
        height=_HEIGHT,
        showlegend=True,
        **_LARGE,
    )
    for (name, values), colour in zip(costs.items(), (BLUE, RED), strict=True):
        chart.add_scatter(
            x=prices,
            y=values,
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 3},
            marker={"size": 14 * (np.arange(len(prices)) == now), "opacity": 1},
            hovertemplate="%{y:,.2f}",
        )
    return chart


def tax_and_cap(found: Carbon) -> go.Figure:
    """The fleet's cost curve, which a tax meets at one height and a cap at one width."""
    curve, tax, cap = found.curve, found.answer, found.cap or {}
    chart = new_figure(
        "A tax and a cap on one cost curve",
        "CO2 cut (%)",
        label("Carbon price ($/short ton)"),
        height=_HEIGHT,
        showlegend=True,
        **_LARGE,
    )
    cuts, top = 100 * curve["share_of_emissions"], max(110.0, curve["carbon_price"].max())
    line = {"color": BLUE, "width": 3}
    x, y = [*cuts, 100 * found.at(top)["share_of_emissions"]], [*curve["carbon_price"], top]
    chart.add_scatter(x=x, y=y, mode="lines", name="cost curve", line=line, hoverinfo="skip")
    for name, colour, x, y in (
        ("tax", RED, [0, 100 * tax["share_of_emissions"]], [tax["carbon_price"]] * 2),
        ("cap", GREEN, [100 * cap["cut"]] * 2, [0, 2 * top if cap["carbon_price"] is None else cap["carbon_price"]]),
    ):
        style = {"line": {"color": colour, "dash": "dash", "width": 3}, "marker": {"size": [0, 14], "opacity": 1}}
        chart.add_scatter(x=x, y=y, mode="lines+markers", name=name, hovertemplate="%{x:.1f}%, %{y:,.2f}", **style)
    return chart.update_xaxes(range=[0, max(31, 1.05 * cuts.max())]).update_yaxes(range=[0, top])
