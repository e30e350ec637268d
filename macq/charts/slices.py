"""The user's own plants, with one plant's frontiers."""

from __future__ import annotations

from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from macq.arrays import Floats
from macq.charts.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, label, labels, new_figure, of_plants, remark
from macq.costs.result import Result
from macq.studies.slices import Line, Slice

# Close up, a picture has at least this share of the plants in it.
_NEIGHBOURS = 0.15


def frontier_slice(result: Result, cut: Slice, position: int, *, everything: bool = False) -> go.Figure:
    titles = (label(f"{axis.name} ({axis.unit})" if axis.unit else axis.name) for axis in (cut.across, cut.up))
    chart = new_figure(*titles, height=370, showlegend=True)
    low, high = _window(cut, everything)
    positions = np.full(len(result.all_plants), -1)
    positions[result.shown] = np.arange(len(result.shown))
    chart.add_scatter(
        x=cut.points[:, 0],
        y=cut.points[:, 1],
        text=labels(np.array(result.all_plants.titles)[cut.rows]),
        meta=of_plants(positions[cut.rows]),
        mode="markers",
        marker={"color": GREY, "size": 7, "opacity": 0.55},
        showlegend=False,
        hovertemplate="%{text}<br>%{x:,.4~s}, %{y:,.4~s}",
    )
    for line, colour in zip(cut.lines, cycle((BLUE, ORANGE, SKY, PURPLE))):
        name = "full frontier" if line.tau is None else f"τ = {line.tau:g}"
        _add_pieces(chart, line.edges, name=name, line={"color": colour, "width": 2.5}, showlegend=len(cut.lines) <= 4)
    if cut.lever:
        planes = np.array([_plane(line, high - low) for line in cut.lines if line.along.any()]).reshape(-1, 2, 2)
        style = {"color": GREEN, "width": 5} if cut.sets_mac else {"color": GREEN, "width": 2, "dash": "dot"}
        _add_pieces(chart, planes, name="the MAC's slope" if cut.sets_mac else "other lever", line=style)
    _add_direction(chart, cut, high - low)
    chart.add_scatter(
        x=cut.plant[:1],
        y=cut.plant[1:],
        text=[label(result.data.titles[position])],
        mode="markers",
        marker={"color": RED, "size": 9},
        showlegend=False,
        hovertemplate="%{text}<br>%{x:,.4~s}, %{y:,.4~s}",
    )
    outside = int(((cut.points < low) | (cut.points > high)).any(axis=1).sum())
    remark(chart, "slice at the red plant" + f"; {outside:,} out of view" * bool(outside))
    return chart.update_xaxes(range=[low[0], high[0]]).update_yaxes(range=[low[1], high[1]])


def _add_direction(chart: go.Figure, cut: Slice, spans: Floats) -> None:
    """The nearest frontiers are often too near for an arrow, so it has a length of its own."""
    landings = np.array([line.landing for line in cut.lines])
    paths = np.stack([np.broadcast_to(cut.plant, landings.shape), landings], axis=1)
    _add_pieces(chart, paths, line={"color": RED, "width": 1, "dash": "dot"}, showlegend=False)
    marker = {"symbol": "diamond-open", "size": 9, "color": RED}
    chart.add_scatter(
        x=landings[:, 0], y=landings[:, 1], mode="markers", marker=marker, showlegend=False, hoverinfo="skip"
    )
    if cut.direction.any():
        x, y = np.array([cut.plant, cut.plant + 0.2 * cut.direction / np.hypot(*(cut.direction / spans))]).T
        head = {"symbol": "arrow", "angleref": "previous", "size": [0, 13], "color": RED, "opacity": 1, "line_width": 0}
        line = {"color": RED, "width": 2}
        chart.add_scatter(x=x, y=y, mode="lines+markers", name="direction", line=line, marker=head, hoverinfo="skip")


def _window(cut: Slice, everything: bool) -> tuple[Floats, Floats]:
    """Close up, it is centred on the plant, and starts no lower than 0 unless a frontier does."""
    spans, landings = np.ptp(cut.points, axis=0), np.array([line.landing for line in cut.lines])
    if everything:
        shown = np.vstack([cut.points, landings])
    else:
        distances = np.sort((np.abs(cut.points - cut.plant) / spans).max(axis=1))
        reach = spans * distances[min(max(6, int(_NEIGHBOURS * len(distances))), len(distances) - 1)]
        shown = np.vstack([np.maximum(cut.plant - reach, 0), cut.plant + reach, landings])
    margin = 0.08 * np.maximum(np.ptp(shown, axis=0), 1e-3 * spans)
    return shown.min(axis=0) - margin, shown.max(axis=0) + margin


def _plane(line: Line, spans: Floats) -> Floats:
    return np.asarray(line.touch + np.outer([-0.16, 0.16], line.along / np.hypot(*(line.along / spans))))


def _add_pieces(chart: go.Figure, pieces: Floats, **style: object) -> None:
    x, y = np.concatenate([pieces, np.full((len(pieces), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
    chart.add_scatter(x=x, y=y, mode="lines", hoverinfo="skip", **style)
