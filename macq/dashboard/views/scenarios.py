"""Models that the visitor has kept by name, beside the one in the sidebar."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import cycle, islice

import streamlit as st

from macq.charts.style import PALETTE
from macq.charts.what_if import distributions
from macq.costs.findings import describe_model, describe_models
from macq.costs.result import Result
from macq.dashboard.choices import WhatIfPage
from macq.dashboard.controls import button, choose
from macq.dashboard.display import chart, download, figures, table
from macq.dashboard.jobs import Halt, result_for
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.undocumented import entered_in
from macq.dashboard.visitor import state
from macq.errors import MacqError
from macq.studies.scenarios import Change, comparable, compare, side_by_side
from macq.wording import figure, money, unique_name

NOW = "Now"
_MOST_SCENARIOS = 7


def scenarios(result: Result) -> None:
    """Each is set against the first that was kept."""
    _keeping()
    with st.container():
        results = {**_kept_results(result), NOW: result}
    if len(results) == 1:
        st.markdown("Keep this model under a name. Then change it in the sidebar, and see the two side by side.")
        return
    name, baseline = next(iter(results.items()))
    st.caption(plain(f'Against "{name}": {describe_model(baseline)}.'))
    _figures(change := compare(baseline, result), result)
    chart(distributions(results, [*islice(cycle(PALETTE[1:]), len(results) - 1), PALETTE[0]]), "scenarios", result)
    _tables(change, results, result)


def _figures(change: Change, result: Result) -> None:
    median, currency = result.summary["mac_median"], result.data.currency
    # To the cent, as the medians are, unless they are themselves under a dollar.
    moved = round(change.median_change, 2 if median >= 1 else 6)
    figures(
        (f"Median now, a {result.ton}", money(median, currency), None),
        ("Change in the median", ("+" if moved > 0 else "") + money(moved, currency), None),
        (
            "Rank correlation",
            figure(change.rank_correlation, 3),
            f"1 means that the {result.noun.plural} keep their order.",
        ),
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
        download("The scenarios", "scenarios", figures_only, result, model=models)
        download(
            f"Each {result.noun} in each scenario", "scenario-plants", plants, result, model=describe_models(results)
        )


def _keeping() -> None:
    """These come before any scenario is estimated, so that one which fails or is cancelled can still be removed."""
    kept = state().scenarios
    with st.container(horizontal=True):
        with st.form("scenario", clear_on_submit=True, border=False, width=360), st.container(horizontal=True):
            more = {"placeholder": "Name this model", "label_visibility": "collapsed", "max_chars": 40}
            st.text_input("Name", key="scenario.name", **more)  # type: ignore[call-overload]
            button(
                "Keep it", "keep", _kept, st.form_submit_button, type="primary", disabled=len(kept) >= _MOST_SCENARIOS
            )
        for name in kept:
            button(plain(f"Remove {name}"), f"remove.{name}", partial(_removed, name), icon=":material/close:")


def _kept(state: State) -> State:
    name = unique_name(entered_in("scenario.name").strip() or "Scenario", [*state.scenarios, NOW])
    return replace(state, scenarios={**state.scenarios, name: state.model})


def _removed(name: str, state: State) -> State:
    return replace(state, scenarios={other: kept for other, kept in state.scenarios.items() if other != name})


def _kept_results(now: Result) -> dict[str, Result]:
    results = {}
    for name, settings in state().scenarios.items():
        try:
            results[name] = result_for(comparable(settings, now.settings))
        except MacqError as error:
            st.warning(plain(f"{name} can't be estimated on these {state().plants.noun.plural}. {error.cause}"))
        except Halt:
            continue
    return results
