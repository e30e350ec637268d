"""Plants against best practice: their gaps and peers, and their productivity from year to year."""

from __future__ import annotations

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from macq.charts.performance import largest_gaps, yearly_changes
from macq.costs.findings import describe_plants
from macq.costs.result import Result
from macq.dashboard.choices import Focus, PlantsPage
from macq.dashboard.controls import choose
from macq.dashboard.display import chart, download, figures, plant_chart, table
from macq.dashboard.jobs import run
from macq.dashboard.messages import advice, said, worded
from macq.dashboard.text import plain
from macq.dashboard.views.frontiers import pick_plant
from macq.dashboard.visitor import state
from macq.export.columns import describe_performance
from macq.studies.best_practice import Unfitted
from macq.studies.efficiency import EFFICIENCY_OPTIONS, Efficiency, find_efficiency, in_percent
from macq.studies.productivity import Productivity, as_percentages, find_productivity
from macq.wording import amount


def efficiency(context: DeltaGenerator) -> None:
    choose(PlantsPage, "scale", widget=st.radio, horizontal=True)
    chosen, found = _efficiency()
    totals, titles = found.totals, chosen.data.titles
    figures(
        (f"{chosen.pollutant.name} above best practice, in {chosen.ton}s", amount(totals["emissions_gap"]), None),
        ("Of all emissions", in_percent(totals["share_of_emissions"]), None),
        ("At best practice", f"{totals['on_frontier']:,} of {totals['plants']:,} {chosen.data.row_noun}s", None),
    )
    _sentences(context, chosen, found, "technology, estimator, direction and returns")
    left, right = st.columns([3, 2], gap="medium")
    if totals["emissions_gap"]:
        with left:
            gaps = largest_gaps(chosen, found)
            plant_chart(gaps, "gaps", lambda state, plant: state.choosing(Focus, plant=titles[plant]))
    with right:
        peers(chosen, pick_plant(chosen, int(found.plants["emissions_gap"].argmax()), label=worded("Plant")))
    table(found.plants.dropna(axis="columns", how="all"), chosen, column_of=describe_performance)
    _download("Each plant's gaps", "efficiency", chosen, found)


def peers(result: Result, position: int) -> None:
    (chosen, found), title = _efficiency(), result.data.titles[position]
    lead = f"Under {chosen.settings.returns} returns, {title}"
    if not (own := found.plants.iloc[position])["distance"]:
        st.markdown(said(f"{lead} is best practice itself."))
        return
    gains = f"make {(share := in_percent(own['distance']))} more and emit {share} less"
    gap = f"{amount(own['emissions_gap'])} {result.ton}s of {result.pollutant.name}"
    st.markdown(said(f"{lead} would {gains} as a mix of these peers. That is a cut of {gap}."))
    table(found.peers.loc[[position], ["peer", "weight"]], result)


def productivity(context: DeltaGenerator) -> None:
    choose(PlantsPage, "scale", widget=st.radio, horizontal=True)
    chosen = _chosen()
    found = run("Comparing years", (chosen.all_plants, chosen.settings), lambda each: find_productivity(chosen, each))
    _sentences(context, chosen, found, "technology, estimator, direction, returns and years")
    if len(found.years):
        chart(yearly_changes(found), "productivity")
        table(as_percentages(found.plants), chosen, column_of=describe_performance)
        _download("Each plant's changes", "productivity", chosen, found)


def _chosen() -> Unfitted:
    return Unfitted.keeping(state().plants, state().model, EFFICIENCY_OPTIONS, state().of(PlantsPage).scale)


def _efficiency() -> tuple[Unfitted, Efficiency]:
    chosen = _chosen()
    return chosen, run(
        "Finding peers", (chosen.all_plants, chosen.settings), lambda each: find_efficiency(chosen, each)
    )


def _sentences(context: DeltaGenerator, chosen: Unfitted, found: Efficiency | Productivity, idle: str) -> None:
    context.caption(plain(f"{describe_plants(chosen)}. {found.model}. The sidebar's {idle} play no part."))
    st.markdown(f"{said(found.headline)} **{advice(found.notes[0])}**")
    st.caption(" ".join(map(advice, found.notes[1:])))


def _download(label: str, name: str, chosen: Unfitted, found: Efficiency | Productivity) -> None:
    notes = found.notes
    download(label, name, found.plants, chosen, model=found.model, assumptions=notes, column_of=describe_performance)
