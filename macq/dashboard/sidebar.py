"""The model's controls. They are here, and on no page."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from macq.costs.model import direction_of
from macq.costs.settings import DIRECTIONS, ESTIMATORS, GRIDS, SOLVER_NAMES, TECHNOLOGIES, TONS, YEARS
from macq.costs.units import pollutant_position
from macq.dashboard.visitor import DEFAULTS, as_text, visitor
from macq.dashboard.widgets import control
from macq.errors import InputError

TECHNOLOGY_LINES = {
    "bp": "Fuel makes power and, separately, emissions.",
    "jd": "Emissions fall only together with output.",
    "wgd": "What goes in as fuel must come out.",
    "fd": "Emissions as one more input: a baseline.",
}
_ESTIMATOR_LINES = {
    "expectile": "Each plant is priced among its peers.",
    "quantile": "The same, and less swayed by outliers.",
    "full": "Every plant is priced against the best.",
}
_DIRECTION_CHOICES = {"default": "Default", **DIRECTIONS, "own": "Your own", "typed": "Typed numbers"}
_GRID_CHOICES = {name: f"{name.capitalize()}: {len(grid)} frontiers" for name, grid in GRIDS.items()} | {
    "own": "Your own"
}
_WEIGHTS = ("Less fuel", "Less emissions", "More output")


def model_sidebar() -> None:
    current = visitor()
    choices, plants = current.choices, current.plants
    with st.sidebar:
        st.header("Model", anchor=False)
        if len(plants.emissions) > 1:
            names, picked = [pollutant.name for pollutant in plants.emissions], 0
            with suppress(InputError):  # the page says so
                picked = pollutant_position(plants, choices["pollutant"])
            control(st.selectbox, "Pollutant", "model.pollutant", names[picked], _setter("pollutant"), options=names)
        if plants.is_panel:
            _select("Years", "years", YEARS)
        _select("Technology", "technology", TECHNOLOGIES, help="How emissions are tied to fuel and output.")
        st.caption(TECHNOLOGY_LINES[choices["technology"]])
        _select("Estimator", "estimator", ESTIMATORS, help="Expectile (CER), quantile (CQR), or sign-constrained CNLS.")
        st.caption(_ESTIMATOR_LINES[choices["estimator"]])
        if choices["estimator"] != "full":
            _grid()
        _direction()
        with st.expander("More"):
            _more()


def pick_direction(entries: tuple[float, ...]) -> None:
    visitor().choices.update(direction=entries, physical_direction=False)
    st.session_state["typed_direction"] = False


def _setter(name: str) -> Callable[[Any], None]:
    return lambda value: visitor().choices.update({name: DEFAULTS[name] if value in ("", None) else value})


def _select(label: str, name: str, options: Mapping[Any, str], **more: Any) -> None:
    value = visitor().choices[name] or ""
    control(
        st.selectbox,
        label,
        f"model.{name}",
        value,
        _setter(name),
        options=list(options),
        format_func=options.get,
        **more,
    )


def _typed(label: str, name: str, **more: Any) -> None:
    control(st.text_input, label, f"model.{name}.text", as_text(visitor().choices[name]), _setter(name), **more)


def _switch(label: str, name: str, **more: Any) -> None:
    control(st.checkbox, label, f"model.{name}", visitor().choices[name], _setter(name), **more)


def _grid() -> None:
    choices = visitor().choices
    named = next((name for name, grid in GRIDS.items() if grid == choices["quantiles"]), "own")
    named = "own" if st.session_state.get("own_grid") else named

    def store(name: str) -> None:
        st.session_state["own_grid"] = name == "own"
        choices["quantiles"] = GRIDS.get(name, choices["quantiles"])

    control(
        st.selectbox,
        "Quantile grid",
        "model.grid",
        named,
        store,
        options=list(_GRID_CHOICES),
        format_func=_GRID_CHOICES.get,
        help="Each frontier has a level τ between 0 and 1. A plant's cost is read from the two that it lies between.",
    )
    if named == "own":
        _typed("Levels, between 0 and 1", "quantiles")
    else:
        st.caption("How finely plants are sorted by efficiency.")


def _direction() -> None:
    current = visitor()
    choices, asked = current.choices, current.choices["direction"]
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
        "Direction",
        "model.direction",
        kind,
        store,
        options=list(_DIRECTION_CHOICES),
        format_func=_DIRECTION_CHOICES.get,
        help="The vector (gx, gb, gy), as shares of each column's range; only its proportions matter. "
        "The default is the median rule, or equal weights for weak G-disposability.",
    )
    st.caption("The way a plant would move to reach a frontier.")
    if kind == "typed":
        _typed("Fuel, emissions, output", "direction")
        _switch("In physical units", "physical_direction", help="Such as MMBtu, tons and MWh.")
        return
    for at, (label, weight) in enumerate(zip(_WEIGHTS, weights, strict=True)):
        is_idle = at == 0 and choices["technology"] == "bp"
        control(
            st.slider,
            label + " (no part in by-production)" * is_idle,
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


def _more() -> None:
    current = visitor()
    _select("Costs per", "per", {"": "The file's own ton"} | {key: name.capitalize() for key, name in TONS.items()})
    _typed(
        "Smoothing", "smoothing", help="λ, a penalty on steep planes. Anything above 0 changes the estimate; try 1e-6."
    )
    _select(
        "Solver",
        "solver",
        {"": "Default"} | {name: name.upper() for name in SOLVER_NAMES},
        help="All give the same costs.",
    )
    if current.choices["technology"] == "wgd":
        _typed(
            "Emission factor", "emission_factor", placeholder="each plant's own", help="u: emissions per unit of fuel."
        )
        _typed("Recuperation factor", "recuperation", help="r: emissions bound in a unit of output.")
    if current.choices["technology"] in ("jd", "wgd"):
        _switch("Rule out negative emission slopes", "nonnegative_emissions", help="Adds ω ≥ 0.")
    _switch("Floor output slopes", "floor_output_slope", help="Sets γ = 0 to 0.001, as the paper does.")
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
