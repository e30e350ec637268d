"""The controls of the policy's assumptions, but for those that only the cash model has."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from macq.costs.measures import DEFAULT_MEASURE, measures_for
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.advice import MARKET_LIMITS
from macq.dashboard.controls import button, control, select
from macq.dashboard.messages import show_error
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.data.plants import Plants
from macq.errors import InputError
from macq.export.report import in_cash
from macq.studies.curve import check_share, mac_curve
from macq.studies.policy import Policy
from macq.studies.trading import check_reach, largest_cut

_DECLARED = Policy.declarations()


def policy_for(plants: Plants, model: Settings) -> Policy:
    """The visitor's, less a measure or a year that these plants or this model lack. The controls show the same."""
    policy = state().policy
    measure = policy.measure if policy.measure in measures_for(model.entry) else DEFAULT_MEASURE
    return replace(policy, measure=measure, year=policy.year if policy.year in (plants.years or ()) else None)


def price(name: str, shown: float) -> None:
    pricing, change = state().pricing, partial(with_assumption, "carbon_price")
    label = plain(f"{name[0].upper()}{name[1:]} ({pricing.currency}/{pricing.ton})")
    control(st.number_input, label, "carbon_price", shown, change, min_value=0.0, step=1.0, format="%g")


def percent(name: str) -> None:
    def change(state: State, entered: float) -> State:
        share = round(entered / 100, 12)
        check_share(name, share, "percentage")
        return with_assumption(name, state, share)

    declared, shown = _DECLARED[name], round(100.0 * getattr(state().policy, name), 9)
    more = {"min_value": 0.0, "max_value": max(100.0, shown), "step": 1.0, "format": "%g"}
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


def can_report(result: Result) -> bool:
    """If not, it says why, and offers what fixes it. With no priced plant there is nothing to fix."""
    policy = policy_for(result.data, result.settings)
    try:
        curve = mac_curve(result, **policy.for_curve)
        in_cash(result, policy)
        check_share("cut", policy.cut, "cut")
        if curve.reach:
            check_reach(result, curve, policy)
    except InputError as error:
        why = ", as the paper's permit market doesn't clear" if error.setting in MARKET_LIMITS else ""
        show_error(error, lead=f"The report can't be made yet{why}.")
        for name, column in zip(MARKET_LIMITS * (error.setting in MARKET_LIMITS), st.columns(3), strict=False):
            with column:
                percent(name)
        if error.setting == "cut" and (most := largest_cut(curve)):
            button(f"Cut {100 * most:g}%, the most within reach", "largest", partial(State.with_policy, cut=most))
        return False
    return True


def with_assumption(name: str, state: State, entered: Any) -> State:
    return state.with_policy(**{name: entered})
