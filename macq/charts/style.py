"""One look for every chart: the Okabe–Ito palette, which colour-blind readers can tell apart in light and dark."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.colors
import plotly.graph_objects as go
import plotly.io
from numpy.typing import NDArray

from macq.arrays import Floats, Mask, Positions
from macq.costs.findings import describe_source
from macq.costs.levers import ADD_FUEL, ADD_INPUT, CUT_FUEL, CUT_OUTPUT, FREE, NOT_PRICED
from macq.costs.result import Result
from macq.costs.summaries import finite, percentile
from macq.data.plants import Plants
from macq.technologies import TECHNOLOGIES
from macq.wording import count, figure

Trace = dict[str, Any]

BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY = PALETTE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#8A8A8A",
)
STRATEGY_COLOURS = {CUT_FUEL: BLUE, CUT_OUTPUT: ORANGE, ADD_FUEL: PURPLE, ADD_INPUT: SKY, FREE: GREEN, NOT_PRICED: GREY}
_TECHNOLOGY_COLOURS = (BLUE, RED, GREEN, GREY, ORANGE, PURPLE, SKY)
SCALE = plotly.colors.get_colorscale("Cividis")
END_COLOURS = GREEN, RED  # of the cheapest and the dearest plant
_REMARK_WIDTH = 44
_TITLE_WIDTH, _TITLE_HEIGHT = 46, 40  # in letters, and in pixels
# How a bar shows that its plants are not pinned. A dot shows it by being hollow.
HATCHED: dict[str, Any] = {"shape": "/", "fillmode": "replace", "solidity": 0.35, "size": 6}


def technology_colour(key: str) -> str:
    return _TECHNOLOGY_COLOURS[list(TECHNOLOGIES).index(key) % len(_TECHNOLOGY_COLOURS)]


def label(text: object) -> str:
    """Users' text, so that plotly reads no tag, formula or template in it."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def labels(texts: Iterable[object]) -> list[str]:
    return [label(text) for text in texts]


def wrapped(text: object, width: int = 20) -> str:
    """As `label`, on lines that fit a phone's screen."""
    return "<br>".join(labels(textwrap.wrap(str(text), width)))


def of_plants(positions: Positions | list[int]) -> dict[str, list[int]]:
    """A trace's `meta`: the plant that each of its points stands for, or −1."""
    return {"plants": np.asarray(positions, dtype=int).tolist()}


def plant_at(chart: go.Figure, trace: int, point: int) -> int | None:
    plants = (chart.data[trace].meta or {}).get("plants", ())
    return plants[point] if point < len(plants) and plants[point] >= 0 else None


def plant_labels(result: Result) -> NDArray[np.str_]:
    tags = np.where(result.pins.unpinned, " (not pinned)", "")
    return np.array(labels(title + tag for title, tag in zip(result.data.titles, tags, strict=True)))


def dots(unpinned: Mask) -> list[str]:
    return np.where(unpinned, "circle-open", "circle").tolist()


def remark_unpinned(chart: go.Figure, unpinned: Mask) -> None:
    remark(chart, "hollow: not pinned down by the data" if unpinned.any() else "")


def cost_axis(result: Result, what: str = "MAC") -> str:
    return label(f"{what} ({result.unit} of {result.pollutant.name})")


def new_figure(name: str, x_title: str = "", y_title: str = "", *, height: int = 380, **layout: Any) -> go.Figure:
    return go.Figure(layout=_layout(name, x_title, y_title, height)).update_layout(**layout)


def quick_figure(
    traces: list[Trace], name: str, x_title: str = "", y_title: str = "", *, height: int, **layout: Any
) -> go.Figure:
    """For charts of many traces. Plotly is slow to check them, so a test does that in its place."""
    return go.Figure(traces, _layout(name, x_title, y_title, height) | layout, _validate=False)


def _layout(name: str, x_title: str, y_title: str, height: int) -> dict[str, Any]:
    corner = {"xref": "container", "yref": "container", "x": 0, "y": 1, "xanchor": "left", "yanchor": "top"}
    return {
        "template": plotly.io.templates["none"].to_plotly_json(),
        "title": {
            "text": _shortened(name),
            "font": {"size": 14},
            "pad": {"t": 16, "l": 2},
            **corner,
        },
        "height": height,
        "colorway": PALETTE,
        "margin": {"l": 10, "r": 10, "t": _TITLE_HEIGHT + 4, "b": 10},
        "xaxis": {"title": {"text": x_title}, "automargin": True},
        "yaxis": {"title": {"text": y_title}, "automargin": True},
        "legend": {"orientation": "h", "x": 0, "traceorder": "normal"},
        "showlegend": False,
        "dragmode": "zoom",
    }


