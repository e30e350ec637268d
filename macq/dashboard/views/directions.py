"""What if the direction were another: against a pinned baseline, and in every direction."""

from __future__ import annotations

from functools import partial

import streamlit as st

from macq.charts.what_if import SWEEP_MEASURES, distributions, sweep_map
from macq.costs.findings import describe_model
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.jobs import MOST_PLANTS_UNASKED, result_for, run
from macq.dashboard.sidebar import pick_direction
from macq.dashboard.text import plain
from macq.dashboard.visitor import visitor
from macq.dashboard.widgets import chart, download, figures, table
from macq.data.table import unique_name
from macq.errors import MacqError
from macq.execution.runner import Runner
from macq.studies.scenarios import comparable, compare, side_by_side
from macq.studies.sweep import Sweep, coarse_to_fine, why_a_line
from macq.wording import figure, money

BASELINE, NOW = "Baseline", "Now"
_MOST_SCENARIOS = 7


def explorer(result: Result) -> None:
    scenarios = visitor().scenarios
    st.markdown("Pin a baseline, then move the direction's sliders in the sidebar, or change anything else there.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button("Pin as baseline", type="primary", icon=":material/keep:", on_click=_pin, args=(result.settings,))
        st.text_input(
            "Name",
            key="scenario.name",
            placeholder="Name this scenario",
            label_visibility="collapsed",
            width=220,
            max_chars=40,
        )
        st.button("Keep scenario", on_click=_keep, args=(result.settings,), disabled=len(scenarios) >= _MOST_SCENARIOS)
    results = {**_kept_results(result), NOW: result}
    if len(results) > 1:
        name, baseline = next(iter(results.items()))
        change = compare(baseline, result)
        st.caption(plain(f"{name}: {describe_model(baseline)}."))
        figures(
            (
                f"Change in the median, a {result.ton}",
                "+" * (change.median_change > 0) + money(round(change.median_change, 9), result.data.currency),
                None,
            ),
            ("Rank correlation", figure(change.rank_correlation, 3), "1 means that the plants keep their order."),
            ("Changed strategy", f"{change.changed_strategy} of {len(result.data)} plants", None),
        )
    chart(distributions(results), "scenarios")
    if len(results) > 1:
        st.subheader("Who moved most", anchor=False)
        only_changed = st.toggle("Only plants that changed strategy")
        moved = change.plants
        table(moved[moved["strategy"] != moved["baseline_strategy"]] if only_changed else moved, result, height=250)
        st.subheader("Scenarios", anchor=False)
        summary, plants = side_by_side(results)
        table(summary.assign(model=summary.pop("model")), result)
        with st.container(horizontal=True):
            download("Scenarios", summary, "scenarios")
            download("Each plant in each scenario", plants, "scenario-plants")
    with st.container(horizontal=True):
        for name in scenarios:
            st.button(
                plain(f"Remove {name}"),
                key=f"remove.{name}",
                icon=":material/close:",
                on_click=partial(_remove, name),
            )


def _pin(settings: Settings) -> None:
    others = {name: kept for name, kept in visitor().scenarios.items() if name != BASELINE}
    visitor().scenarios = {BASELINE: settings, **others}


def _remove(name: str) -> None:
    visitor().scenarios.pop(name, None)


def _keep(settings: Settings) -> None:
    name = st.session_state["scenario.name"].strip() or "Scenario"
    visitor().scenarios[unique_name(name, [*visitor().scenarios, NOW, BASELINE])] = settings
    st.session_state["scenario.name"] = ""


def _kept_results(now: Result) -> dict[str, Result]:
    results = {}
    with st.container():
        for name, settings in visitor().scenarios.items():
            try:
                results[name] = result_for(comparable(settings, now.settings))
            except MacqError as error:
                st.warning(plain(f"{name} can't be estimated on these plants. {error.cause}"))
    return results


def every_direction(result: Result) -> None:
    shape = " ".join(why_a_line(result.settings.entry)) or "Each tile is a direction."
    st.markdown(f"The same model in every direction. {shape} **Click a point to use its direction.**")
    measure = st.radio(
        "Show",
        list(SWEEP_MEASURES),
        format_func=SWEEP_MEASURES.__getitem__,
        horizontal=True,
        help="Rank stability is the rank correlation of the MACs with those of your direction.",
    )
    place = st.empty()

    def work(runner: Runner) -> Sweep:
        for step, found in enumerate(coarse_to_fine(result, runner=runner)):
            with place:
                chart(sweep_map(found, result, measure), "sweep", key=f"sweep.draft{step}")
        return found

    start = None if len(result.all_plants) <= MOST_PLANTS_UNASKED else "Sweep all directions"
    found = run("Sweeping", (result.all_plants, result.settings), work, start=start)
    key = f"sweep.{hash(result.settings)}"  # a new key forgets the last click

    def use_clicked() -> None:
        for point in st.session_state[key].selection.points[:1]:
            if entries := point.get("customdata"):
                pick_direction(tuple(map(float, entries.values() if isinstance(entries, dict) else entries)))

    with place:
        chart(sweep_map(found, result, measure), "sweep", key=key, on_select=use_clicked, selection_mode="points")
    st.subheader("Do quantile estimates depend less on the direction?", anchor=False)
    st.markdown(f"The paper says that they do. {plain(found.conclusion)}")
    table(found.spreads, result)
    for error in filter(None, found.points["error"].unique()):
        st.warning(plain(error))
    download("Every direction", found.points, "sweep")
