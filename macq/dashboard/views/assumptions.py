"""The controls of the policy's assumptions, but for those that only the cash model has."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from macq.costs.measures import DEFAULT_MEASURE, measures_for
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.controls import control, declared_control, select
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.data.plants import Plants
from macq.studies.curve import check_share
from macq.studies.policy import Policy

_DECLARED = Policy.declarations()


def policy_for(plants: Plants, model: Settings) -> Policy:
    """The visitor's, less a measure or a year that these plants or this model lack. The controls show the same."""
    policy = state().policy
    measure = policy.measure if policy.measure in measures_for(model.entry) else DEFAULT_MEASURE
    return replace(policy, measure=measure, year=policy.year if policy.year in (plants.years or ()) else None)


def policy_control(name: str, **more: Any) -> None:
    declared_control(_DECLARED[name], name, getattr(state().policy, name), partial(with_assumption, name), **more)


def carbon_price(**more: Any) -> None:
    """That of the cash model."""
    price("carbon price", state().policy.cash_price, **more)


def price(name: str, shown: float, **more: Any) -> None:
    pricing, change = state().pricing, partial(with_assumption, "carbon_price")
    label = plain(f"{name[0].upper()}{name[1:]} ({pricing.currency}/{pricing.ton})")
    control(st.number_input, label, "carbon_price", shown, change, min_value=0.0, step=1.0, format="%g", **more)


def percent(name: str, unset: float | None = None, *, is_share: bool = True, **options: Any) -> None:
    """`unset` shows where the policy has no value. What is no share may be 0, or over 100%."""

    def change(state: State, entered: float | None) -> State:
        share = None if entered is None else round(entered / 100, 12)
        if is_share and share is not None:
            check_share(name, share, "percentage")
        return with_assumption(name, state, share)

    declared, value = _DECLARED[name], getattr(state().policy, name)
    value = unset if value is None else value
    shown = None if value is None else round(100.0 * value, 9)
    most = max(100.0, shown or 0) if is_share else None
    more = {"min_value": 0.0, "max_value": most, "step": 1.0, "format": "%g"} | options
    control(st.number_input, f"{declared.label} (%)", name, shown, change, help=declared.help, **more)


def choice(result: Result, name: str) -> None:
    declared, value = _DECLARED[name], getattr(policy_for(result.data, result.settings), name)
    among: Any = measures_for(result.settings.entry) if name == "measure" else declared.choices
    change = partial(with_assumption, name)
    select(declared.label, name, value, change, among, help=declared.help, disabled=len(among) == 1)


def year(plants: Plants, chosen: int | None) -> None:
    declared, years = _DECLARED["year"], list(map(str, sorted(set(plants.years or ()))))
    select(
        declared.label, "year", str(chosen or years[-1]), partial(with_assumption, "year"), years, help=declared.help
    )


def with_assumption(name: str, state: State, entered: Any) -> State:
    return state.with_policy(**{name: entered})
