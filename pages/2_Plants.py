"""Single plants: the cheapest and the dearest, each one's gap to best practice, and its productivity."""

import streamlit as st

from macq.dashboard.choices import PlantsPage
from macq.dashboard.context import titled_result, verdict
from macq.dashboard.controls import choose_view
from macq.dashboard.messages import worded
from macq.dashboard.shell import page
from macq.dashboard.views import performance, profiles
from macq.dashboard.visitor import state

VIEWS = {
    "costs": ("The cheapest and the dearest plants", profiles.cheapest_and_dearest),
    "ranked": ("The plants, from cheap to dear", profiles.ranked),
}
WITH_NO_MODEL = {
    "efficiency": ("How far is each plant from best practice?", performance.efficiency),
    "productivity": ("Did plants get better from year to year?", performance.productivity),
}


def show() -> None:
    context = st.container()
    view = choose_view(PlantsPage, without=[] if state().plants.is_panel else ["productivity"])
    if view in WITH_NO_MODEL:
        title, draw = WITH_NO_MODEL[view]
        context.title(worded(title), anchor=False)
        draw(context)
        return
    title, draw_result = VIEWS[view]
    with context:
        verdict(result := titled_result(title))
    draw_result(result)


if __name__ == "__main__":
    page("Plants", show)
