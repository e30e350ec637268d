"""Charts, tables, headline figures and downloads, as the pages share them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from macq.arrays import Floats
from macq.charts.style import plant_at, with_words
from macq.costs.result import Result
from macq.costs.summaries import finite, percentile
from macq.dashboard.choices import Focus, PlantsPage, Sidebar
from macq.dashboard.controls import register, show_refusal
from macq.dashboard.messages import said, worded
from macq.dashboard.state import State
from macq.dashboard.visitor import Change, state
from macq.data.table import unique_name
from macq.export.columns import Column, ColumnOf, describe
from macq.export.context import with_context
from macq.export.tables import to_csv


def chart(figure: go.Figure, name: str, result: Result | None = None) -> None:
    """A click on one of the `result`'s plants opens its profile."""
    if result is None:
        st.plotly_chart(with_words(figure, worded), config=_config(name))
    else:
        plant_chart(figure, name, lambda state, plant: _focused(state, result, plant), then="Plants")


def plant_chart(figure: go.Figure, name: str, change: Change, then: str | None = None) -> None:
    """`change` gets the position of a plant that is clicked."""

    def plant_of(point: Mapping[str, Any]) -> int | None:
        return plant_at(figure, point["curve_number"], point["point_index"])

    clickable_chart(figure, name, plant_of, change, then)


def clickable_chart(
    figure: go.Figure, name: str, meaning: Callable[[Any], Any], change: Change, then: str | None = None
) -> None:
    """`change` gets the `meaning` of a point that is clicked, unless that is None."""

    def picked(event: Any) -> Any:
        return next((found for found in map(meaning, event["selection"]["points"]) if found is not None), None)

    own = register(f"chart.{name}", None, change, read=picked, then=lambda _: then)
    st.plotly_chart(
        with_words(figure, worded), config=_config(name), key=own.key, on_select="rerun", selection_mode="points"
    )
    show_refusal(own)


def plant_table(frame: pd.DataFrame, result: Result) -> None:
    """Its index has each row's position among the result's plants. Ticking one opens its profile."""
    own = register(
        "table.plants",
        None,
        lambda state, row: _focused(state, result, frame.index[row]),
        read=lambda event: next(iter(event["selection"]["rows"]), None),
        then=lambda _: "Plants",
    )
    table(frame, result, key=own.key, on_select="rerun", selection_mode="single-row")


def table(
    frame: pd.DataFrame, result: Result, *, units: bool = True, column_of: ColumnOf = describe, **options: Any
) -> None:
    headed_table(frame, lambda name: column_of(name, result), units=units, **options)


def headed_table(
    frame: pd.DataFrame, column_of: Callable[[str], Column], *, units: bool = True, **options: Any
) -> None:
    """A sortable table, with plain headings and units. A column of errors shows only if it has one."""
    if "error" in frame and not frame["error"].any():
        frame = frame.drop(columns="error")
    shown: dict[str, pd.Series | Floats] = {}
    columns = {}
    for name, values in frame.items():
        column = column_of(str(name))
        heading = unique_name(column.heading if units else column.title, shown)
        if pd.api.types.is_float_dtype(values):
            shown[heading], digits = _rounded(values, column)
            columns[heading] = st.column_config.NumberColumn(help=column.meaning or None, **digits)
        else:
            shown[heading] = values.astype(str) if name == "year" else values
            pinned = name in ("plant", "model", "scenario") or None
            columns[heading] = st.column_config.Column(help=column.meaning or None, pinned=pinned)
    st.dataframe(pd.DataFrame(shown, frame.index), column_config=columns, hide_index=True, placeholder="", **options)
    if np.isinf(frame.select_dtypes(float).to_numpy(dtype=float)).any():
        st.caption("A cell is empty where a lever has no price, or a range has no end.")


def download(
    label: str,
    name: str,
    frame: pd.DataFrame | Callable[[], pd.DataFrame],
    result: Result | None = None,
    *,
    model: str | list[str] | None = None,
    assumptions: Sequence[str] = (),
    column_of: ColumnOf = describe,
) -> None:
    """A table that comes from a `result` carries its model, pollutant, units and assumptions."""

    def content() -> bytes:
        rows = frame() if callable(frame) else frame
        text = to_csv(
            rows
            if result is None
            else with_context(rows, result, model=model, assumptions=assumptions, column_of=column_of)
        )
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read accents

    download_file(label, f"{name}.csv", content, "text/csv")


def download_file(label: str, name: str, content: Callable[[], str | bytes], kind: str | None = None) -> None:
    st.download_button(worded(label), content, f"macq-{name}", kind, on_click="ignore", icon=":material/download:")


def figures(*items: tuple[str, str, str | None], beneath: Mapping[str, str] | None = None) -> None:
    """A row of headline numbers: a label, a value and its help. `beneath` has what must be read with some labels'."""
    for column, (label, value, meaning) in zip(st.columns(len(items)), items, strict=True):
        caveat = said((beneath or {}).get(label, "")) or None
        column.metric(
            said(label),
            said(value),
            caveat,
            "off",
            delta_arrow="off",
            help=meaning and worded(meaning),
            border=True,
            height="stretch",
        )


def _config(name: str) -> dict[str, Any]:
    saving = {"format": state().of(Sidebar).chart_format, "filename": f"macq-{name}", "scale": 2}
    return {"displaylogo": False, "toImageButtonOptions": saving}


def _focused(state: State, result: Result, plant: int) -> State:
    return state.choosing(Focus, plant=result.data.titles[plant]).choosing(PlantsPage, view=None)


def _rounded(given: pd.Series, column: Column) -> tuple[Floats, dict[str, Any]]:
    """What rounds to 0 has no sign. What is infinite is left empty, as the grid would write "Infinity"."""
    values = given.to_numpy(dtype=float, na_value=np.nan)
    values, sizes = np.where(np.isinf(values), np.nan, values), np.abs(finite(values))
    typical = percentile(sizes, 50)
    if column.unit == "share":
        decimals, digits = 3, {"format": "percent", "step": 0.001}
    elif typical >= 1000 or (sizes.any() and not column.unit and (sizes % 1 == 0).all()):
        decimals, digits = 0, {"format": "%,.0f"}
    elif sizes.max(initial=0) >= 0.5 or not typical:
        decimals, digits = 2, {"format": "%,.2f"}
    else:
        return values + 0.0, {"format": "%.3g"}
    return np.where(values.round(decimals) == 0, 0.0, values), digits
