"""The MAC in every direction. Its slider moves through Plotly's frames, so it needs no server."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from macq.arrays import Floats
from macq.charts.style import (
    BLUE,
    END_COLOURS,
    GREY,
    ORANGE,
    PURPLE,
    SCALE,
    Trace,
    bin_edges,
    cost_axis,
    label,
    labels,
    of_plants,
    quick_figure,
    scatter,
    window,
    wrapped,
)
from macq.costs.findings import fleets_of
from macq.costs.result import Result
from macq.costs.summaries import finite, percentile, rank_correlation, ranks
from macq.studies.directions import Stop, own_weights
from macq.wording import figure, money

_PATH_WIDTH = 0.54
_READING = "#2583BF"  # a blue that can be read on white and on black
_AT_ONCE = {"mode": "immediate", "frame": {"duration": 0, "redraw": False}, "transition": {"duration": 0}}
_NOTE = {"mode": "text", "textfont": {"size": 11}, "hoverinfo": "skip"}
_DISTRIBUTION, _RANKING = {"xaxis": "x2", "yaxis": "y2"}, {"xaxis": "x3", "yaxis": "y3"}


def explorer(result: Result, stops: Sequence[Stop], pair: Sequence[int | None]) -> go.Figure:
    """It opens at the result's own direction, and follows a `pair` of plants, by their positions."""
    followed = {plant: colour for plant, colour in zip(pair, END_COLOURS, strict=True) if plant is not None}
    stops, share = sorted(stops, key=lambda stop: stop.share), own_weights(result)[1]
    own = Stop(share, (), result.costs.mac)
    frames = sorted(
        [own, *(each for each in stops if each.direction != result.settings.direction)], key=lambda s: s.share
    )
    panels = _Panels(result, frames, followed)
    fixed = [*_path(result, stops, followed), panels.outline(own.mac)]
    chart = quick_figure(
        [*fixed, *panels.at(own, whole=True)],
        "The MAC in every direction",
        height=440,
        showlegend=True,
        **panels.axes,
        shapes=[
            {"type": "line", "x0": share, "x1": share, "y0": 0, "y1": 1, "yref": "y domain", "opacity": 1}
            | {"line": {"color": GREY, "dash": "dash", "width": 1.5}}
        ],
        sliders=[_slider(result, frames, own)],
    )
    unchanged = [{"type": "scatter"}] * len(fixed)  # Plotly takes no click on a chart with a trace left out of a frame
    chart.frames = [{"name": str(at), "data": [*unchanged, *panels.at(stop)]} for at, stop in enumerate(frames)]
    return chart


def _path(result: Result, stops: Sequence[Stop], followed: Mapping[int, str]) -> Iterator[Trace]:
    shares, macs = [stop.share for stop in stops], np.array([stop.mac for stop in stops]).reshape(-1, len(result.data))
    groups = fleets_of(result)
    for (fuel, members), colour in zip(groups.items(), cycle((BLUE, ORANGE, PURPLE))):
        low, median, high = ([percentile(mac[members], share) for mac in macs] for share in (25, 50, 75))
        priced = np.isfinite(median)
        band = np.array([[*np.compress(priced, shares), *np.compress(priced, shares)[::-1]],
                         [*np.compress(priced, low), *np.compress(priced, high)[::-1]]])  # fmt: skip
        shaded = {"fill": "toself", "fillcolor": colour, "opacity": 0.18, "mode": "none", "hoverinfo": "skip"}
        yield scatter(*band, name="middle half", showlegend=len(groups) == 1, **shaded)
        yield _course(shares, median, label(f"{fuel} median".strip()), colour, 3)
    for plant, colour in followed.items():
        yield _course(shares, macs[:, plant], wrapped(result.data.titles[plant], 30), colour, 1.5)


def _course(shares: list[float], mac: Floats | list[float], name: str, colour: str, width: float) -> Trace:
    style = {"line": {"color": colour, "width": width}, "marker": {"size": 3 + 2 * width}}
    hover = "%{y:,.2f} at %{x:.0%} on emissions"
    return scatter(shares, mac, name=name, mode="lines+markers", hovertemplate=hover, **style)


