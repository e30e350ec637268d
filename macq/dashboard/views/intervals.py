"""Whether a difference between groups or years is more than noise."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from macq.charts.intervals import group_intervals
from macq.costs.result import Result
from macq.dashboard.choices import TrustPage
from macq.dashboard.controls import choose, choose_among
from macq.dashboard.display import chart, download, table
from macq.dashboard.jobs import run
from macq.dashboard.text import plain
from macq.studies.intervals import (
    MEASURES,
    MOST_GROUPS,
    describe_interval,
    estimate_halves,
    interval_notes,
    interval_table,
)


def intervals(result: Result) -> None:
    st.markdown(
        "How sure is the median, and is a difference between groups more than noise? macq estimates again on "
        f"random halves of the {result.noun.fleet}."
    )
    plants = result.data
    columns = [
        name for name in plants.label_names if 1 < plants.label(name).nunique() <= min(MOST_GROUPS, len(plants) / 4)
    ]
    with st.container(horizontal=True):
        by = choose_among(TrustPage, "by", columns, None, width=220) if columns else None
        measure = choose(TrustPage, "statistic", width=150)
        resamples, seed = (
            choose(TrustPage, name, widget=st.number_input, step=1, width=150) for name in ("resamples", "seed")
        )
    halves = run(
        "Resampling",
        (result.all_plants, result.settings, resamples, seed),
        lambda runner: estimate_halves(result, resamples, seed, runner),
        start="Find the intervals",
    )
    found = interval_table(result, halves, by)
    own, notes = found[found["measure"] == measure], interval_notes(result, halves, found)
    st.markdown(plain(describe_interval(result, own.iloc[0].to_dict())))
    if (own["minus"] != "").any():
        _difference(result, own)
    chart(group_intervals(result, own[own["minus"] == ""], MEASURES[measure]), "intervals")
    st.caption(plain(" ".join(notes)))
    table(own.drop(columns="measure").replace({"group": {"": "All"}}), result)
    download("Every interval", "intervals", found, result, assumptions=notes)


def _difference(result: Result, rows: pd.DataFrame) -> None:
    groups = rows["group"][rows["minus"] == ""].tolist()[1:]
    with st.container(horizontal=True):
        first = choose_among(TrustPage, "first", groups, groups[-1], width=220)
        others = [group for group in groups if group != first]
        second = choose_among(TrustPage, "second", others, others[0], width=220)
    row = rows[rows["group"].isin([first, second]) & rows["minus"].isin([first, second])].iloc[0].to_dict()
    if row["group"] != first:
        row |= {"group": first, "minus": second, "estimate": -row["estimate"], "low": -row["high"], "high": -row["low"]}
    st.markdown(f"**{plain(describe_interval(result, row))}**")
