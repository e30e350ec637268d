"""Where the plants come from: an upload, a saved study or a sample."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from macq.dashboard.advice import advice
from macq.dashboard.data.draft import Draft
from macq.dashboard.visitor import visitor
from macq.dashboard.widgets import control, download
from macq.data.files.source import Source, load
from macq.data.recipe import Recipe
from macq.data.samples import samples
from macq.errors import InputError
from macq.export.cleaned import template
from macq.export.study import read_study


def choose_source() -> Draft | None:
    """The file being worked on; None for a saved study, whose data are already read."""
    current, on_offer = visitor(), samples()
    if current.draft is None and current.sample in on_offer:
        _open_sample(current.sample)
    left, right = st.columns([3, 2])
    left.file_uploader(
        "Upload a table of plants, or a saved study",
        key="upload",
        on_change=kept_on_error(_open_upload),
        help="CSV, TSV, Excel, ods or Parquet, as the agency gives it. No other visitor sees it.",
    )
    with right:
        control(
            st.selectbox,
            "Or pick a sample",
            "sample",
            current.draft.sample if current.draft else None,
            kept_on_error(_open_sample),
            options=list(on_offer),
            format_func=lambda key: on_offer[key].title,
            index=None,
        )
        download("Template", template(), "template")
    if problem := st.session_state.pop("data.problem", None):
        st.error(f"{advice(problem, page='Data')} The data that you had before stay in use.", icon=":material/error:")
    return current.draft


def kept_on_error(change: Callable[..., None]) -> Callable[..., None]:
    """A callback whose failure is shown on the page, and changes nothing."""

    def callback(*arguments: Any) -> None:
        try:
            change(*arguments)
        except InputError as error:
            st.session_state["data.problem"] = error.cause

    return callback


def _open_upload() -> None:
    if upload := st.session_state["upload"]:
        source = Source(upload.name, upload.getvalue())
        if source.is_study:
            visitor().open(read_study(source))
        else:
            visitor().draft = Draft.of(source)


def _open_sample(key: str | None) -> None:
    if sample := samples().get(key or ""):
        visitor().draft = Draft.of(load(sample.path), Recipe(columns=sample.columns), sample=key, title=sample.title)
