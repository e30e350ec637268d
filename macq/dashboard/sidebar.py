"""The model's controls. They show the settings that act, and a setting that has no control here does not."""

from __future__ import annotations

import streamlit as st

from macq.costs.settings import GRIDS, Settings
from macq.costs.units import pollutant_position
from macq.dashboard.advice import IN_VIEW
from macq.dashboard.choices import Sidebar
from macq.dashboard.controls import choose, select, setting_control
from macq.dashboard.direction import direction_controls
from macq.dashboard.messages import said, worded
from macq.dashboard.state import State
from macq.dashboard.visitor import state
from macq.data.checks.fuel_mix import fuel_groups
from macq.technologies import takes, usable

_DECLARED = Settings.declarations()
_ESTIMATOR_LINES = {
    "expectile": "Each plant is priced among its peers.",
    "quantile": "The same, and less swayed by outliers.",
    "full": "Every plant is priced against the best.",
    "stoned": "One average frontier, with noise set apart.",
}
_GRID_CHOICES = {name: f"{name.capitalize()}: {len(grid)} frontiers" for name, grid in GRIDS.items()}
# A column with more values than this is a figure, and no way to group plants.
_MOST_VALUES = 60


def model_sidebar(*, with_direction: bool) -> None:
    model, plants = state().model, state().plants
    with st.sidebar:
        st.header("Model", anchor=False)
        if len(plants.emissions) > 1:
            names = [pollutant.name for pollutant in plants.emissions]
            picked = names[pollutant_position(plants, model.pollutant)]
            label = _DECLARED["pollutant"].label
            select(label, "pollutant", picked, lambda state, name: state.with_settings(pollutant=name), names)
        if plants.is_panel:
            setting_control("years")
        setting_control("technology", among=usable(has_fuel=bool(plants.fuels)))
        _caption("technology", model.entry.summary)
        setting_control("estimator")
        _caption("estimator", _ESTIMATOR_LINES[model.estimator])
        if model.has_grid:
            with st.container():
                _grid()
        if with_direction:
            with st.container():
                direction_controls()
        _groups()
        with st.expander("More"):
            for name in _DECLARED:
                if name == "returns" and not model.entry.has_planes:
                    _caption(name, "")
                elif name not in IN_VIEW and takes(model.entry, name) and _can_act(name):
                    setting_control(name, value=getattr(model.resolved(plants), name))
            choose(Sidebar, "chart_format", widget=st.radio, horizontal=True)


def _can_act(setting: str) -> bool:
    model = state().model
    if setting == "pool_fuels":
        return bool(fuel_groups(state().plants))
    return setting != "skip_small_groups" or model.skip_small_groups


def _caption(setting: str, usual: str) -> None:
    """Under a control: what its choice means, or why the visitor's does not act."""
    if cause := state().usable[1].get(setting):
        st.caption(f":orange[**{said(state().settings.in_words(setting))} is set aside.**] {said(cause)}")
    elif usual:
        st.caption(said(usual))


def _grid() -> None:
    def change(state: State, name: str) -> State:
        state = state.with_settings(quantiles=GRIDS.get(name, state.settings.quantiles))
        return state.choosing(Sidebar, types_grid=name == "own")

    named = "own" if state().of(Sidebar).types_grid else state().model.grid_name or "own"
    declared = _DECLARED["quantiles"]
    select(declared.label, "grid", named, change, _GRID_CHOICES | {"own": "Your own"}, help=worded(declared.help))
    if named == "own":
        setting_control("quantiles", label="Levels, between 0 and 1")
    else:
        st.caption(worded("How finely plants are sorted by efficiency."))


def _groups() -> None:
    """A choice that came with the address or a study stays on offer, whatever its column."""
    model, plants = state().model, state().plants
    values = {header: sorted(set(plants.label(header).astype(str))) for header in plants.label_names}
    values = {header: each for header, each in values.items() if 1 < len(each) <= min(_MOST_VALUES, len(plants) / 2)}
    if (headers := [header for header in values if header != "year"]) or model.frontier_by:
        setting_control("frontier_by", among=headers)
    shown = list(dict.fromkeys(model.show or ()))
    if conditions := [*(f"{header}={value}" for header, each in values.items() for value in each), *shown]:
        more = {"options": list(dict.fromkeys(conditions)), "placeholder": worded(_DECLARED["show"].unset)}
        setting_control("show", value=shown, widget=st.multiselect, **more)
