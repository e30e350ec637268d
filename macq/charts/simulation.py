"""A Monte Carlo study's errors."""

from __future__ import annotations

from itertools import cycle

import pandas as pd
import plotly.graph_objects as go

from macq.charts.style import GREY, frame, new_figure, technology_colour
from macq.technologies import TECHNOLOGIES

_DASHES = ("solid", "dash", "dot", "dashdot")


def error_by_sigma(table: pd.DataFrame, what: str) -> go.Figure:
    chart = new_figure(
        f"Error in the {what}", "Spread of inefficiency, σ", "RMSE, ± one standard error", height=440, showlegend=True
    )
    for technology, own in table.groupby("technology", sort=False):
        for (estimator, line), dash in zip(own.groupby("estimator", sort=False), cycle(_DASHES), strict=False):
            chart.add_scatter(
                x=line["sigma"],
                y=line["rmse"],
                error_y={"array": line["standard_error"]},
                mode="lines+markers",
                name=f"{TECHNOLOGIES[str(technology)]}, {estimator}",
                hovertemplate="%{y:.3f}",
                line={"color": technology_colour(str(technology)), "dash": dash},
            )
    return chart.update_yaxes(rangemode="tozero").update_xaxes(tickvals=table["sigma"].unique())


def estimated_against_true(points: pd.DataFrame, what: str, name: str) -> go.Figure:
    chart = new_figure(name, f"True {what}", f"Estimated {what}", height=440, showlegend=True)
    ends = [points["true"].min(), points["true"].max()]
    chart.add_scatter(x=ends, y=ends, mode="lines", name="exact", line={"color": GREY, "dash": "dash"})
    for technology, own in points.groupby("technology", sort=False):
        chart.add_scatter(
            x=own["true"],
            y=own["estimated"],
            mode="markers",
            name=TECHNOLOGIES[str(technology)].label,
            marker={"color": technology_colour(str(technology)), "opacity": 0.7},
            hovertemplate="%{x:.3g}, %{y:.3g}",
        )
    frame(chart, "y", points["estimated"].to_numpy(), thing="estimate")
    return chart
