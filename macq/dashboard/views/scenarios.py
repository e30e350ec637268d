"""What if the direction were another: the result beside a baseline and other scenarios."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import cycle, islice

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from macq.charts.style import PALETTE
from macq.charts.what_if import distributions
from macq.costs.findings import describe_model, describe_models
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.choices import WhatIfPage
from macq.dashboard.context import verdict
from macq.dashboard.controls import button, choose
from macq.dashboard.direction import direction_controls
from macq.dashboard.display import chart, download, figures, table
from macq.dashboard.jobs import Halt, result_for
from macq.dashboard.messages import said, worded
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.views import sweep
from macq.dashboard.views.frontiers import frontier_picture, pick_plant
from macq.dashboard.visitor import state
from macq.data.table import unique_name
from macq.errors import MacqError
from macq.frontier.tolerances import TIED_COSTS
from macq.studies.scenarios import Change, comparable, compare, other_directions, side_by_side
from macq.wording import figure, money

BASELINE, NOW = "Baseline", "Now"
_MOST_SCENARIOS = 7


def direction_panel() -> DeltaGenerator:
    """Draws the controls, and returns the place beside them. They stand even if the result can't be had."""
    controls, beside = st.columns([1, 2.3], gap="medium")
    with controls, st.container(gap="xsmall"):
        direction_controls()
        if choose(WhatIfPage, "sweep", widget=st.toggle):
            choose(WhatIfPage, "map_of", value=sweep.mapped(), among=sweep.measures())
    return beside


def explorer(result: Result, beside: DeltaGenerator) -> None:
    headline = st.container()
    _keeping()
    with st.container():
        results = {**_others(result), NOW: result}
    is_sweeping = state().of(WhatIfPage).sweep
    with headline if is_sweeping else beside:
        change = _headline(results)
    st.subheader(worded("One plant's frontiers"), anchor=False)
    frontier_picture(result, pick_plant(result, label=worded("Plant"), width=300))
    if change and choose(WhatIfPage, "tables", widget=st.toggle):
        _tables(change, results, result)
    if is_sweeping:
        with beside:
            sweep.every_direction(result)


def _headline(results: dict[str, Result]) -> Change | None:
    """The chart goes to the browser first, as it takes longest to draw. A warning comes last, and moves no slider."""
    (name, baseline), result, above = next(iter(results.items())), results[NOW], st.container()
    colours = [*islice(cycle(PALETTE[1:]), len(results) - 1), PALETTE[0]]
    chart(distributions(results, colours), "scenarios", result)
    if change := compare(baseline, result) if len(results) > 1 else None:
        with above:
            _figures(change, result, name)
    with st.container():
        if change:
            has_held = np.allclose(baseline.costs.mac, result.costs.mac, rtol=TIED_COSTS, atol=0, equal_nan=True)
            held = " **No MAC differs.** They often hold over a wide range of directions." * has_held
            st.caption(said(f'Against "{name}": {describe_model(baseline)}.') + held)
    verdict(result)
    return change


def _figures(change: Change, result: Result, baseline: str) -> None:
    median, currency = result.summary["mac_median"], result.data.currency
    # To the cent, as the medians are, unless they are themselves under a dollar.
    moved = round(change.median_change, 2 if median >= 1 else 6)
    figures(
        (f"Median now, a {result.ton}", money(median, currency), None),
        (f'Change from "{baseline}"', "+" * (moved > 0) + money(moved, currency), None),
        ("Rank correlation", figure(change.rank_correlation, 3), "1 means that the plants keep their order."),
        ("Changed strategy", f"{change.changed_strategy} of {len(result.data)}", None),
    )


def _tables(change: Change, results: dict[str, Result], result: Result) -> None:
    st.subheader("Who moved most", anchor=False)
    moved = change.plants
    if choose(WhatIfPage, "only_changed", widget=st.toggle):
        moved = moved[moved["strategy"] != moved["baseline_strategy"]]
    table(moved, result, height=250)
    st.subheader("Scenarios", anchor=False)
    summary, plants = side_by_side(results)
    models, figures_only = summary["model"].tolist(), summary.drop(columns="model")
    table(figures_only.assign(description=models), result)
    with st.container(horizontal=True):
        download("Scenarios", "scenarios", figures_only, result, model=models)
        download("Each plant in each scenario", "scenario-plants", plants, result, model=describe_models(results))


def _keeping() -> None:
    """These come before any scenario is estimated, so that one which fails or is cancelled can still be removed."""
    scenarios, key = state().scenarios, f"scenario.name.{len(state().scenarios)}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        button("Pin as baseline", "pin", _pinned, type="primary", icon=":material/keep:")
        more = {"placeholder": "Name this scenario", "label_visibility": "collapsed", "width": 220, "max_chars": 40}
        st.text_input("Name", key=key, **more)  # type: ignore[call-overload]
        is_full = len(scenarios) >= _MOST_SCENARIOS
        button("Keep scenario", "keep", lambda state: _kept(state, st.session_state[key]), disabled=is_full)
        for name in scenarios:
            button(plain(f"Remove {name}"), f"remove.{name}", partial(_removed, name), icon=":material/close:")


def _pinned(state: State) -> State:
    return replace(state, scenarios={BASELINE: state.model, **_removed(BASELINE, state).scenarios})


def _kept(state: State, name: str) -> State:
    name = unique_name(name.strip() or "Scenario", [*state.scenarios, NOW, BASELINE])
    return replace(state, scenarios={**state.scenarios, name: state.model}).choosing(WhatIfPage, tables=True)


def _removed(name: str, state: State) -> State:
    return replace(state, scenarios={other: kept for other, kept in state.scenarios.items() if other != name})


def _others(now: Result) -> dict[str, Result]:
    """Until a scenario is kept, the same model in other directions."""
    kept = state().scenarios
    others: dict[str, Settings] = dict(kept) or other_directions(now.all_plants, now.settings)
    results = {}
    for name, settings in others.items():
        try:
            start = None if kept else said(f"Compare with: {name}")
            results[name] = result_for(comparable(settings, now.settings), start_if_slow=start)
        except MacqError as error:
            st.warning(said(f"{name} can't be estimated on these plants. {error.cause}"))
        except Halt:
            continue
    return results
