"""A lesson in six steps, sized for a projector."""

import streamlit as st

from macq.dashboard.shell import page
from macq.dashboard.views.classroom import STEPS, class_fleet
from macq.dashboard.widgets import chart, choose_view


def show() -> None:
    st.title("Where a MAC comes from", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        step = choose_view("classroom", STEPS, "step")
        plants = class_fleet()
    picture, words = st.columns([5, 3], gap="medium")
    with words:
        figure = step(plants)
    with picture:
        chart(figure, "lesson")
    st.caption("These plants are simulated. Steps 1 to 4 set fuel aside, so that the frontier can be drawn.")


if __name__ == "__main__":
    page("Classroom", show, has_model=False)
