"""The pages, the links between them, and the address bar."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from macq.dashboard.address import address_of, moved_to, opened_at
from macq.dashboard.messages import worded
from macq.dashboard.visitor import Visitor, state, visitor

PAGES = {
    "Costs": "app.py",
    "Data": "pages/1_Data.py",
    "Plants": "pages/2_Plants.py",
    "What if": "pages/3_What_if.py",
    "Trust": "pages/4_Trust.py",
    "Policy": "pages/5_Policy.py",
    "Report": "pages/6_Report.py",
    "Classroom": "pages/7_Classroom.py",
    "Simulation": "pages/8_Simulation.py",
}
_SCRIPT = Path(__file__).with_name("clicks.js").read_text(encoding="utf-8")


def arrive(page: str) -> Visitor:
    """Brings the state up to date. Only a first visit, Back and Forward read the address: any other may be stale."""
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = Visitor(opened_at(st.query_params.to_dict(), page))
    current = visitor()
    current.take_changes()
    if getattr(get_script_run_ctx(), "is_history_navigation", False):
        current.become(moved_to(replace(current.state, notices=()), st.query_params.to_dict(), page))
    if current.page != page:
        current.controls.clear()
    current.page, current.drawn = page, set()
    if st.query_params.to_dict() != (address := address_of(current.state, page)):
        st.query_params.from_dict(address)
    return current


def link(page: str, label: str | None = None, **options: Any) -> None:
    st.page_link(PAGES[page], label=worded(label or page), query_params=address_of(state(), page), **options)


def links() -> None:
    """With what clicks.js needs. It also follows a link for the server, as `st.switch_page` would spoil Back."""
    current = visitor()

    def catch_up() -> None:
        current.times_caught_up += 1

    with st.container(horizontal=True, gap="xsmall"):
        for page in PAGES:
            link(page)
    with st.container(key="unseen"):
        st.button("Catch up", key="catch-up", on_click=catch_up)
        st.html(f'<i data-visitor="{current.token}" data-caught-up="{current.times_caught_up}"></i>')
        st.html(f"<script>{_SCRIPT}</script>", unsafe_allow_javascript=True)
        _rerun_on_reconnecting()
        if current.destination not in (None, current.page):
            label = worded(current.destination or "")
            st.html(f'<script>macqFollow("{label}")</script>', unsafe_allow_javascript=True)
        current.destination = None


@st.fragment(run_every=24 * 3600)
def _rerun_on_reconnecting() -> None:
    """When its server is back, a page reruns only if it has a timer. Others stay on show with nothing behind them."""
