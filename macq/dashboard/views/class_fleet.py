"""The teaching fleet, as the class has edited it."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import pandas as pd
import streamlit as st

from macq.arguments import number
from macq.dashboard.choices import Lesson
from macq.dashboard.controls import key_and_callback, show_refusal
from macq.dashboard.state import State
from macq.data.plants import Plants
from macq.data.reader import read_plants
from macq.data.samples import load_sample
from macq.declared import as_text
from macq.errors import InputError
from macq.export.cleaned import cleaned_table

_OUTLIER = {"plant": "Outlier", "CO2": 3_000_000.0, "MWh": 8_500_000.0, "Fuel": 45_000_000.0}
_EDITED = {"CO2": "emissions: CO2 (short ton)", "MWh": "output: Generation (MWh)", "Fuel": "fuel: Fuel (MMBtu)"}


def class_fleet(lesson: Lesson) -> Plants:
    return _fleet(lesson.figures, lesson.outlier) if lesson.figures or lesson.outlier else load_sample("teaching")


def editor(lesson: Lesson) -> None:
    table = _table(lesson.figures)[["plant", *_EDITED]]

    def change(state: State, held: Any) -> State:
        edits = {edit.partition("=")[0]: edit for edit in state.of(Lesson).figures}
        for row, cells in held["edited_rows"].items():
            for column, figure in cells.items():
                cell = f"{table['plant'][int(row)]}.{column}"
                edits[cell] = f"{cell}={as_text(figure)}"
        return state.choosing(Lesson, figures=tuple(edits.values()))

    key, callback = key_and_callback("lesson.editor", change, once=True)
    numbers = {name: st.column_config.NumberColumn(min_value=1, required=True, format="%,d") for name in _EDITED}
    columns = {"plant": st.column_config.TextColumn("Plant", disabled=True)} | numbers
    st.data_editor(
        table, column_config=columns, hide_index=True, key=key, on_change=callback, row_height=28, height="content"
    )
    show_refusal("lesson.editor")


def _table(figures: tuple[str, ...]) -> pd.DataFrame:
    table = cleaned_table(load_sample("teaching")).rename(columns={header: name for name, header in _EDITED.items()})
    for edit in figures:
        cell, _, figure = edit.partition("=")
        plant, _, column = cell.partition(".")
        if column not in _EDITED or plant not in set(table["plant"]):
            raise InputError(f'The address edits "{cell}", which the lesson doesn\'t have. Start over.')
        table.loc[table["plant"] == plant, column] = number("figures", figure)
    return table


@lru_cache(maxsize=32)
def _fleet(figures: tuple[str, ...], has_outlier: bool) -> Plants:
    table = _table(figures)
    if has_outlier:
        table.loc[len(table)] = pd.Series(table.iloc[len(table) // 2].to_dict() | _OUTLIER)
    return read_plants(table.rename(columns=_EDITED))
