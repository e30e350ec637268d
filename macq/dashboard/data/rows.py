"""Controls that shape a file's rows: filters, sums and joins."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.data.choosing import kept_on_error
from macq.dashboard.data.draft import Draft
from macq.dashboard.text import plain
from macq.dashboard.widgets import control
from macq.data.files.opening import open_table
from macq.data.files.source import Source
from macq.data.filters import Filter
from macq.data.recipe import Join
from macq.data.table import Table

_TESTS = {"=": "is", "!=": "is not", ">=": "is at least", "<=": "is at most"}
_MOST_VALUES = 3000


def filters(draft: Draft, table: Table) -> None:
    recipe = draft.recipe
    for condition in recipe.filters:
        rest = tuple(other for other in recipe.filters if other is not condition)
        st.button(
            plain(condition),
            key=draft.key(f"drop.{condition}"),
            icon=":material/close:",
            help="Remove this filter",
            on_click=partial(draft.change, filters=rest),
        )
    first, second, third, last = st.columns([3, 2, 3, 1.5], vertical_alignment="bottom")
    key = draft.key(f"filter{len(recipe.filters)}")
    header = first.selectbox(
        reading_label("where"), table.headers, index=None, key=f"{key}.header", placeholder="a column"
    )
    test = second.selectbox(
        "Test", list(_TESTS), format_func=_TESTS.__getitem__, key=f"{key}.test", label_visibility="hidden"
    )
    if test in ("=", "!="):
        whole = draft.table if header in draft.table.headers else table
        present = sorted(whole.words(header).unique()[:_MOST_VALUES]) if header else []
        values = third.multiselect(
            "Values", present, key=f"{key}.{header}", accept_new_options=len(present) == _MOST_VALUES
        )
    else:
        limit = third.number_input("Limit, in the column's unit", value=None, key=f"{key}.limit", format="%g")
        values = [] if limit is None else [f"{limit:.15g}"]
    added = Filter(header or "", test, tuple(values))
    last.button(
        "Add filter",
        disabled=not (header and values) or added in recipe.filters,
        on_click=partial(draft.change, filters=(*recipe.filters, added)),
    )


def sums(draft: Draft, table: Table) -> None:
    left, right = st.columns(2)
    with left:
        control(
            st.selectbox,
            reading_label("group_by"),
            draft.key("group_by"),
            next(iter(draft.recipe.group_by), None),
            lambda header: draft.change(group_by=(header,) if header else ()),
            options=table.headers,
            index=None,
            placeholder="each row is a plant",
            help="For a file with a row for each unit or fuel. Prices become weighted means.",
        )
    with right:
        if draft.recipe.group_by:
            control(
                st.multiselect,
                reading_label("always_sum"),
                draft.key("always_sum"),
                list(draft.recipe.always_sum),
                lambda headers: draft.change(always_sum=tuple(headers)),
                options=table.headers,
                help="A value that is the same in all of a plant's rows is otherwise taken once.",
            )


def joins(draft: Draft) -> None:
    for position, join in enumerate(draft.recipe.joins):
        _join(draft, position, join)
    key = draft.key(f"join.upload{st.session_state.get('joins.added', 0)}")

    def add() -> None:
        if upload := st.session_state[key]:
            source = Source(upload.name, upload.getvalue())
            st.session_state["joins.added"] = st.session_state.get("joins.added", 0) + 1
            other = open_table(source)
            draft.others[source] = other.headers, other.sheet, other.sheets
            draft.change(joins=(*draft.recipe.joins, Join(source)))

    st.file_uploader("Join a second table, for prices, hours or capacity", key=key, on_change=kept_on_error(add))


def _join(draft: Draft, position: int, join: Join) -> None:
    source = join.source
    assert isinstance(source, Source)
    headers, sheet, sheets = draft.others[source]
    own, _, other = (join.key or "").partition("=")

    def put(*changed: Join) -> None:
        draft.change(joins=(*draft.recipe.joins[:position], *changed, *draft.recipe.joins[position + 1 :]))

    def match(own: str | None, other: str | None) -> None:
        put(replace(join, key=f"{own}={other}" if own and other else own))

    def open_sheet(name: str) -> None:
        draft.others[source] = open_table(source, name).headers, name, sheets
        put(Join(source, sheet=name))

    key = draft.key(f"join.{id(source)}")
    name, first, second, third = st.columns(4, vertical_alignment="bottom")
    name.button(plain(source.name), key=key, icon=":material/close:", help="Remove this table", on_click=put)
    guess = {"index": None, "placeholder": "macq's guess"}
    with first:
        control(
            st.selectbox,
            reading_label("join_key"),
            f"{key}.own",
            own or None,
            lambda h: match(h, other),
            options=draft.table.headers,
            **guess,
        )
    with second:
        control(
            st.selectbox,
            "with its column",
            f"{key}.other",
            other or None,
            partial(match, own),
            options=headers,
            disabled=not own,
            **guess,
        )
    with third:
        if len(sheets) > 1:
            control(st.selectbox, "on its sheet", f"{key}.sheet", sheet, kept_on_error(open_sheet), options=sheets)
