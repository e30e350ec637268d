"""What surrounds every page. Each page sets itself up, so that any can be the first one opened."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable
from functools import cache

import streamlit as st

from macq.costs import fits
from macq.dashboard.advice import advice
from macq.dashboard.jobs import Halt
from macq.dashboard.sidebar import model_sidebar
from macq.dashboard.text import plain
from macq.dashboard.visitor import url_parameters, visitor, write_url
from macq.errors import MacqError, memory_explained
from macq.execution.local import POOL
from macq.paths import SCHEDULER_VARIABLE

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
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 0.9rem 3.2rem 3rem; max-width: 1400px; }
[data-testid="stHeader"] { background: none; }
[data-testid="stHeader"], [data-testid="stHeader"] div { pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stSidebarHeader"] { height: 2rem; margin: 0; }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: 0.55rem; }
[data-testid="stHeadingWithActionElements"] h1 { padding: 0 0 0.5rem; }
/* A table's own export would let a plant's name run as a formula; macq's downloads don't. */
button[aria-label="Download as CSV"] { display: none; }
</style>"""


def page(name: str, show: Callable[[], None], *, has_model: bool = True) -> None:
    st.set_page_config(f"{name} · macq", "🏭", layout="wide")  # a Material icon here would be fetched from the web
    st.markdown(_STYLE, unsafe_allow_html=True)
    _start_server()
    links = st.container(horizontal=True, gap="xsmall")
    try:
        current = visitor()
        current.on_screen &= current.drawing if current.page == name else set()
        current.page, current.drawing = name, set()
        if has_model:
            _guarded(model_sidebar)
        write_url()
        with links:
            for title, path in PAGES.items():
                st.page_link(path, label=title, query_params=url_parameters())
        with st.container():
            while current.warnings:
                st.warning(plain(current.warnings.pop(0)))
        _guarded(show)
        write_url()
        current.on_screen = set(current.drawing)
    except Exception:
        logging.getLogger("macq").exception("The %s page failed", name)
        st.error("Something went wrong inside macq. Your data are safe; the server's log has the details.")


def _guarded(part: Callable[[], object]) -> None:
    try:
        with memory_explained():
            part()
    except MacqError as error:
        st.error(advice(error, page=visitor().page), icon=":material/error:")
    except Halt:
        pass


@cache
def _start_server() -> None:
    # Keyed on the numbers alone, so a visitor can only ever get what they would have computed themselves.
    fits.shared_cache = fits.FitCache()
    if not os.environ.get(SCHEDULER_VARIABLE):
        POOL.warm_up()
