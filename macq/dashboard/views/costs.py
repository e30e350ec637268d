"""The first page's figures and its main chart."""

from __future__ import annotations

import numpy as np
import pandas as pd
import streamlit as st

from macq.charts import costs, patterns
from macq.costs.findings import against_all_plants, group_medians, main_strategy, mean_caveat
from macq.costs.result import Result
from macq.costs.summaries import COSTS, share_key, summarise
from macq.dashboard.choices import CostsPage
from macq.dashboard.controls import choose, choose_among, choose_view
from macq.dashboard.display import chart, figures
from macq.dashboard.messages import said, worded
from macq.studies.patterns import by_state, columns_of, groupings
from macq.wording import money, percent


def headline(result: Result) -> None:
    summary, lever = result.summary, main_strategy(result)
    median, mean, pinned, low, high = (
        money(summary[f"mac_{key}"], result.data.currency) for key in ("median", "mean", "mean_pinned", "p10", "p90")
    )
    title = f"Median, a {result.ton} of {result.pollutant.name}"
    unpriced = int(summary["plants"] - summary["mac_priced"])
    figures(
        (title, median, "The marginal abatement cost (MAC), or shadow price, of the middle plant."),
        ("Mean", mean, f"Over the plants that have a price. {said(mean_caveat(result))}"),
        ("Four plants in five", f"{low} – {high}", "From the 10th to the 90th percentile."),
        (f"Cheapest lever at {percent(summary[share_key(lever)])} of plants", lever.capitalize(), None),
        beneath={
            title: f"without {unpriced:,} that have no price" if unpriced else "",
            "Mean": f"{pinned} where the data settle it" if mean_caveat(result) else "",
        },
    )
    with st.container():
        if beside := f"{against_all_plants(result)} {group_medians(result)}".strip():
            st.markdown(said(beside))


def main_chart(result: Result) -> None:
    states = by_state(result)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = choose_view(CostsPage, without=["map"] if states is None else [])
        everything = choose(CostsPage, "zoom_out", widget=st.toggle)
    with st.container():
        if view == "histogram":
            chart(costs.histogram(result, everything=everything), "costs")
        elif view == "map" and states is not None:
            chart(patterns.state_tiles(result, states), "states")
        elif view == "against":
            with st.container(horizontal=True):
                column, groups = _one_of("against", columns_of(result)), _one_of("colour", groupings(result))
            chart(patterns.against(result, column, groups, everything=everything), "against", result)
        else:
            draw = costs.box if view == "box" else costs.cumulative
            chart(draw(result, everything=everything), view, result)


def averages(result: Result) -> pd.DataFrame:
    headings = {
        "mean": f"Mean ({result.unit})",
        "median": f"Median ({result.unit})",
        "priced": worded(f"{result.data.row_noun.capitalize()}s with a price"),
    }
    whole, pinned = result.summary, summarise(result.costs, among=np.flatnonzero(result.pins.pinned))
    rows = [(name, cost, whole) for cost, name in COSTS.items() if f"{cost}_mean" in whole]
    rows.insert(1, (worded("MAC, pinned plants only"), "mac", pinned))
    return pd.DataFrame(
        {"Cost": name} | {heading: summary[f"{cost}_{key}"] for key, heading in headings.items()}
        for name, cost, summary in rows
    )


def _one_of(field: str, columns: dict[str, pd.Series]) -> pd.Series:
    return columns[choose_among(CostsPage, field, list(columns), next(iter(columns)), width=280)]
