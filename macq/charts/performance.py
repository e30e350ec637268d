"""Plants against best practice: their gaps, and their productivity from year to year."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from macq.charts.style import BLUE, ORANGE, RED, label, labels, new_figure, of_plants, remark
from macq.costs.result import Result
from macq.studies.efficiency import Efficiency
from macq.studies.productivity import Productivity, as_percentages

_MOST_BARS = 15


def largest_gaps(result: Result, found: Efficiency) -> go.Figure:
    axis, gaps = (
        f"{result.pollutant.name} above best practice ({result.ton}s)",
        found.plants["emissions_gap"].to_numpy(),
    )
    order = np.argsort(-gaps, kind="stable")[: min(_MOST_BARS, np.sum(gaps > 0))]
    chart = new_figure("The largest gaps to best practice", label(axis), height=120 + 20 * max(len(order), 4))
    chart.add_bar(
        x=gaps[order],
        y=labels(np.array(result.data.titles)[order]),
        orientation="h",
        marker_color=BLUE,
        meta=of_plants(order),
        hovertemplate="%{y}: %{x:,.4~s}",
    )
    remark(chart, f"the {len(order)} largest of {np.sum(gaps > 0):,} gaps" if np.sum(gaps > 0) > len(order) else "")
    return chart.update_yaxes(autorange="reversed", type="category")


def yearly_changes(found: Productivity) -> go.Figure:
    chart = new_figure(
        "Productivity from year to year", "Year", "Change in productivity (%)", barmode="group", showlegend=True
    )
    means, hover = as_percentages(found.years), "%{y:.2f}%"
    years = means["year"].astype(str)
    for part, name, colour in (("catching_up", "catching up", BLUE), ("frontier_shift", "frontier's shift", ORANGE)):
        chart.add_bar(x=years, y=means[f"{part}_percent"], name=name, marker_color=colour, hovertemplate=hover)
    marker = {"color": RED, "size": 12, "symbol": "diamond", "line": {"color": "white", "width": 1}}
    chart.add_scatter(
        x=years, y=means["change_percent"], mode="markers", name="change", marker=marker, hovertemplate=hover
    )
    return chart.update_xaxes(type="category")
