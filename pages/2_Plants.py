"""The cheapest and the dearest plant, and any other, against the fleet's mean."""

import pandas as pd
import streamlit as st

from macq.charts.costs import profiles
from macq.costs.profiles import profile
from macq.costs.result import Result
from macq.costs.summaries import extremes
from macq.dashboard.context import show_arithmetic, titled_result, verdict
from macq.dashboard.shell import page
from macq.dashboard.text import plain
from macq.dashboard.widgets import chart
from macq.data.table import quoted
from macq.wording import count, figure, money


def show() -> None:
    result = titled_result("The cheapest and the dearest plants")
    verdict(result)
    titles, shown = result.data.titles, {}
    *ends, other = st.columns(3, border=True)
    for column, role, tied in zip(ends, ("Lowest MAC", "Highest MAC"), extremes(result.costs.mac), strict=True):
        with column:
            if not len(tied):
                st.markdown(f"{role}: no plant has a price.")
                continue
            shown[role] = int(tied[0])
            st.markdown(f"{role}: **{plain(titles[tied[0]])}**")
            card(result, shown[role])
            if len(tied) > 1:
                others = quoted([titles[position] for position in tied[1:]], most=4)
                st.caption(plain(f"A tie with {count(len(tied) - 1, 'other plant')}: {others}."))
    with other:
        if picked := st.selectbox("Any other plant", sorted(titles), index=None, key="plants.picked"):
            shown["Picked"] = titles.index(picked)
            card(result, shown["Picked"])
    if not shown:
        return
    chart(profiles(result, shown), "profiles")
    st.dataframe(values(result, shown), hide_index=True)
    st.header("From multipliers to MAC", anchor=False)
    for role, position in shown.items():
        with st.expander(plain(f"{role}: {titles[position]}"), expanded=role == "Picked"):
            show_arithmetic(result, position)


def card(result: Result, position: int) -> None:
    own = result.plants.iloc[position]
    st.metric("MAC", plain(money(own["mac"], result.data.currency)), label_visibility="collapsed")
    st.caption(plain(f"a {result.ton}; strategy: {own['strategy']}; quantile band: {own['band']}."))


def values(result: Result, shown: dict[str, int]) -> pd.DataFrame:
    tables = {role: profile(result, position) for role, position in shown.items()}
    first = next(iter(tables.values()))
    numbers = {role: table["value"] for role, table in tables.items()} | {"Fleet mean": first["fleet_mean"]}
    return pd.DataFrame(
        {"Variable": first["variable"], "Unit": first["unit"]} | {k: v.map(figure) for k, v in numbers.items()}
    )


if __name__ == "__main__":
    page("Plants", show)
