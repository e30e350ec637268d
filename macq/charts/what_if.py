"""Results set against each other."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from macq.charts.costs import box_traces
from macq.charts.style import (
    BLUE,
    GREY,
    ORANGE,
    PALETTE,
    RED,
    SCALE,
    STRATEGY_COLOURS,
    cost_axis,
    frame,
    label,
    mark_line,
    new_figure,
    quick_figure,
    remark,
    remark_unpinned,
    wrapped,
)
from macq.costs.result import Result
from macq.costs.settings import estimator_in_a_sentence
from macq.costs.summaries import percentile, share_key
from macq.studies.prices import PriceSensitivity
from macq.studies.sweep import Sweep

SWEEP_MEASURES = {
    "mac_median": "Median MAC",
    "share_cut_fuel": "Share that cut fuel",
    "share_cut_output": "Share that cut output",
    "rank_correlation": "Rank stability",
}
_HEIGHT = np.sqrt(3) / 2
_BAR_BELOW = {"orientation": "h", "y": 0, "yanchor": "top", "thickness": 12, "len": 0.8}


def distributions(results: Mapping[str, Result], colours: list[str] | None = None) -> go.Figure:
    first = next(iter(results.values()))
    traces = []
    for (name, result), colour in zip(results.items(), cycle(colours or PALETTE), strict=False):
        traces += box_traces(wrapped(name), result.costs.mac, result, colour)
    margin = {"l": 15 + 7 * min(max(map(len, results)), 20), "r": 10, "t": 25, "b": 100}
    chart = quick_figure(traces, cost_axis(first), height=135 + 54 * len(results), showlegend=False, margin=margin)
    frame(chart, "x", np.concatenate([result.costs.mac for result in results.values()]), thing="MAC")
    remark_unpinned(chart, np.concatenate([result.pins.unpinned for result in results.values()]))
    chart.layout.yaxis.autorange, chart.layout.yaxis.type = "reversed", "category"
    return chart


def agreement(matrix: pd.DataFrame) -> go.Figure:
    names = [wrapped(f"{at}. {name}") for at, name in enumerate(matrix.columns, start=1)]
    chart = new_figure(height=90 + 52 * len(matrix), xaxis_type="category")
    chart.add_heatmap(
        z=matrix.to_numpy(),
        x=list(range(1, len(names) + 1)),
        y=names,
        zmin=-1,
        zmax=1,
        colorscale=SCALE,
        texttemplate="%{z:.2f}",
        showscale=False,
        hoverinfo="skip",
    )
    return chart.update_yaxes(autorange="reversed")


def sweep_map(sweep: Sweep, result: Result, measure: str) -> go.Figure:
    """Each point carries its direction as `customdata`, for a click to pick."""
    title = cost_axis(result, "Median MAC") if measure == "mac_median" else SWEEP_MEASURES[measure]
    widths = np.cumsum([len(result.data.fuels), len(result.data.emissions)])
    own = np.full(3, np.nan)  # where each group has its own
    if result.direction:
        own = np.array([part.mean() if len(part) else 0.0 for part in np.split(np.array(result.direction), widths)])
    if sweep.is_line:
        return _line(sweep.points, measure, title, own[1] / (own[1] + own[2]))
    return _triangle(
        sweep.points[sweep.points["estimator"] == result.settings.estimator], measure, title, own / own.sum()
    )


def _line(points: pd.DataFrame, measure: str, title: str, own: float) -> go.Figure:
    digits = _digits(measure)
    chart = new_figure("Weight on emissions, gb / (gb + gy)", title, xaxis_range=[0, 1], showlegend=True)
    remark(chart, "← more output, less emissions →")
    for (estimator, its), colour in zip(points.groupby("estimator"), cycle((BLUE, ORANGE)), strict=False):
        chart.add_scatter(
            x=its["gb"],
            y=its[measure],
            name=estimator_in_a_sentence(str(estimator)),
            mode="lines+markers",
            marker={"size": 11, "color": colour},
            customdata=its[["gx", "gb", "gy"]].to_numpy().tolist(),
            hovertemplate=f"gb %{{x:.2f}}: %{{y:{digits}}}",
            unselected={"marker": {"opacity": 1}},
        )
    if not np.isnan(own):
        mark_line(chart, "x", own, "your direction")
    return chart.update_yaxes(rangemode="tozero", tickformat=_ticks(measure))


def _digits(measure: str) -> str:
    return _ticks(measure) or ",.2f"


def _ticks(measure: str) -> str | None:
    return ".0%" if measure.startswith("share_") else None


def _triangle(points: pd.DataFrame, measure: str, title: str, own: np.ndarray) -> go.Figure:
    chart = new_figure(height=440, showlegend=True)
    chart.add_scatter(
        x=[0, 1, 0.5, 0],
        y=[0, 0, _HEIGHT, 0],
        mode="lines",
        line={"color": GREY, "width": 1},
        hoverinfo="skip",
        showlegend=False,
    )
    size = 270 / max(points["gx"].nunique(), 5)
    valued = points[measure].notna()
    for its, marker in (
        (
            points[valued],
            {
                "color": points[measure][valued],
                "colorscale": SCALE,
                "size": size,
                "symbol": "hexagon",
                "colorbar": {"title": {"text": title, "side": "bottom"}, "tickformat": _ticks(measure), **_BAR_BELOW},
            },
        ),
        (points[~valued], {"color": GREY, "size": size / 3, "symbol": "x"}),
    ):
        chart.add_scatter(
            x=its["gy"] + its["gb"] / 2,
            y=its["gb"] * _HEIGHT,
            mode="markers",
            marker=marker,
            name="no value",
            showlegend=marker["symbol"] == "x" and len(its) > 0,
            customdata=its[["gx", "gb", "gy"]].to_numpy().tolist(),
            text=["no value" if np.isnan(value) else f"{value:z{_digits(measure)}}" for value in its[measure]],
            unselected={"marker": {"opacity": 1}},
            hovertemplate="fuel %{customdata[0]:.2f}, emissions %{customdata[1]:.2f}, "
            "output %{customdata[2]:.2f}<br>%{text}",
        )
    chart.add_scatter(
        x=[own[2] + own[1] / 2],
        y=[own[1] * _HEIGHT],
        mode="markers",
        name="your direction",
        visible=not np.isnan(own).any(),
        hoverinfo="skip",
        marker={"symbol": "star", "size": 16, "color": RED, "line": {"color": "white", "width": 1}},
    )
    for x, y, text in (
        (0.05, -0.14, "fuel only"),
        (0.95, -0.14, "output only"),
        (0.5, _HEIGHT + 0.13, "emissions only"),
    ):
        chart.add_annotation(x=x, y=y, text=text, showarrow=False)
    chart.update_xaxes(visible=False, range=[-0.15, 1.15], constrain="domain")
    return chart.update_yaxes(visible=False, range=[-0.2, 1.06], scaleanchor="x", constrain="domain")


def lever_shares(sensitivity: PriceSensitivity) -> go.Figure:
    title = label(f"Output price ÷ fuel price ({sensitivity.unit})")
    chart = new_figure(
        title,
        "Share of plants",
        xaxis_type="log",
        xaxis_dtick="D2",
        xaxis_minorloglabels="complete",
        yaxis_tickformat=".0%",
        showlegend=True,
    )
    shares = sensitivity.shares
    for strategy, colour in STRATEGY_COLOURS.items():
        if share_key(strategy) in shares and shares[share_key(strategy)].any():
            chart.add_scatter(
                x=shares["price_ratio"],
                y=shares[share_key(strategy)],
                name=strategy,
                mode="lines",
                line={"shape": "hv", "color": colour},
                hovertemplate="%{x:.3g}: %{y:.0%}",
            )
    today = percentile(sensitivity.plants["price_ratio"], 50)
    chart.add_scatter(
        x=[today, today],
        y=[0, 1],
        mode="lines",
        name=f"median ratio now, {today:.3g}",
        line={"color": GREY, "dash": "dash"},
    )
    return chart
