"""The direction's controls: a rule, three sliders, or typed numbers."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import streamlit as st

from macq.costs.groups import plant_groups
from macq.costs.model import default_direction, direction_of, idle_weights
from macq.costs.settings import DIRECTIONS, PRESET_VECTORS, Settings
from macq.dashboard.choices import Sidebar
from macq.dashboard.controls import control, select, setting_control
from macq.dashboard.messages import said, worded
from macq.dashboard.state import State
from macq.dashboard.visitor import state
from macq.errors import InputError
from macq.technologies.entry import WEIGHTS, Technology

_DECLARED = Settings.declarations()
_WEIGHT_LABELS = ("Less fuel", "Less emissions", "More output")
_STEP = 0.01


def direction_controls() -> None:
    current = state()
    model, technology = current.model, current.model.entry
    asked = model.direction
    kind = "default" if asked is None else asked if isinstance(asked, str) else "own" if _fits(model) else "typed"
    kind = "typed" if current.of(Sidebar).types_direction else kind
    among = {"default": "Default", **_rules_for(technology), "own": "Your own", "typed": "Typed numbers"}
    default = default_direction(current.plants, model)
    help = f"{_DECLARED['direction'].help} The default here is: {DIRECTIONS[default]}."
    help = help if current.plants.fuels else help.replace("fuel, ", "")
    select(_DECLARED["direction"].label, "direction", kind, _with_kind, among, help=help)
    if current.direction_refused:
        st.caption(said(f"Your direction is set aside, and the default stands. {current.direction_refused}"))
    elif (asked or default) == "median" and len(plant_groups(current.plants, model)) > 1:
        st.caption("Each group has its own, until you move a slider.")
    else:
        st.caption(worded("The way a plant would move to reach a frontier."))
    if kind == "typed":
        setting_control(
            "direction",
            label="Fuel, emissions, output" if current.plants.fuels else "Emissions, output",
            placeholder=None,
        )
        setting_control("physical_direction")
        return
    for at, (name, label, weight) in enumerate(zip(WEIGHTS, _WEIGHT_LABELS, _weights(current), strict=True)):
        if name == "fuels" and not current.plants.fuels:
            continue
        is_idle = name in technology.ignored_weights
        control(
            st.slider,
            f"{label} (no part in {technology.in_a_sentence})" if is_idle else label,
            f"weight.{name}.{_least(technology)[at]}",
            max(round(weight, 2), _least(technology)[at]),
            partial(_with_weight, at),
            min_value=_least(technology)[at],
            max_value=1.0,
            step=_STEP,
            disabled=is_idle,
        )


def steps_away(state: State) -> list[Settings]:
    """The models that one step of a slider would give, once the visitor has moved one."""
    model, steps = state.model, []
    if not isinstance(model.direction, tuple) or not _fits(model) or state.of(Sidebar).types_direction:
        return []
    for step, (at, name) in product((-_STEP, _STEP), enumerate(WEIGHTS)):
        weights = list(model.direction)
        weights[at] = round(weights[at] + step, 2)
        if name not in idle_weights(state.plants, model.entry) and _least(model.entry)[at] <= weights[at] <= 1:
            with suppress(InputError):
                steps.append(replace(model, direction=tuple(weights)))
    return steps


def _rules_for(technology: Technology) -> dict[str, str]:
    def is_taken(vector: tuple[float, ...]) -> bool:
        return all(entry >= least for entry, least in zip(vector, _least(technology), strict=True))

    return {
        key: label for key, label in DIRECTIONS.items() if key not in PRESET_VECTORS or is_taken(PRESET_VECTORS[key])
    }


def _least(technology: Technology) -> list[float]:
    return [_STEP if name in technology.needed_weights else 0.0 for name in WEIGHTS]


def _fits(model: Settings) -> bool:
    """Whether the sliders can show the direction as it was given."""
    asked = model.direction
    return isinstance(asked, tuple) and len(asked) == 3 and max(asked) <= 1 and not model.physical_direction


def _weights(state: State) -> tuple[float, ...]:
    model = state.model
    if isinstance(model.direction, tuple) and _fits(model):
        return model.direction
    try:
        direction = direction_of(state.plants, model)
    except InputError:  # the page says why
        return 1.0, 1.0, 1.0
    weights = (round(float(np.mean(getattr(direction, name).tolist() or 0)), 2) for name in WEIGHTS)
    return tuple(map(max, weights, _least(model.entry)))


def _with_kind(state: State, kind: str) -> State:
    if kind in ("own", "typed"):
        weights = _weights(state)
        return state.with_direction(
            weights[1:] if kind == "typed" and not state.plants.fuels else weights, typed=kind == "typed"
        )
    return state.with_direction(None if kind == "default" else kind)


def _with_weight(at: int, state: State, weight: float) -> State:
    weights = _weights(state)
    return state.with_direction((*weights[:at], weight, *weights[at + 1 :]))
