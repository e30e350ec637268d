"""The dashboard's entry, and its first page: what a ton costs, across what spread, and by which lever."""

import numpy as np
import pandas as pd
import streamlit as st

from macq.charts import costs
from macq.costs.findings import against_all_plants, describe_extremes, group_medians, main_strategy, mean_caveat
from macq.costs.result import Result
from macq.costs.summaries import COSTS, share_key, summarise
from macq.dashboard.context import retail_caveat, show_arithmetic, titled_result, verdict
from macq.dashboard.shell import page
from macq.dashboard.text import plain
from macq.dashboard.widgets import chart, download, figures, table
from macq.wording import money, percent

VIEWS = {"Histogram": costs.histogram, "Box": costs.box, "Cumulative": costs.cumulative}


def show() -> None:
    result = titled_result("What does it cost to cut one more ton?")
    headline(result)
    verdict(result)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "View", list(VIEWS), default="Histogram", required=True, label_visibility="collapsed"
        )
        everything = st.toggle("Zoom out to the farthest plant")
    st.caption("Each plant's cost is its marginal abatement cost (MAC). It is pinned if the data settle it closely.")
    chart(VIEWS[view](result, everything=everything), "costs")
    st.markdown(plain(describe_extremes(result)))

    st.header("The two levers", anchor=False)
    st.markdown(
        "A plant can cut a ton by making less, or by changing what it burns. Its MAC is the cheaper of the two."
    )
    left, right = st.columns([2, 1])
    with left:
        chart(costs.levers(result, everything=everything), "levers")
    with right:
        chart(costs.strategies(result), "strategies")
    table(averages(result), result)
    retail_caveat(result)

    st.header("Every plant", anchor=False)
    st.caption("Click a heading to sort. Tick a plant to see its arithmetic.")
    plants = result.plants
    plants.insert(list(plants).index("mac") + 1, "pinned", plants.pop("pinned"))
    picked = table(plants, result, on_select="rerun", selection_mode="single-row").selection.rows
    download("Download CSV", result.plants, "plants")
    for position in picked:
        st.subheader(plain(result.data.titles[position]), anchor=False)
        show_arithmetic(result, position)
    with st.expander("The frontiers"):
        table(result.frontiers, result)


def headline(result: Result) -> None:
    summary, lever = result.summary, main_strategy(result)
    median, mean, pinned, low, high = (
        money(summary[f"mac_{key}"], result.data.currency) for key in ("median", "mean", "mean_pinned", "p10", "p90")
    )
    figures(
        (
            f"Median, a {result.ton} of {result.pollutant.name}",
            median,
            "The marginal abatement cost (MAC) of the middle plant.",
        ),
        ("Mean", mean, f"Over the plants that have a price. {plain(mean_caveat(result))}"),
        ("Four plants in five", f"{low} – {high}", "From the 10th to the 90th percentile."),
        (f"Cheapest lever at {percent(summary[share_key(lever)])} of plants", lever.capitalize(), None),
        beneath={"Mean": f"{pinned} for pinned plants" if mean_caveat(result) else ""},
    )
    with st.container():
        if beside := f"{against_all_plants(result)} {group_medians(result)}".strip():
            st.markdown(plain(beside))


def averages(result: Result) -> pd.DataFrame:
    headings = {"mean": f"Mean ({result.unit})", "median": f"Median ({result.unit})", "priced": "Plants with a price"}
    whole, pinned = result.summary, summarise(result.costs, among=np.flatnonzero(result.pins.pinned))
    rows = [(name, cost, whole) for cost, name in COSTS.items()]
    rows.insert(1, ("MAC, pinned plants only", "mac", pinned))
    return pd.DataFrame(
        {"Cost": name} | {heading: summary[f"{cost}_{key}"] for key, heading in headings.items()}
        for name, cost, summary in rows
    )


if __name__ == "__main__":
    page("Costs", show)
