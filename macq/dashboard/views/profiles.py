"""The cheapest and the dearest plant, and any other, against the fleet's mean."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from macq.charts.costs import profiles
from macq.costs.extremes import Extremes, why_unpinned
from macq.costs.findings import describe_extremes, ranking_caveat
from macq.costs.profiles import passed_over_table, profile
from macq.costs.result import Result
from macq.dashboard.choices import PlantsPage
from macq.dashboard.context import retail_caption
from macq.dashboard.controls import choose
from macq.dashboard.display import chart, download, download_file, plant_table
from macq.dashboard.messages import said, show_error, worded
from macq.dashboard.text import plain
from macq.dashboard.views.frontiers import frontier_pictures, pick_plant, show_arithmetic
from macq.dashboard.views.performance import peers
from macq.data.states import region_column
from macq.data.table import quoted
from macq.errors import MacqError
from macq.export.latex import plants_latex
from macq.wording import count, figure, money


def cheapest_and_dearest(result: Result) -> None:
    raw = choose(PlantsPage, "raw", widget=st.toggle)
    titles, shown, found = result.data.titles, {}, Extremes.of(result, raw=raw)
    *ends, other = st.columns(3, border=True)
    for column, role, tied in zip(ends, ("Lowest MAC", "Highest MAC"), (found.lowest, found.highest), strict=True):
        with column:
            if not len(tied):
                st.markdown(worded(f"{role}: no plant {'has a price' if raw else 'is pinned'}."))
                continue
            shown[role] = int(tied[0])
            st.markdown(f"{role}: **{plain(titles[tied[0]])}**")
            _card(result, shown[role])
            if len(tied) > 1:
                others = quoted([titles[position] for position in tied[1:]], most=4)
                st.caption(said(f"A tie with {count(len(tied) - 1, 'other plant')}: {others}."))
    with other:
        shown["Picked"] = picked = pick_plant(result)
        _card(result, picked)
    _ranking_caveat(result)
    st.header(said(f"{titles[picked]} and its frontiers"), anchor=False)
    frontier_pictures(result, picked)
    st.subheader("Against best practice", anchor=False)
    with st.container():
        try:
            peers(result, picked)
        except MacqError as error:  # the rest of the profile doesn't need best practice
            show_error(error)
    st.header(worded("Beside the fleet"), anchor=False)
    with st.container():
        if len(found.passed_over):
            _passed_over(result)
        if not len(found.lowest):
            st.markdown(said(describe_extremes(result)))
    chart(profiles(result, shown), "profiles", result)
    st.dataframe(_values(result, shown), hide_index=True)
    st.header("From multipliers to MAC", anchor=False)
    retail_caption(result)
    for role, position in shown.items():
        with st.expander(said(f"{role}: {titles[position]}"), expanded=role == "Picked"):
            show_arithmetic(result, position)


def ranked(result: Result) -> None:
    _ranking_caveat(result)
    plants, region = result.ranged_table.copy(), region_column(result.data)
    if region and region not in plants:
        plants.insert(1, region, result.data.label(region).to_numpy())
    plants = plants.sort_values("mac", kind="stable")
    shown = ["plant", region or "plant", "year", "group", "mac", "pinned", "mac_low", "mac_high", "strategy"]
    plant_table(plants.filter(list(dict.fromkeys(shown))), result)
    with st.container(horizontal=True):
        download("The list, with every column", "ranked", plants, result)
        download_file("For LaTeX", "ranked.tex", partial(plants_latex, result))


def _ranking_caveat(result: Result) -> None:
    with st.container():
        if caveat := ranking_caveat(result):
            st.warning(worded(caveat))


def _passed_over(result: Result) -> None:
    rows, currency = passed_over_table(result).to_dict("records"), result.data.currency
    with st.expander(worded(f"{count(len(rows), 'plant')} passed over, as the data don't pin their MACs down")):
        lines = (
            f"- **{plain(row['plant'])}, {said(money(row['mac'], currency))}.** {plain(row['reason'])}" for row in rows
        )
        st.container(height=300 if len(rows) > 8 else "content", border=False).markdown("\n".join(lines))


def _card(result: Result, position: int) -> None:
    own = result.plants.iloc[position]
    st.metric("MAC", said(money(own["mac"], result.data.currency)), label_visibility="collapsed")
    st.caption(said(f"a {result.ton}; strategy: {own['strategy']}; quantile band: {own['band'] or 'none'}."))
    if result.pins.unpinned[position]:
        st.caption(f":orange[**Not pinned.**] {said(why_unpinned(result, position))}")


def _values(result: Result, shown: dict[str, int]) -> pd.DataFrame:
    tables = {role: profile(result, position) for role, position in shown.items()}
    first = next(iter(tables.values()))
    numbers = {role: table["value"] for role, table in tables.items()} | {worded("Fleet mean"): first["fleet_mean"]}
    return pd.DataFrame(
        {"Variable": first["variable"], "Unit": first["unit"]} | {k: v.map(figure) for k, v in numbers.items()}
    )
