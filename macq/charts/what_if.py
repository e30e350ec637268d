"""Results set against each other."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from macq.charts.costs import box_traces
from macq.charts.style import (
    GREY,
    PALETTE,
    SCALE,
    STRATEGY_COLOURS,
    cost_axis,
    frame,
    label,
    new_figure,
    quick_figure,
    remark_unpinned,
    wrapped,
)
from macq.costs.result import Result
from macq.costs.summaries import percentile, share_key
from macq.studies.prices import PriceSensitivity


def distributions(results: Mapping[str, Result], colours: list[str] | None = None) -> go.Figure:
    first = next(iter(results.values()))
    traces = []
    for (name, result), colour in zip(results.items(), cycle(colours or PALETTE), strict=False):
        traces += box_traces(wrapped(name), result.costs.mac, result, colour)
    chart = quick_figure(traces, "The cost of a ton under each model", cost_axis(first), height=140 + 44 * len(results))
    frame(chart, "x", np.concatenate([result.costs.mac for result in results.values()]), thing="MAC")
    remark_unpinned(chart, np.concatenate([result.pins.unpinned for result in results.values()]))
    chart.layout.yaxis.autorange, chart.layout.yaxis.type = "reversed", "category"
    return chart


def agreement(matrix: pd.DataFrame) -> go.Figure:
    names = [wrapped(f"{at}. {name}") for at, name in enumerate(matrix.columns, start=1)]
    chart = new_figure("Rank correlations between the models", height=90 + 52 * len(matrix), xaxis_type="category")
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


def lever_shares(sensitivity: PriceSensitivity) -> go.Figure:
    title = label(f"Output price ÷ fuel price ({sensitivity.unit})")
    chart = new_figure(
        "The cheapest lever at each price ratio",
        title,
        "Share of all",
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
