"""Single plants: the cheapest and the dearest, each one's gap to best practice, and its productivity."""

import streamlit as st

from macq.dashboard.choices import PlantsPage
from macq.dashboard.context import described_result, verdict
from macq.dashboard.controls import choose_view
from macq.dashboard.messages import worded
from macq.dashboard.shell import page
from macq.dashboard.views import performance, profiles
from macq.dashboard.visitor import state

VIEWS = {
    "costs": ("The cheapest and the dearest plants", profiles.cheapest_and_dearest),
    "ranked": ("The plants, from cheap to dear", profiles.ranked),
    "efficiency": ("How far is each plant from best practice?", performance.efficiency),
    "productivity": ("Did plants get better from year to year?", performance.productivity),
}


def show() -> None:
    context = st.container()
    title, view = VIEWS[choose_view(PlantsPage, without=[] if state().plants.is_panel else ["productivity"])]
    with context:
        st.title(worded(title), anchor=False)
        if view in (performance.efficiency, performance.productivity):
            result = performance.described(over_years=view is performance.productivity)
        else:
            verdict(result := described_result())
    view(result)


if __name__ == "__main__":
    page("Plants", show)
