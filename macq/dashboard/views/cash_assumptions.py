"""The controls of the cash model's assumptions."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from macq.costs.units import TONNES
from macq.dashboard.controls import button, control, select
from macq.dashboard.jobs import run
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.views import assumptions
from macq.dashboard.visitor import state
from macq.data.plants.other_columns import price_columns
from macq.data.plants.regions import region_column
from macq.data.plants.subsets import rows_of_year
from macq.data.spelling.money import LIKE_DOLLARS
from macq.studies.cash.assumptions import Source
from macq.studies.cash.fleet import cash_fleet
from macq.studies.policy import Policy
from macq.wording import unique_name

_DECLARED = Policy.declarations()
# Each one's cost as a multiple of `_starting_cost`, and its intensity in short tons.
_OFFERED = {
    "Spare gas": Source("Spare gas", 1, 0.41, 0.25, placeholders=("cost", "share")),
    "Wind and solar": Source("Wind and solar", 0.9, 0, 0.1, placeholders=("cost", "share")),
}
_PLACEHOLDERS = "A source's cost and share are placeholders until you type your own."
_DEARER_THAN, _LEAST_DOLLARS = 0.9, 50.0


def controls() -> None:
    plants, policy = state().plants, state().policy
    price, region, cut, *year = st.columns(3 + plants.is_panel)
    with price:
        assumptions.carbon_price()
    with region:
        _regions()
    with cut:
        assumptions.percent("cut", placeholder="no cap")
    for column in year:
        with column:
            assumptions.year(plants, policy.year)
    with st.expander("More assumptions and sources"):
        fall, load, rise = st.columns(3, vertical_alignment="bottom")
        for name, column in (("max_fall", fall), ("max_load", load)):
            with column:
                assumptions.percent(name)
        with rise:
            assumptions.percent("max_rise", is_share=False, step=10.0, placeholder="no limit")
        for name, column in zip(("wholesale_price", "further_cost"), st.columns(2), strict=True):
            with column:
                amount(name)
        _columns()
        _sources()


def _regions() -> None:
    plants, chosen, declared = state().plants, state().policy.region, _DECLARED["region"]
    usual = region_column(plants.take(rows_of_year(plants, state().policy.year)))
    headers = [header for header in map(str, plants.labels) if 1 < plants.labels[header].nunique() < len(plants)]

    def change(state: State, header: str | None) -> State:
        return state.with_policy(region=None if header == usual else header or "")

    among = dict.fromkeys([*filter(None, [usual]), *headers])
    select(
        declared.label,
        "region",
        usual if chosen is None else chosen,
        change,
        list(among),
        "all in one",
        help=declared.help,
    )


def amount(name: str) -> None:
    """Of money a MWh. It is empty while a column gives it."""
    declared, value = _DECLARED[name], getattr(state().policy, name)
    unset = f"from {value}" if isinstance(value, str) else "the table's own" if name == "wholesale_price" else "none"
    more = {"min_value": 0.0, "step": 1.0, "format": "%g", "placeholder": unset, "help": declared.help}
    label, change = (
        plain(f"{declared.label} ({state().plants.currency}/MWh)"),
        partial(assumptions.with_assumption, name),
    )
    control(st.number_input, label, name, None if isinstance(value, str) else value, change, **more)


def _columns() -> None:
    """For a table that has any that could be money."""
    plants, names = state().plants, ("wholesale_price", "further_cost")
    headers = run("Looking for prices", [plants], lambda _: price_columns(plants))
    chosen = {name: value for name in names if isinstance(value := getattr(state().policy, name), str)}
    for name, column in zip(names, st.columns(2) if headers or chosen else (), strict=False):
        with column:
            label, change = f"Column of the {_DECLARED[name].label.lower()}", partial(assumptions.with_assumption, name)
            select(label, f"{name}.column", chosen.get(name), change, headers, "none")


def offer_source(name: str, where: str, **options: Any) -> None:
    more = {"icon": ":material/add:", "help": _PLACEHOLDERS} | options
    button(f"Add {name.lower()}", f"{where}.{name}", partial(_with_offered, name), **more)


def _sources() -> None:
    pricing = state().pricing
    figures = {
        "cost": (f"Cost ({pricing.currency}/MWh)", 1, 1.0),
        "intensity": (f"Intensity ({pricing.ton}s/MWh)", 1, 0.05),
        "share": ("Most of a region's generation (%)", 100, 5.0),
    }
    sources = list(map(Source.of, state().policy.sources))
    for at, source in enumerate(sources):
        name, *others = st.columns(4, vertical_alignment="bottom")
        with name:
            control(
                st.text_input, f"Source {at + 1}", f"source.{at}", source.name, partial(_with_edit, at, "name", None)
            )
        for (field, (label, scale, step)), column in zip(figures.items(), others, strict=True):
            with column:
                shown, change = round(scale * getattr(source, field), 9), partial(_with_edit, at, field, scale)
                more = {"min_value": 0.0, "max_value": 100.0 if scale == 100 else None, "step": step, "format": "%g"}
                label += ", a placeholder" if field in source.placeholders else ""
                control(st.number_input, plain(label), f"source.{at}.{field}", shown, change, **more)
    with st.container(horizontal=True, vertical_alignment="center"):
        for offered in _OFFERED:
            offer_source(offered, "add")
        for at, source in enumerate(sources):
            if source.placeholders:
                adopting = partial(_with_edit, at, "placeholders", None, entered=())
                button(f"Take source {at + 1}'s figures as mine", f"source.{at}.adopt", adopting, type="tertiary")
            button(f"Remove source {at + 1}", f"source.{at}.remove", partial(_without, at), type="tertiary")
    st.caption(_PLACEHOLDERS)


def _with_offered(name: str, state: State) -> State:
    source, pricing = _OFFERED[name], state.pricing
    source = source._replace(
        name=unique_name(name, [Source.of(each).name for each in state.policy.sources]),
        cost=float(f"{source.cost * _starting_cost(state):.2g}"),
        intensity=round(source.intensity * TONNES["short ton"] / TONNES[pricing.ton], 3),
    )
    return state.with_policy(sources=(*state.policy.sources, str(source)))


def _starting_cost(state: State) -> float:
    """Above that of most of the fleet's generation."""
    fleet = cash_fleet(state.plants, state.model, state.policy)
    dear = np.quantile(fleet.running_cost, _DEARER_THAN, weights=fleet.generation, method="inverted_cdf")
    return max(float(dear), _LEAST_DOLLARS * (state.plants.currency in LIKE_DOLLARS))


def _with_edit(at: int, field: str, scale: int | None, state: State, entered: Any) -> State:
    sources = list(map(Source.of, state.policy.sources))
    changes: dict[str, Any] = {"placeholders": tuple(each for each in sources[at].placeholders if each != field)}
    changes[field] = entered if scale is None else round(entered / scale, 12)
    sources[at] = sources[at]._replace(**changes)
    return state.with_policy(sources=tuple(map(str, sources)))


def _without(at: int, state: State) -> State:
    return state.with_policy(sources=state.policy.sources[:at] + state.policy.sources[at + 1 :])
