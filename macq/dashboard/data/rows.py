"""Controls that shape a file's rows: its sheet, filters, sums and joins."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakKeyDictionary

import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.controls import control, register, select, show_refusal
from macq.dashboard.data import edits
from macq.dashboard.data.choosing import File, edit_button, editing, read_file
from macq.dashboard.data.draft import Draft
from macq.dashboard.messages import advice
from macq.data.files.opening import open_table
from macq.data.files.source import Source, load
from macq.data.filters import Filter
from macq.data.joins import unused_prices
from macq.data.recipe import Join
from macq.data.table import Table
from macq.errors import InputError

_TESTS = {"=": "is", "!=": "is not", ">=": "is at least", "<=": "is at most"}
_MOST_VALUES = 3000
# Each joined table's headers and sheets, for as long as a draft has that join.
_OUTLINES: WeakKeyDictionary[Join, Table] = WeakKeyDictionary()


def sheets(draft: Draft) -> None:
    if len(draft.table.sheets) > 1:
        change = editing("the change of sheet", edits.on_sheet)
        select(reading_label("sheet"), "sheet", draft.table.sheet, change, draft.table.sheets, width=300)


def filters(draft: Draft) -> None:
    in_force, table = draft.recipe.filters, draft.reading.prepared.table
    with st.container(horizontal=True):
        for condition in in_force:
            _filter_in_force(condition)
    # Until it is added, a filter is no part of the state. It starts afresh with each one that is.
    key = f"filter.{hash((draft.source, draft.table.sheet, in_force))}"
    first, second, third, last = st.columns([3, 2, 3, 1.5], vertical_alignment="bottom")
    header = first.selectbox(reading_label("where"), table.headers, None, key=f"{key}.header", placeholder="a column")
    test = second.selectbox("Test", list(_TESTS), 0, _TESTS.__getitem__, f"{key}.test", label_visibility="hidden")
    if test in ("=", "!="):
        whole = draft.table if header in draft.table.headers else table
        present = sorted(whole.words(header).unique()[:_MOST_VALUES]) if header else []
        values_key = f"{key}.values.{header}"
        third.multiselect("Values", present, key=values_key, accept_new_options=len(present) == _MOST_VALUES)
    else:
        values_key = f"{key}.limit"
        third.number_input("Limit, in the column's unit", value=None, key=values_key, format="%g")

    def add(draft: Draft) -> Draft:
        entered = st.session_state[values_key]  # read now, as it may have been typed just before the click
        values = [f"{entered:.15g}"] if isinstance(entered, float) else entered
        if not values:
            raise InputError("Give the filter a value.")
        return draft.saying(filters=tuple(dict.fromkeys([*in_force, Filter(header or "", test, tuple(values))])))

    with st.container():
        edit_button("Add filter", "filter.add", "the new filter", add, place=last, disabled=not header)


def _filter_in_force(condition: Filter) -> None:
    def remove(draft: Draft) -> Draft:
        return draft.saying(filters=tuple(each for each in draft.recipe.filters if each != condition))

    more = {"icon": ":material/close:", "help": "Remove this filter"}
    edit_button(str(condition), f"filter.{condition}", "the removal of a filter", remove, **more)


def sums(draft: Draft) -> None:
    recipe, headers = draft.recipe, draft.reading.prepared.table.headers
    left, right = st.columns(2)
    with left:
        select(
            reading_label("group_by"),
            "group_by",
            next(iter(recipe.group_by), None),
            editing("the sum", lambda draft, header: draft.saying(group_by=(header,) if header else ())),
            headers,
            "each row is a plant",
            help="For a file with a row for each unit or fuel. Prices become weighted means.",
        )
    with right:
        if recipe.group_by:
            control(
                st.multiselect,
                reading_label("always_sum"),
                "always_sum",
                list(recipe.always_sum),
                editing("the columns to sum", lambda draft, summed: draft.saying(always_sum=tuple(summed))),
                options=list(dict.fromkeys([*headers, *recipe.always_sum])),
                help="A value that is the same in all of a plant's rows is otherwise taken once.",
            )


def joins(draft: Draft) -> None:
    def add(draft: Draft, file: File) -> Draft:
        join = Join(Source(file.upload.name, file.content()))
        _outline(join)
        return edits.with_joins(draft, (*draft.recipe.joins, join))

    with st.container():
        for join in draft.recipe.joins:
            _join(draft, join)
        prepared = draft.reading.prepared
        for note in unused_prices(prepared.table, prepared.roles, draft.recipe.prices):
            st.warning(advice(note))
    own = register("join.upload", None, editing("the join", add), read=read_file)
    st.file_uploader("Join a second table, for prices, hours or capacity", key=own.key)
    show_refusal(own)


def _join(draft: Draft, join: Join) -> None:
    other, name = _outline(join), f"join.{id(join.source)}"
    own_key, _, other_key = (join.key or "").partition("=")

    def put(draft: Draft, *changed: Join) -> Draft:
        joins = (new for each in draft.recipe.joins for new in (changed if each.source is join.source else [each]))
        return edits.with_joins(draft, tuple(joins))

    def match(draft: Draft, own: str | None, others: str | None) -> Draft:
        return put(draft, replace(join, key=f"{own}={others}" if own and others else own))

    def open_sheet(draft: Draft, sheet: str) -> Draft:
        _outline(changed := Join(join.source, sheet=sheet))
        return put(draft, changed)

    remove, first, second, third = st.columns(4, vertical_alignment="bottom")
    with remove:
        more = {"icon": ":material/close:", "help": "Remove this table"}
        edit_button(other.name, name, f"the removal of {other.name}", put, **more)
    with first:
        change = editing("the join's key", lambda draft, header: match(draft, header, other_key))
        select(reading_label("join_key"), f"{name}.own", own_key, change, draft.table.headers, "macq's guess")
    with second:
        change = editing("the join's key", lambda draft, header: match(draft, own_key, header))
        select(
            "with its column", f"{name}.other", other_key, change, other.headers, "macq's guess", disabled=not own_key
        )
    with third:
        if len(other.sheets) > 1:
            select("on its sheet", f"{name}.sheet", other.sheet, editing("the join's sheet", open_sheet), other.sheets)


def _outline(join: Join) -> Table:
    """The joined table with no rows. Raises if it can't be opened."""
    if join not in _OUTLINES:
        table = open_table(load(join.source), join.sheet)
        _OUTLINES[join] = replace(table, text=table.text.iloc[:0].copy(), typed=None)
    return _OUTLINES[join]
