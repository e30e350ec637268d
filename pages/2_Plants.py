"""The cheapest and the dearest plant, and any other, against the fleet's mean."""

import pandas as pd
import streamlit as st

from macq.charts.costs import profiles
from macq.costs.extremes import Extremes, why_unpinned
from macq.costs.findings import describe_extremes
from macq.costs.profiles import passed_over_table, profile
from macq.costs.result import Result
from macq.dashboard.choices import PlantsPage
from macq.dashboard.context import retail_caveat, titled_result, verdict
from macq.dashboard.controls import choose
from macq.dashboard.display import chart
from macq.dashboard.shell import page
from macq.dashboard.text import plain
from macq.dashboard.views.frontiers import frontier_pictures, pick_plant, show_arithmetic
from macq.data.table import quoted
from macq.wording import count, figure, money


def show() -> None:
    result = titled_result("The cheapest and the dearest plants")
    verdict(result)
    raw = choose(PlantsPage, "raw", widget=st.toggle)
    titles, shown, found = result.data.titles, {}, Extremes.of(result, raw=raw)
    *ends, other = st.columns(3, border=True)
    for column, role, tied in zip(ends, ("Lowest MAC", "Highest MAC"), (found.lowest, found.highest), strict=True):
        with column:
            if not len(tied):
                st.markdown(f"{role}: no plant {'has a price' if raw else 'is pinned'}.")
                continue
            shown[role] = int(tied[0])
            st.markdown(f"{role}: **{plain(titles[tied[0]])}**")
            card(result, shown[role])
            if len(tied) > 1:
                others = quoted([titles[position] for position in tied[1:]], most=4)
                st.caption(plain(f"A tie with {count(len(tied) - 1, 'other plant')}: {others}."))
    with other:
        shown["Picked"] = picked = pick_plant(result)
        card(result, picked)
    st.header(plain(f"{titles[picked]} and its frontiers"), anchor=False)
    frontier_pictures(result, picked)
    st.header("Beside the fleet", anchor=False)
    with st.container():
        if len(found.passed_over):
            passed_over(result)
        if not len(found.lowest):
            st.markdown(plain(describe_extremes(result)))
    chart(profiles(result, shown), "profiles", result)
    st.dataframe(values(result, shown), hide_index=True)
    st.header("From multipliers to MAC", anchor=False)
    retail_caveat(result)
    for role, position in shown.items():
        with st.expander(plain(f"{role}: {titles[position]}"), expanded=role == "Picked"):
            show_arithmetic(result, position)


def passed_over(result: Result) -> None:
    rows, currency = passed_over_table(result).to_dict("records"), result.data.currency
    with st.expander(f"{count(len(rows), 'plant')} passed over, as the data don't pin their MACs down"):
        lines = (
            f"- **{plain(row['plant'])}, {plain(money(row['mac'], currency))}.** {plain(row['reason'])}" for row in rows
        )
        st.container(height=300 if len(rows) > 8 else "content", border=False).markdown("\n".join(lines))


def card(result: Result, position: int) -> None:
    own = result.plants.iloc[position]
    st.metric("MAC", plain(money(own["mac"], result.data.currency)), label_visibility="collapsed")
    st.caption(plain(f"a {result.ton}; strategy: {own['strategy']}; quantile band: {own['band'] or 'none'}."))
    if result.pins.unpinned[position]:
        st.caption(f":orange[**Not pinned.**] {plain(why_unpinned(result, position))}")


def values(result: Result, shown: dict[str, int]) -> pd.DataFrame:
    tables = {role: profile(result, position) for role, position in shown.items()}
    first = next(iter(tables.values()))
    numbers = {role: table["value"] for role, table in tables.items()} | {"Fleet mean": first["fleet_mean"]}
    return pd.DataFrame(
        {"Variable": first["variable"], "Unit": first["unit"]} | {k: v.map(figure) for k, v in numbers.items()}
    )


if __name__ == "__main__":
    page("Plants", show)
