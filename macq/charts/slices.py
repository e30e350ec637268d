"""The user's own plants, with one plant's frontiers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle

import numpy as np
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
    Trace,
    label,
    labels,
    quick_figure,
    remark,
    scatter,
)
from macq.costs.result import Result
from macq.studies.slices import Line, Slice

# A picture has at least this share of the plants in it.
_NEIGHBOURS = 0.15
_HOVER = "%{text}<br>%{x:,.4~s}, %{y:,.4~s}"


def frontier_slice(result: Result, cut: Slice, position: int) -> go.Figure:
    low, high = _window(cut)
    names, marker = labels(np.array(result.all_plants.titles)[cut.rows]), {"color": GREY, "size": 7, "opacity": 0.55}
    traces = [_dots(cut.points, marker, text=names, hovertemplate=_HOVER)]
    for line, colour in zip(cut.lines, cycle((BLUE, ORANGE, SKY, PURPLE))):
        name = "full frontier" if line.tau is None else f"τ = {line.tau:g}"
        traces.append(
            _pieces(line.edges, name=name, line={"color": colour, "width": 2.5}, showlegend=len(cut.lines) <= 4)
        )
    planes = np.array([_plane(line, high - low) for line in cut.lines if line.along.any()]).reshape(-1, 2, 2)
    traces.append(_pieces(planes, name="the MAC's slope", line={"color": GREEN, "width": 5}))
    traces += _direction(cut, high - low)
    title = result.data.titles[position]
    traces.append(_dots(cut.plant[None], {"color": RED, "size": 9}, text=[label(title)], hovertemplate=_HOVER))
    across, up = (label(f"{axis.name} ({axis.unit})" if axis.unit else axis.name) for axis in (cut.across, cut.up))
    chart = quick_figure(traces, f"The frontiers at {title}", across, up, height=420, showlegend=True)
    outside = int(((cut.points < low) | (cut.points > high)).any(axis=1).sum())
    remark(chart, f"{outside:,} out of view" if outside else "")
    chart.layout.xaxis.range, chart.layout.yaxis.range = np.column_stack([low, high]).tolist()
    return chart


def _direction(cut: Slice, spans: Floats) -> Iterator[Trace]:
    """The nearest frontiers are often too near for an arrow, so it has a length of its own."""
    landings = np.array([line.landing for line in cut.lines])
    paths = np.stack([np.broadcast_to(cut.plant, landings.shape), landings], axis=1)
    yield _pieces(paths, line={"color": RED, "width": 1, "dash": "dot"}, showlegend=False)
    yield _dots(landings, {"symbol": "diamond-open", "size": 9, "color": RED}, hoverinfo="skip")
    if cut.direction.any():
        x, y = np.array([cut.plant, cut.plant + 0.2 * cut.direction / np.hypot(*(cut.direction / spans))]).T
        head = {"symbol": "arrow", "angleref": "previous", "size": [0, 13], "color": RED, "opacity": 1}
        style = {"line": {"color": RED, "width": 2}, "marker": head | {"line": {"width": 0}}}
        yield scatter(x, y, mode="lines+markers", name="direction", hoverinfo="skip", **style)


def _window(cut: Slice) -> tuple[Floats, Floats]:
    """It is centred on the plant, and starts no lower than 0 unless a frontier does."""
    spans, landings = np.ptp(cut.points, axis=0), np.array([line.landing for line in cut.lines])
    distances = np.sort((np.abs(cut.points - cut.plant) / spans).max(axis=1))
    reach = spans * distances[min(max(6, int(_NEIGHBOURS * len(distances))), len(distances) - 1)]
    shown = np.vstack([np.maximum(cut.plant - reach, 0), cut.plant + reach, landings])
    margin = 0.08 * np.maximum(np.ptp(shown, axis=0), 1e-3 * spans)
    return shown.min(axis=0) - margin, shown.max(axis=0) + margin


def _plane(line: Line, spans: Floats) -> Floats:
    return np.asarray(line.touch + np.outer([-0.16, 0.16], line.along / np.hypot(*(line.along / spans))))


def _dots(points: Floats, marker: dict[str, object], **more: object) -> Trace:
    return scatter(*points.T, mode="markers", marker=marker, showlegend=False, **more)


def _pieces(pieces: Floats, **style: object) -> Trace:
    x, y = np.concatenate([pieces, np.full((len(pieces), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
    return scatter(x, y, mode="lines", hoverinfo="skip", **style)
