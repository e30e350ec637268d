"""Where the plants come from: an upload, a saved study or a sample."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.controls import Then, button, register, select, show_refusal
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.in_use import Upload
from macq.dashboard.display import download
from macq.dashboard.messages import said, worded
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import Change, state, visitor
from macq.data.agencies import fetching
from macq.data.agencies.catalogue import DOWNLOADS
from macq.data.reader import make_recipe
from macq.data.samples import samples
from macq.errors import InputError, MacqError
from macq.export.cleaned import template

_LABEL = "Upload a table of plants, several agencies' files at once, or a saved study"
_FORMATS = "CSV or other text, Excel, ods, Parquet or Stata, as the agency gives it. No other visitor sees it."
_ENCODINGS = {
    "gbk": "Chinese (GBK)",
    "big5": "Chinese (Big5)",
    "shift_jis": "Japanese (Shift JIS)",
    "cp949": "Korean (Windows-949)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1252": "Western (Windows-1252)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "mac_roman": "Western (Mac)",
    "utf-8": "UTF-8",
}
_DOWNLOADS = {
    f"{key} {year}": f"{each.name}, {year}" for key, each in DOWNLOADS.items() for year in reversed(each.years)
}


def choose_source() -> None:
    data, on_offer = state().data, {key: sample.title for key, sample in samples().items()}
    left, right = st.columns([3, 2])
    with left:
        uploader()
    with right:
        sample = data.draft.sample.key if data.draft and data.draft.sample and not data.is_lost else None
        select("Or pick a sample", "sample", sample, State.with_sample, on_offer, None if sample else "none")
        with st.container(horizontal=True):
            download("Template", "template", template())
            with st.popover("Real US plants", icon=":material/cloud_download:"):
                _real_plants()


def _real_plants() -> None:
    def fetch(state: State) -> State:
        path = fetching.fetch(*st.session_state["download"].split())
        return state.with_uploads({Upload(path.name, path.name): path.read_bytes()})

    st.selectbox("Table", list(_DOWNLOADS), format_func=_DOWNLOADS.__getitem__, key="download", width=420)
    st.caption("macq downloads it from the agency, once, and sends nothing of yours.")
    button("Download and open", "fetch", fetch, type="primary")


def invitation() -> None:
    """For the first page. A file that needs more said of it goes on to the Data page."""
    data = state().data
    left, right = st.columns([5, 4], vertical_alignment="center")
    with left:
        if not data.uploads and data.plants.simulated:
            st.info(
                worded(
                    "**This is a simulated sample,** and no real plant. Upload a table to see your own plants' costs."
                )
            )
        else:
            st.markdown(said(f"These plants are from {data.plants.source}. Upload another table at any time."))
    with right:
        uploader(lambda state: "Data" if state.data.is_pending else None, label_visibility="collapsed")


def uploader(then: Then | None = None, **options: Any) -> None:
    """A file's × unloads it. It forgets its files on a page switch, and a button then stands in for the ×."""
    uploads, before = state().data.uploads, visitor().controls.get("upload")
    held: tuple[File, ...] = before.entered if before else ()
    has_them = any(file.upload in uploads for file in held)
    held = held if has_them or (before and before.refusal) else ()

    def change(state: State, files: tuple[File, ...]) -> State:
        if added := [file for file in files if file not in held]:
            return state.with_uploads({file.upload: file.content() for file in added})
        return state.without_uploads([file.upload for file in held if file not in files])

    own = register(
        "upload", held, change, read=lambda files: tuple(filter(None, map(read_file, files or ()))), then=then
    )
    st.file_uploader(_LABEL, accept_multiple_files=True, key=own.key, help=_FORMATS, **options)
    show_refusal(own)
    if own.refusal and own.refusal.setting == "encoding":
        _name_the_encoding([file for file in own.entered if file.upload not in uploads], own.refusal, then)
    if uploads and not has_them:
        label = f"Unload {', '.join(upload.name for upload in uploads)}"
        button(plain(label), "unload", State.without_uploads, icon=":material/close:", type="tertiary")


def _name_the_encoding(files: list[File], refusal: MacqError, then: Then | None) -> None:
    def change(state: State, name: str | None) -> State:
        try:
            return state.with_uploads(
                {file.upload: file.content() for file in files}, make_recipe(encoding=name).encoding
            )
        except InputError as error:  # the question stays open
            visitor().controls["upload"].refusal = error if error.setting == "encoding" else refusal
            if error.setting == "encoding":
                return state
            raise

    encoding_control("upload.encoding", None, change)
    visitor().controls["upload.encoding"].then = then


def encoding_control(name: str, value: str | None, change: Change) -> None:
    unset = "UTF-8, UTF-16 or Windows-1252"
    select(reading_label("encoding"), name, value, change, _ENCODINGS, unset, accept_new_options=True)


@dataclass(frozen=True)
class File:
    upload: Upload
    content: Callable[[], bytes] = field(compare=False)


def read_file(held: Any) -> File | None:
    return File(Upload(held.file_id, held.name), held.getvalue) if hasattr(held, "getvalue") else None


def editing(what: str, edit: Callable[[Draft, Any], Draft]) -> Change:
    """A control's change to the draft. `what` is its name for Undo."""
    return lambda state, entered: state.editing(what, lambda draft: edit(draft, entered))


def edit_button(label: str, name: str, what: str, edit: Callable[[Draft], Draft], **options: Any) -> None:
    button(plain(label), name, lambda state: state.editing(what, edit), **options)


def undo_buttons() -> None:
    data, history = state().data, state().history
    if history:
        button(plain(f"Undo {history[-1].what}"), "undo", State.undone, icon=":material/undo:")
    if data.is_pending:
        button(plain(f"Back to {data.plants.source}, as in use"), "discard", State.without_pending)
