"""Plants against best practice: their gaps, and their productivity from year to year."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from macq.charts.style import BLUE, ORANGE, RED, label, labels, new_figure, of_plants, remark
from macq.costs.result import Result
from macq.studies.efficiency import Efficiency
from macq.studies.productivity import Productivity

_MOST_BARS = 15


def largest_gaps(result: Result, found: Efficiency) -> go.Figure:
    """In emissions, or in output where the direction cuts none."""
    output = result.data.outputs[0]
    column, axis = "emissions_gap", f"{result.pollutant.name} above best practice ({result.ton}s)"
    if not found.totals[column] > 0:
        column, axis = "output_gap", f"{output.name} below best practice ({output.unit})"
    gaps = found.plants[column].to_numpy()
    order = np.argsort(-np.nan_to_num(gaps), kind="stable")[: min(_MOST_BARS, np.sum(gaps > 0))]
    chart = new_figure(label(axis), height=120 + 22 * max(len(order), 4), showlegend=False)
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
    chart = new_figure("Year", "Mean change, in steps of the direction", barmode="relative", showlegend=True)
    years = found.years["year"].astype(str)
    for part, name, colour in (("catching_up", "catching up", BLUE), ("frontier_shift", "frontier's shift", ORANGE)):
        chart.add_bar(x=years, y=found.years[part], name=name, marker_color=colour, hovertemplate="%{y:.3g}")
    marker = {"color": RED, "size": 12, "symbol": "diamond", "line": {"color": "white", "width": 1}}
    chart.add_scatter(
        x=years, y=found.years["change"], mode="markers", name="change", marker=marker, hovertemplate="%{y:.3g}"
    )
    return chart.update_xaxes(type="category")