class _Panels:
    """What the slider redraws. Its costs' axes are the same at every stop, so that a change can be seen."""

    def __init__(self, result: Result, stops: Sequence[Stop], followed: Mapping[int, str]) -> None:
        self._result, self._followed = result, followed
        tops = [window(np.concatenate([stop.mac for stop in stops]))[1], *finite(result.costs.mac[list(followed)])]
        self._edges = bin_edges(0, 1.05 * max(tops))
        self._top = float(self._edges[-1])
        cost, plants = cost_axis(result), result.data.row_noun.heading
        right, rows = [_PATH_WIDTH + 0.1, 1], len(result.data)
        self.axes: dict[str, Any] = {
            "xaxis": _axis(
                "Weight on emissions, against output", [-0.02, 1.02], [0, _PATH_WIDTH], "y", tickformat=".0%"
            ),
            "yaxis": _axis(cost, [-0.02 * self._top, self._top], [0, 1], "x"),
            "xaxis2": _axis(label(f"MAC ({result.unit})"), [0, self._top], right, "y2"),
            "yaxis2": _axis(plants, [0, 1.25], [0.66, 1], "x2", showticklabels=False, showgrid=False),
            "xaxis3": _axis(f"{plants}, cheap to dear", [-0.02 * rows, 1.04 * rows], right, "y3"),
            "yaxis3": _axis("MAC", [-0.04 * self._top, self._top], [0, 0.44], "x3"),
        }

    def outline(self, mac: Floats) -> Trace:
        line = {"color": GREY, "width": 1.5, "dash": "dash"}
        return self._steps(mac) | {"line": line, "name": "your direction", **_DISTRIBUTION}

    def at(self, stop: Stop, *, whole: bool = False) -> list[Trace]:
        """A frame has only what changes. The `whole` traces also have their look."""
        result, followed, mac = self._result, list(self._followed), stop.mac
        places = np.where(np.isfinite(mac), np.argsort(np.argsort(mac, kind="stable")) + 1, np.nan)
        medians = [percentile(mac[members], 50) for members in fleets_of(result).values()]
        changing = [
            scatter([stop.share] * len(medians), medians),
            self._steps(mac),
            scatter(places, mac),
            scatter(places[followed], mac[followed], text=[f"no. {figure(place)}" for place in places[followed]]),
            scatter([0], [self._top], text=[self._remark(stop)]),
            scatter([self._top], [1.25], text=[f"tallest bar: {self._heights(mac).max():,.0f}"]),
        ]
        if not whole:
            return changing
        colours, titles = list(self._followed.values()), labels(result.data.titles)
        ring = {"symbol": "circle-open", "size": 20, "color": BLUE, "line": {"width": 3}}
        by_own_rank = {"color": np.nan_to_num(ranks(result.costs.mac)).tolist(), "colorscale": SCALE, "size": 5}
        looks: list[Trace] = [
            {"mode": "markers", "marker": ring, "hovertemplate": "%{y:,.2f} at %{x:.0%} on emissions"},
            {"fill": "tozeroy", "line": {"color": BLUE, "width": 1}, **_DISTRIBUTION},
            {"mode": "markers", "marker": by_own_rank, "text": titles, "hovertemplate": "%{text}: %{y:,.2f}"}
            | {"meta": of_plants(np.arange(len(mac))), **_RANKING},
            {"mode": "markers+text", "marker": {"color": colours, "size": 11}, "textfont": {"color": colours}}
            | {"textposition": "top center", "hoverinfo": "skip", "cliponaxis": False, **_RANKING},
            {"textposition": "bottom right", **_NOTE, **_RANKING},
            {"textposition": "bottom left", **_NOTE, **_DISTRIBUTION},
        ]
        return [trace | look | {"showlegend": False} for trace, look in zip(changing, looks, strict=True)]

    def _heights(self, mac: Floats) -> Floats:
        return np.histogram(finite(mac), self._edges)[0].astype(float)

    def _steps(self, mac: Floats) -> Trace:
        """A histogram as a line, which Plotly redraws quickest, with its tallest bar at a height of 1."""
        heights = [0, *np.repeat(self._heights(mac) / max(1, self._heights(mac).max()), 2), 0]
        return scatter(np.repeat(self._edges, 2), heights, mode="lines", hoverinfo="skip")

    def _remark(self, stop: Stop) -> str:
        if stop.error:
            return "could not be fitted"
        counts = {"out of view": (stop.mac > self._top).sum(), "without a price": np.isnan(stop.mac).sum()}
        agreement = rank_correlation(self._result.costs.mac, stop.mac)
        lines = [f"rank correlation {agreement:.2f}"] if stop.direction and np.isfinite(agreement) else []
        lines = lines if stop.direction else ["dots keep this shade"]
        return "<br>".join([*lines, *(f"{number:,} {what}" for what, number in counts.items() if number)])


def _axis(title: str, span: list[float], domain: list[float], anchor: str, **more: object) -> dict[str, object]:
    named = {"text": title, "standoff": 6, "font": {"size": 13}}
    return {"title": named, "range": span, "domain": domain, "anchor": anchor, "automargin": True, **more}


def _slider(result: Result, frames: Sequence[Stop], own: Stop) -> dict[str, object]:
    def reading(stop: Stop) -> str:
        medians = [
            f"{name or 'median'} {money(percentile(stop.mac[its], 50), result.data.currency)}"
            for name, its in fleets_of(result).items()
        ]
        return label(f"{'Yours' if stop is own else f'{stop.share:.0%} on emissions'}: {', '.join(medians)}")

    steps = [
        {"label": reading(stop), "method": "animate", "args": [[str(at)], _AT_ONCE]} for at, stop in enumerate(frames)
    ]
    return {
        "steps": steps,
        "active": next(at for at, stop in enumerate(frames) if stop is own),
        "len": _PATH_WIDTH,
        "pad": {"t": 48, "b": 0},
        "transition": {"duration": 0},
        "font": {"color": "rgba(0,0,0,0)", "size": 1},  # the current step's label says it all
        "currentvalue": {"font": {"color": _READING, "size": 15}, "offset": 4},
        "ticklen": 0,
        "minorticklen": 0,
    }
