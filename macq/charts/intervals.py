"""Plants in order of cost, or groups of them, each with an interval."""

from __future__ import annotations

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from macq.charts.style import (
    BLUE,
    GREY,
    RED,
    SKY,
    cost_axis,
    dots,
    label,
    new_figure,
    of_plants,
    plant_labels,
    remark,
    remark_unpinned,
    window,
)
from macq.costs.result import Result
from macq.wording import count, figure


def ranked_intervals(result: Result, table: pd.DataFrame, column: str, name: str, axis: str | None = None) -> go.Figure:
    """`table` has `column`, and the same with `_low` and `_high`. An end that is off the chart is drawn as an arrow."""
    chart = new_figure(
        f"Each {result.noun}'s {name}",
        f"{result.noun.heading}, from lowest to highest",
        label(axis) if axis else cost_axis(result),
        height=380,
        showlegend=True,
    )
    has_value = np.isfinite(table[column].to_numpy())
    order = np.flatnonzero(has_value)[np.argsort(table[column].to_numpy()[has_value], kind="stable")]
    value, low, high = (table[column + end].to_numpy()[order] for end in ("", "_low", "_high"))
    bottom, top = window(value)
    pad = 0.35 * (top - bottom) or abs(top) or 1
    top, bottom = top + pad, max(bottom - pad, min(0, np.nanmin(low, initial=0)))
    x = np.arange(1, len(order) + 1)
    ends = np.column_stack([np.clip(low, bottom, top), np.clip(high, bottom, top), np.full(len(x), np.nan)])
    chart.add_scatter(
        x=np.repeat(x, 3),
        y=ends.ravel(),
        mode="lines",
        name=name,
        line={"color": SKY, "width": 3},
        hoverinfo="skip",
    )
    titles = plant_labels(result)[order]
    text = np.array(
        [
            f"{t}<br>{figure(v)} ({figure(a)} to {figure(b)})"
            for t, v, a, b in zip(titles, value, low, high, strict=True)
        ]
    )
    seen = (value >= bottom) & (value <= top)
    chart.add_scatter(
        x=x[seen],
        y=value[seen],
        mode="markers",
        showlegend=False,
        marker={"color": BLUE, "size": 7, "symbol": dots(result.pins.unpinned[order][seen])},
        text=text[seen],
        meta=of_plants(order[seen]),
        hovertemplate="%{text}",
    )
    for legend, colour, hollow, is_open in (
        ("open end", RED, "-open", True),
        ("goes on beyond the chart", GREY, "", False),
    ):
        up, down = (high > top) & (np.isinf(high) == is_open), (low < bottom) & (np.isinf(low) == is_open)
        if up.any() or down.any():
            symbols = [f"triangle-up{hollow}"] * up.sum() + [f"triangle-down{hollow}"] * down.sum()
            chart.add_scatter(
                x=[*x[up], *x[down]],
                y=[top] * up.sum() + [bottom] * down.sum(),
                mode="markers",
                name=legend,
                marker={"symbol": symbols, "color": colour, "size": 10},
                text=[*text[up], *text[down]],
                meta=of_plants([*order[up], *order[down]]),
                hovertemplate="%{text}",
            )
    parts = (
        (int((~seen).sum()), "with an estimate out of view"),
        (int((~has_value).sum()), "without a price"),
    )
    remark(chart, "; ".join(f"{count(number, 'plant')} {what}" for number, what in parts if number))
    remark_unpinned(chart, result.pins.unpinned)
    return chart


def group_intervals(result: Result, table: pd.DataFrame, statistic: str) -> go.Figure:
    """A row of `table` has a `group`, which is empty for all the plants, and its `estimate`, `low` and `high`."""
    chart = new_figure(
        f"The {statistic}, with its interval",
        cost_axis(result, f"{statistic.capitalize()} MAC"),
        height=130 + 26 * len(table),
    )
    chart.add_scatter(
        x=table["estimate"],
        y=list(range(len(table))),
        error_x={"array": table["high"] - table["estimate"], "color": SKY, "thickness": 3, "width": 0},
        mode="markers",
        marker={"color": [RED, *[BLUE] * (len(table) - 1)], "size": 10},
        customdata=table[["low", "high"]],
        hovertemplate="%{x:,.2f} (%{customdata[0]:,.2f} to %{customdata[1]:,.2f})",
    )
    names = [label(group or "All") for group in table["group"]]
    return chart.update_yaxes(
        tickvals=list(range(len(table))), ticktext=names, range=[len(table) - 0.5, -0.5], zeroline=False
    )
