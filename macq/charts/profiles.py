"""One plant against the spread of its peers, a row for each trait."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from macq.arrays import Floats
from macq.charts.style import GREY, Trace, label, of_plants, quick_figure, scatter, window, wrapped
from macq.costs.profiles import Profile
from macq.costs.summaries import percentile
from macq.wording import amount, count, figure

# A row has this many dots at most, evenly spread over the plants' order. More would only be slow to draw.
_MOST_DOTS = 250
_BAND = "rgba(138,138,138,0.22)"


def profile_chart(profile: Profile, colour: str) -> go.Figure:
    """Each row has a scale of its own. Plants that are far beyond it stand as arrows at its ends."""
    result, traits = profile.result, profile.traits
    titles, row = result.all_plants.titles, result.shown[profile.position]
    positions = np.full(len(titles), -1)
    positions[result.shown] = np.arange(len(result.shown))
    traces: list[Trace] = []
    figures = []
    for at, (_, _, values) in enumerate(traits):
        own, peers = values[row], profile.peers[np.isfinite(values[profile.peers])]
        low, high = window(values[peers])
        low, high = np.nanmin([low, own]), np.nanmax([high, own])

        def placed(values: Floats | list[float], low: float = low, high: float = high) -> Floats:
            return (np.asarray(values) - low) / (high - low) if high > low else np.full(len(values), 0.5)

        first, median, third = (percentile(values[peers], share) for share in (25, 50, 75))
        peers = peers[np.argsort(values[peers], kind="stable")]
        peers = peers[np.linspace(0, len(peers) - 1, min(len(peers), _MOST_DOTS)).round().astype(int)]
        x = placed(values[peers])
        symbols = np.select([x < 0, x > 1], ["triangle-left", "triangle-right"], "circle").tolist()
        traces += [
            _line(placed([first, third]), at, _BAND, 16),
            scatter(
                np.where(x < 0, -0.04, np.where(x > 1, 1.04, x)),
                [at] * len(x),
                mode="markers",
                marker={"color": GREY, "size": 6, "opacity": 0.45, "symbol": symbols},
                text=[label(f"{titles[peer]}: {amount(values[peer])}") for peer in peers],
                meta=of_plants(positions[peers]),
                hovertemplate="%{text}",
            ),
            _dot(placed([median]), at, {"symbol": "line-ns-open", "size": 13, "color": GREY, "line": {"width": 2}}),
        ]
        if at == 0 and np.isfinite(own):
            traces.append(_line(placed(list(profile.range)).clip(-0.07, 1.07), at, colour, 3))
        traces.append(_dot(placed([own]), at, {"size": 13, "color": colour, "line": {"color": "white", "width": 1}}))
        figures.append(f"<b>{_short(own)}</b> ({_short(median)})")
    rows = {"tickvals": list(range(len(traits))), "range": [len(traits) - 0.5, -0.5], "automargin": True}
    rows |= {"showgrid": False, "zeroline": False, "fixedrange": True, "tickfont": {"size": 11.5}}
    names = [wrapped(f"{name}, {unit}" if unit else name, 26) for name, unit, _ in traits]
    fleet = count(len(profile.peers), f"{profile.fuel} {result.data.row_noun}".strip())
    chart = quick_figure(
        [*traces, scatter([], [], yaxis="y2")],  # an axis shows only if it has a trace
        f"{profile.title} among {fleet}",
        height=70 + (10 + 15 * max(name.count("<br>") + 1 for name in names)) * len(traits),
        showlegend=False,
        yaxis=rows | {"ticktext": names, "ticklabelstandoff": 0},
        yaxis2=rows | {"ticktext": figures, "overlaying": "y", "side": "right"},
        xaxis={"visible": False, "range": [-0.07, 1.07], "fixedrange": True},
    )
    note = "Band: the middle half. Bar and brackets: the median."
    place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0, "yanchor": "top", "xshift": -25}
    chart.layout.annotations = [{"text": f"<i>{note}</i>", "showarrow": False, "font": {"size": 11}, **place}]
    chart.layout.margin.update(l=0, r=0, b=22)
    return chart


def _line(ends: Floats, row: int, colour: str, width: int) -> Trace:
    return scatter(ends, [row, row], mode="lines", line={"color": colour, "width": width}, hoverinfo="skip")


def _dot(x: Floats, row: int, marker: dict[str, object]) -> Trace:
    return scatter(x, [row], mode="markers", marker=marker, hoverinfo="skip")


def _short(value: float) -> str:
    return f"{value / 1e6:.3g}M" if abs(value) >= 1e6 else figure(value, 3)
