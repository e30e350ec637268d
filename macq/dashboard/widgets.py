"""Widgets and displays that pages share."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from macq.costs.result import Result
from macq.dashboard.advice import advice
from macq.dashboard.text import plain
from macq.dashboard.visitor import visitor
from macq.data.table import unique_name
from macq.declared import Declaration, as_text
from macq.errors import Advice
from macq.export.columns import describe
from macq.export.tables import to_csv

T = TypeVar("T")


def control(
    widget: Callable[..., Any], label: str, key: str, value: Any, store: Callable[[Any], Any], **options: Any
) -> None:
    """A widget that shows `value` and hands a change to `store`. The value's home is elsewhere."""
    # A widget that the browser draws afresh starts from its default unless it is told, and would then report that
    # as a change. Telling one that is already there would overwrite what is being typed into it.
    visitor().drawing.add(key)
    if key not in visitor().on_screen or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=lambda: store(st.session_state[key]), **options)


def declared_control(declared: Declaration, key: str, value: Any, store: Callable[[Any], Any], **more: Any) -> None:
    """The control that a setting's declaration calls for. An empty one stands for the default."""

    def store_or_default(entered: Any) -> None:
        store(declared.default if entered in ("", None) else entered)

    widget: Callable[..., Any]
    if declared.choices is not None:
        labels = {"": declared.unset.capitalize()} if declared.default is None else {}
        labels |= {name: str(each) for name, each in declared.choices.items()}
        widget, value, more = st.selectbox, value or "", {"options": list(labels), "format_func": labels.get} | more
    elif declared.is_switch:
        widget = st.checkbox
    else:
        widget, value, more = st.text_input, as_text(value), {"placeholder": declared.unset or None} | more
    control(widget, more.pop("label", declared.label), key, value, store_or_default, help=declared.help, **more)


def choose_view(name: str, views: Mapping[str, tuple[str, T]], parameter: str = "view") -> T:
    """A row of buttons for a page's views. Only the chosen one is computed, and each has its own address."""
    home = f"{name}.view"
    if home not in st.session_state:
        asked = st.query_params.get(parameter)
        st.session_state[home] = asked if asked in views else next(iter(views))
    view: str = st.session_state[home] if st.session_state[home] in views else next(iter(views))
    control(
        st.segmented_control,
        "View",
        f"{name}.buttons",
        view,
        lambda chosen: st.session_state.update({home: chosen}),
        options=list(views),
        format_func=lambda key: views[key][0],
        required=True,
        label_visibility="collapsed",
    )
    if st.query_params.get(parameter) != view:
        st.query_params[parameter] = view
    return views[view][1]


def chart(figure: go.Figure, name: str, **options: Any) -> Any:
    saving = {"format": visitor().chart_format, "filename": f"macq-{name}", "scale": 2}
    config = {"displaylogo": False, "toImageButtonOptions": saving}
    return st.plotly_chart(figure, config=config, **options)


def table(frame: pd.DataFrame, result: Result, *, units: bool = True, **options: Any) -> Any:
    """A sortable table, with plain headings and units. A column of errors shows only if it has one."""
    if "error" in frame and not frame["error"].any():
        frame = frame.drop(columns="error")
    shown: dict[str, pd.Series] = {}
    columns = {}
    for name, values in frame.items():
        column = describe(str(name), result)
        heading = unique_name(column.heading if units else column.title, shown)
        shown[heading] = values
        if pd.api.types.is_float_dtype(values):
            typical = values.abs().median()
            digits = "%,.0f" if typical >= 1000 else "%,.2f" if values.abs().max() >= 0.5 or not typical else "%.3g"
            columns[heading] = st.column_config.NumberColumn(
                format="percent" if column.unit == "share" else digits,
                step=0.001 if column.unit == "share" else None,
                help=column.meaning or None,
            )
        else:
            columns[heading] = st.column_config.Column(
                help=column.meaning or None, pinned=name in ("plant", "model") or None
            )
    return st.dataframe(pd.DataFrame(shown), column_config=columns, hide_index=True, placeholder="", **options)


def download(label: str, frame: pd.DataFrame, name: str) -> None:
    def content() -> bytes:
        text = to_csv(frame)
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read accents

    st.download_button(label, content, f"macq-{name}.csv", "text/csv", on_click="ignore", icon=":material/download:")


def figures(*items: tuple[str, str, str | None], beneath: Mapping[str, str] | None = None) -> None:
    """A row of headline numbers: a label, a value and its help. `beneath` has what must be read with some labels'."""
    for column, (label, value, meaning) in zip(st.columns(len(items)), items, strict=True):
        caveat = plain((beneath or {}).get(label, "")) or None
        column.metric(
            plain(label), plain(value), caveat, "off", delta_arrow="off", help=meaning, border=True, height="stretch"
        )


def offer_separate_frontiers(text: Advice) -> None:
    """One click, where the advice names a column to separate frontiers by."""
    choices = visitor().choices
    for header in (mend.value for mend in text.mends if mend.setting == "frontier_by" and mend.value):
        if choices["frontier_by"] != header:
            label = plain(f'Give each "{header}" its own frontiers')
            st.button(label, type="primary", on_click=choices.update, kwargs={"frontier_by": header})


def bullets(lines: list[str] | tuple[str, ...]) -> None:
    st.markdown("\n".join(f"- {advice(line, page=visitor().page)}" for line in lines))