def _shortened(text: str) -> str:
    """As `label`, on one line that fits a phone's screen."""
    half = _TITLE_WIDTH // 2
    return label(text if len(text) <= _TITLE_WIDTH else f"{text[:half]}…{text[1 - half :]}")


def scatter(x: Any, y: Any, **more: Any) -> Trace:
    return {"type": "scatter", "x": np.asarray(x).tolist(), "y": np.asarray(y).tolist(), **more}


def finished(chart: go.Figure, plants: Plants | None) -> go.Figure:
    """With the table's name under its title. With none, it is of simulated plants."""
    if "<br>" in chart.layout.title.text:  # a cached chart is finished already
        return chart
    source = "Simulated plants" if plants is None else describe_source(plants)
    chart.layout.title.text += f'<br><span style="font-size: 11px; font-weight: normal">{_shortened(source)}</span>'
    for trace in (trace for trace in chart.data if trace.hovertemplate and not trace.name):
        trace.hovertemplate += "<extra></extra>"  # or its tip says "trace 0"
    if chart.layout.showlegend and chart.layout.legend.orientation == "h":  # it then makes room for both itself
        chart.layout.legend.update(yref="container", y=1 - _TITLE_HEIGHT / chart.layout.height, yanchor="top")
        chart.layout.margin.t = 4
    return chart


def for_a_file(chart: go.Figure, plants: Plants) -> go.Figure:
    """As `finished`, on white, for a page that has no theme of its own."""
    chart.layout.template = plotly.io.templates["plotly_white"].to_plotly_json()
    return finished(chart, plants)


def bin_edges(low: float, high: float) -> Floats:
    """About 20 bins of a round width. None is under a hundredth of the costs, so that cents don't pass for a spread."""
    rough = max((high - low) / 20, high / 100) or 1
    power = 10 ** np.floor(np.log10(rough))
    step = power * next(step for step in (1, 2, 2.5, 5, 10) if step * power >= rough)
    first, last = low // step, high // step + 1
    spare = max(0, 12 - (last - first)) // 2
    return np.asarray(step * np.arange(max(0, first - spare), last + spare + 1))


def window(values: Floats) -> tuple[float, float]:
    """The span to show, leaving out values so far away that they would flatten the rest."""
    kept = finite(values)
    if not len(kept):
        return 0.0, 1.0
    low, high = percentile(kept, 10), percentile(kept, 90)
    reach = 2 * (high - low) or np.inf
    near = kept[(kept >= low - reach) & (kept <= high + reach)]
    return float(near.min()), float(near.max())


def frame(chart: go.Figure, axis: str, values: Floats, *, everything: bool = False, thing: str = "plant") -> None:
    """Zoom an axis past the outliers, and say on the chart what is out of view or has no value."""
    kept = finite(values)
    low, high = (percentile(kept, 0), percentile(kept, 100)) if everything else window(values)
    beyond = kept[(kept < low) | (kept > high)]
    remarks = [f"{count(len(values) - len(kept), thing)} without a price"] if len(kept) < len(values) else []
    if len(beyond):
        margin = 0.04 * (high - min(low, 0))
        chart.layout[f"{axis}axis"].range = [min(low, 0) - margin, high + margin]
        remarks.insert(
            0,
            f"{count(len(beyond), thing)} out of view, as far as {figure(beyond[np.abs(beyond).argmax()], 3)}",
        )
    remark(chart, "; ".join(remarks))


def remark(chart: go.Figure, text: str) -> None:
    """Under the horizontal axis, where it stays with a downloaded picture."""
    if text:
        lines = [text] if len(text) <= _REMARK_WIDTH else text.split("; ")
        remarks = "".join(f"<br><i>{wrapped(line, _REMARK_WIDTH)}</i>" for line in lines)
        chart.layout.xaxis.title.text = (chart.layout.xaxis.title.text or "") + remarks


def mark_line(chart: go.Figure, axis: str, value: float, text: str) -> None:
    line = {"color": GREY, "dash": "dash", "width": 1.5}
    add = chart.add_vline if axis == "x" else chart.add_hline
    add(
        value,
        line=line,
        opacity=1,
        annotation_text=label(text),
        annotation_position="top right" if axis == "x" else "top left",
    )
