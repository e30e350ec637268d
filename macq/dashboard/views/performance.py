"""Plants against best practice: their gaps and peers, and their productivity from year to year."""

from __future__ import annotations

import streamlit as st

from macq.charts.performance import largest_gaps, yearly_changes
from macq.costs.result import Result
from macq.dashboard.choices import Focus
from macq.dashboard.context import data_warnings, model_caption
from macq.dashboard.display import chart, download, figures, plant_chart, table
from macq.dashboard.jobs import result_for, run
from macq.dashboard.messages import said, worded
from macq.dashboard.views.frontiers import pick_plant
from macq.dashboard.visitor import state
from macq.export.columns import describe_productivity
from macq.studies.efficiency import Efficiency, find_efficiency, without_grid
from macq.studies.productivity import find_productivity, pooled_full_frontier
from macq.wording import amount, figure, percent


def described(*, over_years: bool) -> Result:
    model = state().model
    result = result_for(pooled_full_frontier(model) if over_years else without_grid(model))
    model_caption(result)
    data_warnings(result)
    return result


def efficiency(result: Result) -> None:
    found = _efficiency(result)
    totals, titles = found.totals, result.data.titles
    if totals["plants"]:
        figures(
            (
                f"{result.pollutant.name} that best practice would save, in {result.ton}s",
                amount(totals["emissions_gap"]),
                None,
            ),
            ("Of all emissions", percent(totals["share_of_emissions"]), None),
            ("On the frontier", f"{totals['on_frontier']:,} of {totals['plants']:,} {result.data.row_noun}s", None),
        )
    st.markdown(f"{said(found.headline)} **{said(found.notes[0])}**")
    st.caption(said(" ".join(found.notes[1:])))
    if not totals["plants"]:
        return
    left, right = st.columns([3, 2], gap="medium")
    with left:
        plant_chart(
            largest_gaps(result, found), "gaps", lambda state, plant: state.choosing(Focus, plant=titles[plant])
        )
    with right:
        peers(result, pick_plant(result, int(found.plants["distance"].argmax()), label=worded("Plant")))
    shown = found.plants.dropna(axis="columns", how="all")
    table(shown if len(found.peers) else shown.drop(columns="peers"), result)
    download("Each plant's gaps", "efficiency", found.plants, result, assumptions=found.notes)


def peers(result: Result, position: int) -> None:
    found, title = _efficiency(result), result.data.titles[position]
    own, its_peers = found.plants.iloc[position], found.peers[found.peers.index == position]
    if not own["distance"] >= 0:
        st.markdown(said(f"{title} has no distance from a frontier."))
    elif own["distance"] == 0:
        st.markdown(said(f"{title} is on the full frontier: it is best practice itself."))
    else:
        gap = f"{amount(own['emissions_gap'])} {result.ton}s less of {result.pollutant.name}"
        lead = f"At best practice, {title} would emit {gap}. Its distance is {figure(own['distance'], 3)}."
        st.markdown(said(lead + " It is measured against a mix of these peers." * bool(len(its_peers))))
        if len(its_peers):
            table(its_peers if its_peers["for"].nunique() > 1 else its_peers.drop(columns="for"), result)


def productivity(result: Result) -> None:
    key = (result.all_plants, result.settings)
    found = run("Comparing years", key, lambda runner: find_productivity(result, runner))
    st.markdown(said(found.headline))
    st.caption(said(" ".join(found.notes)))
    if len(found.years):
        chart(yearly_changes(found), "productivity")
        table(found.plants, result, column_of=describe_productivity)
        label, notes = "Each plant's changes", found.notes
        download(label, "productivity", found.plants, result, assumptions=notes, column_of=describe_productivity)


def _efficiency(result: Result) -> Efficiency:
    return run("Finding peers", (result.all_plants, result.settings), lambda runner: find_efficiency(result, runner))
