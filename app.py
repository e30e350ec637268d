"""The dashboard's entry, and its first page: what a ton costs, across what spread, and by which lever."""

import streamlit as st

from macq.charts import costs
from macq.costs.findings import describe_extremes, describe_levers
from macq.dashboard.choices import CostsPage
from macq.dashboard.context import retail_caption, titled_result, verdict
from macq.dashboard.data.choosing import invitation
from macq.dashboard.display import chart, download, plant_table, table
from macq.dashboard.messages import said, worded
from macq.dashboard.shell import page
from macq.dashboard.views.costs import averages, headline, main_chart
from macq.dashboard.visitor import state


def show() -> None:
    invitation()
    result = titled_result("What does it cost to cut one more ton?")
    headline(result)
    verdict(result)
    main_chart(result)
    st.caption(
        worded(
            "A plant's marginal abatement cost (MAC), or shadow price, is the value of what it gives up to emit one "
            "ton less. It is pinned if the data settle it closely. Click a plant's dot to open its profile."
        )
    )
    st.markdown(said(describe_extremes(result)))

    st.header("The two levers" if len(result.costs.levers) == 2 else "The levers", anchor=False)
    st.markdown(worded(describe_levers(result)))
    left, right = st.columns([2, 1])
    with left:
        chart(costs.levers(result, everything=state().of(CostsPage).zoom_out), "levers", result)
    with right:
        chart(costs.strategies(result), "strategies")
    table(averages(result), result)
    retail_caption(result)

    st.header(worded("Every plant"), anchor=False)
    st.caption(worded("Click a heading to sort. Tick a plant to open its profile."))
    plants = result.plants.reset_index(drop=True)
    plants.insert(list(plants).index("mac") + 1, "pinned", plants.pop("pinned"))
    plant_table(plants, result)
    download("Download CSV", "plants", result.plants, result)
    with st.expander("The frontiers"):
        table(result.frontiers, result)


if __name__ == "__main__":
    page("Costs", show)
