"""What surrounds every page. Each page sets itself up, so that any can be the first one opened."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path

import streamlit as st

from macq.dashboard.ahead import fit_ahead
from macq.dashboard.direction import steps_away
from macq.dashboard.jobs import Halt
from macq.dashboard.messages import show_error
from macq.dashboard.navigation import arrive, link, links
from macq.dashboard.sidebar import model_sidebar
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.turns import LINE
from macq.errors import LostWorkError, MacqError, memory_explained
from macq.execution import sharing
from macq.execution.local import POOL
from macq.paths import SCHEDULER_VARIABLE

_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


def page(
    name: str, show: Callable[[], None], *, has_model: bool = True, has_direction: Callable[[], bool] = lambda: False
) -> None:
    """A page that `has_direction` places those controls itself."""
    try:
        with LINE.joined(is_first_page="visitor" not in st.session_state):
            current = arrive(name)
            st.set_page_config(f"{name} · macq", "🏭", layout="wide")  # a Material icon would be fetched from the web
            st.markdown(f"<style>{_STYLE}</style>", unsafe_allow_html=True)
            _start_server()
            links()
            if has_model:
                _guarded(lambda: model_sidebar(with_direction=not has_direction()))
            with st.container():
                _notices(current.state, about_data=has_model)
            _guarded(show)
            current.controls = {name: each for name, each in current.controls.items() if name in current.drawn}
            if has_model and (steps := steps_away(current.state)):
                fit_ahead(current.state.plants, steps)
    except Exception:
        logging.getLogger("macq").exception("The %s page failed", name)
        st.error("Something went wrong inside macq. Your data are safe; the server's log has the details.")


def _notices(state: State, *, about_data: bool) -> None:
    data = state.data
    for notice in state.notices:
        st.warning(plain(notice))
    if data.is_lost:
        st.warning(
            "Your uploaded file and your edits to it are not here. A reload or a restart of the server loses them, "
            "and a link doesn't carry them. Your settings are kept, so upload it again. Until then, these are "
            "simulated plants.",
            icon=":material/warning:",
        )
    if about_data and data.is_pending and data.draft:
        pending = (
            f"Your work on {data.draft.title} is not applied yet. These figures are for the data as they were before."
        )
        st.warning(plain(pending), icon=":material/pending:")
        link("Data", "See why, and finish or undo it", icon=":material/arrow_forward:")


def _guarded(part: Callable[[], object]) -> None:
    try:
        with memory_explained():
            part()
    except MacqError as error:
        show_error(error)
        if isinstance(error, LostWorkError) or error.setting == "scheduler":
            st.button("Try again", type="primary")
    except Halt:
        pass


@cache
def _start_server() -> None:
    # Keyed on the numbers alone, so a visitor can only ever get what they would have computed themselves.
    sharing.memory = sharing.Memory()
    if not os.environ.get(SCHEDULER_VARIABLE):
        POOL.warm_up()
