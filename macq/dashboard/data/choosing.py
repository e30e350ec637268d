"""Where the plants come from: an upload, a saved study or a sample."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from macq.dashboard.controls import Then, button, register, select, show_refusal
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.in_use import Upload
from macq.dashboard.display import download
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import Change, state, visitor
from macq.data.samples import samples
from macq.errors import InputError
from macq.export.cleaned import template

_LABEL = "Upload a table of plants, or a saved study"
_FORMATS = "CSV, TSV, Excel, ods or Parquet, as the agency gives it. No other visitor sees it."


def choose_source() -> None:
    data, on_offer = state().data, {key: sample.title for key, sample in samples().items()}
    left, right = st.columns([3, 2])
    with left:
        uploader()
    with right:
        sample = data.draft.sample.key if data.draft and data.draft.sample and not data.is_lost else None
        select("Or pick a sample", "sample", sample, State.with_sample, on_offer, None if sample else "none")
        download("Template", "template", template())


def invitation() -> None:
    """For the first page. A file that needs more said of it goes on to the Data page."""
    data = state().data
    left, right = st.columns([5, 4], vertical_alignment="center")
    with left:
        if data.upload is None and data.plants.simulated:
            st.info("**This is a simulated sample,** and no real plant. Upload a table to see your own plants' costs.")
        else:
            st.markdown(plain(f"These plants are from {data.plants.source}. Upload another table at any time."))
    with right:
        uploader(lambda state: "Data" if state.data.is_pending else None, label_visibility="collapsed")


def uploader(then: Then | None = None, **options: Any) -> None:
    """Its × unloads the file. It forgets its files on a page switch, and a button then stands in for the ×.

    It holds several, since one that held a single file would report a replacement as a × first.
    """
    upload, before = state().data.upload, visitor().controls.get("upload")
    held: tuple[File, ...] = before.entered if before else ()
    has_it = any(file.upload == upload for file in held)
    held = held if has_it or (before and before.refusal) else ()

    def change(state: State, files: tuple[File, ...]) -> State:
        added = [file for file in files if file not in held]
        if len(added) > 1:
            raise InputError("Upload one table here. Join the others to it on the Data page.")
        if added:
            return state.with_upload(added[0].upload, added[0].content())
        return state.without_upload() if has_it and all(file.upload != upload for file in files) else state

    own = register(
        "upload", held, change, read=lambda files: tuple(filter(None, map(read_file, files or ()))), then=then
    )
    st.file_uploader(_LABEL, accept_multiple_files=True, key=own.key, help=_FORMATS, **options)
    show_refusal(own)
    if upload and not has_it:
        button(plain(f"Unload {upload.name}"), "unload", State.without_upload, icon=":material/close:", type="tertiary")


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
