"""The model's controls. They are here, and on no page."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from macq.costs.model import direction_of
from macq.costs.settings import DIRECTIONS, GRIDS, Settings
from macq.costs.units import pollutant_position
from macq.dashboard.advice import IN_VIEW
from macq.dashboard.visitor import visitor
from macq.dashboard.widgets import control, declared_control
from macq.errors import InputError
from macq.technologies import TECHNOLOGIES, takes
from macq.technologies.entry import WEIGHTS

_DECLARED = Settings.declarations()
_ESTIMATOR_LINES = {
    "expectile": "Each plant is priced among its peers.",
    "quantile": "The same, and less swayed by outliers.",
    "full": "Every plant is priced against the best.",
}
_DIRECTION_CHOICES = {"default": "Default", **DIRECTIONS, "own": "Your own", "typed": "Typed numbers"}
_GRID_CHOICES = {name: f"{name.capitalize()}: {len(grid)} frontiers" for name, grid in GRIDS.items()} | {
    "own": "Your own"
}
# A column with more values than this is a figure, and no way to group plants.
_MOST_VALUES = 60
_WEIGHT_LABELS = ("Less fuel", "Less emissions", "More output")


def model_sidebar() -> None:
    current = visitor()
    choices, plants = current.choices, current.plants
    with st.sidebar:
        st.header("Model", anchor=False)
        if len(plants.emissions) > 1:
            names, picked = [pollutant.name for pollutant in plants.emissions], 0
            with suppress(InputError):  # the page says so
                picked = pollutant_position(plants, choices["pollutant"])
            label = _DECLARED["pollutant"].label
            control(st.selectbox, label, "model.pollutant", names[picked], _setter("pollutant"), options=names)
        if plants.is_panel:
            _setting("years")
        _setting("technology")
        st.caption(TECHNOLOGIES[choices["technology"]].summary)
        _setting("estimator")
        st.caption(_ESTIMATOR_LINES[choices["estimator"]])
        if choices["estimator"] != "full":
            _grid()
        _direction()
        _groups()
        with st.expander("More"):
            _more()


def pick_direction(entries: tuple[float, ...]) -> None:
    visitor().choices.update(direction=entries, physical_direction=False)
    st.session_state["typed_direction"] = False


def _setter(name: str) -> Callable[[Any], None]:
    return lambda value: visitor().choices.update({name: value})


def _setting(name: str, **more: Any) -> None:
    declared_control(_DECLARED[name], f"model.{name}.own", visitor().choices[name], _setter(name), **more)


def _grid() -> None:
    choices = visitor().choices
    named = next((name for name, grid in GRIDS.items() if grid == choices["quantiles"]), "own")
    named = "own" if st.session_state.get("own_grid") else named

    def store(name: str) -> None:
        st.session_state["own_grid"] = name == "own"
        choices["quantiles"] = GRIDS.get(name, choices["quantiles"])

    control(
        st.selectbox,
        _DECLARED["quantiles"].label,
        "model.grid",
        named,
        store,
        options=list(_GRID_CHOICES),
        format_func=_GRID_CHOICES.get,
        help=_DECLARED["quantiles"].help,
    )
    if named == "own":
        _setting("quantiles", label="Levels, between 0 and 1")
    else:
        st.caption("How finely plants are sorted by efficiency.")


def _direction() -> None:
    current = visitor()
    choices, asked = current.choices, current.choices["direction"]
    technology = TECHNOLOGIES[choices["technology"]]
    fits_sliders = (
        isinstance(asked, tuple) and len(asked) == 3 and max(asked) <= 1 and not choices["physical_direction"]
    )
    kind = "default" if asked is None else asked if asked in DIRECTIONS else "own" if fits_sliders else "typed"
    kind = "typed" if st.session_state.get("typed_direction") else kind
    weights = asked if fits_sliders else _shown_weights()

    def store(chosen: str) -> None:
        pick_direction(weights)
        st.session_state["typed_direction"] = chosen == "typed"
        if chosen not in ("own", "typed"):
            choices["direction"] = None if chosen == "default" else chosen

    def move(at: int, weight: float) -> None:
        pick_direction((*weights[:at], weight, *weights[at + 1 :]))

    control(
        st.selectbox,
        _DECLARED["direction"].label,
        "model.direction",
        kind,
        store,
        options=list(_DIRECTION_CHOICES),
        format_func=_DIRECTION_CHOICES.get,
        help=f"{_DECLARED['direction'].help} The default here is: {DIRECTIONS[technology.default_direction]}.",
    )
    is_each_groups = choices["frontier_by"] and (asked or technology.default_direction) == "median"
    st.caption(
        "Each group has its own, until you move a slider."
        if is_each_groups
        else "The way a plant would move to reach a frontier."
    )
    if kind == "typed":
        _setting("direction", label="Fuel, emissions, output", placeholder=None)
        _setting("physical_direction")
        return
    for at, (name, label, weight) in enumerate(zip(WEIGHTS, _WEIGHT_LABELS, weights, strict=True)):
        is_idle = name in technology.ignored_weights
        control(
            st.slider,
            f"{label} (no part in {technology.in_a_sentence})" if is_idle else label,
            f"model.weight{at}",
            weight,
            partial(move, at),
            min_value=0.0,
            max_value=1.0,
            step=0.01,
            disabled=is_idle,
        )


def _shown_weights() -> tuple[float, ...]:
    try:
        direction = direction_of(visitor().plants, visitor().settings)
    except InputError:  # the page says why
        return 1.0, 1.0, 1.0
    return tuple(round(float(np.mean(part)), 2) for part in (direction.fuels, direction.emissions, direction.outputs))


def _groups() -> None:
    """A choice that came with the address or a study stays on offer, whatever its column."""
    choices, plants = visitor().choices, visitor().plants
    values = {header: sorted(set(plants.label(header).astype(str))) for header in plants.label_names}
    values = {header: each for header, each in values.items() if 1 < len(each) <= min(_MOST_VALUES, len(plants) / 2)}
    by, shown = choices["frontier_by"], list(choices["show"] or ())
    if headers := list(dict.fromkeys([*(header for header in values if header != "year"), *filter(None, [by])])):
        declared = _DECLARED["frontier_by"]
        more: dict[str, Any] = {"options": headers, "index": None, "placeholder": declared.unset, "help": declared.help}
        control(st.selectbox, declared.label, "model.frontier_by", by, _setter("frontier_by"), **more)
    if conditions := [*(f"{header}={value}" for header, each in values.items() for value in each), *shown]:
        declared = _DECLARED["show"]
        more = {"options": list(dict.fromkeys(conditions)), "placeholder": declared.unset, "help": declared.help}
        control(
            st.multiselect,
            declared.label,
            "model.show",
            shown,
            lambda kept: choices.update(show=tuple(kept) or None),
            **more,
        )


def _more() -> None:
    current = visitor()
    for name in _DECLARED:
        if name not in IN_VIEW and takes(TECHNOLOGIES[current.choices["technology"]], name):
            _setting(name)
    control(
        st.radio,
        "Charts download as",
        "chart_format",
        current.chart_format,
        partial(setattr, current, "chart_format"),
        options=("png", "svg"),
        format_func=str.upper,
        horizontal=True,
        help="Point at a chart, and click its camera.",
    )
