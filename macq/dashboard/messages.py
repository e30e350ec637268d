"""Errors and notes, as the page that is being drawn shows them."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from macq.dashboard.advice import advice_for
from macq.dashboard.text import plain
from macq.dashboard.visitor import visitor
from macq.data.bad_cells import BadCellsError
from macq.errors import MacqError

WITH_OWN_PLANTS = ("Classroom", "Simulation")


def advice(message: MacqError | str) -> str:
    return advice_for(visitor().page, message if isinstance(message, MacqError) else worded(message), worded)


def worded(text: str) -> str:
    """In the words of the table in use, unless the page has simulated plants of its own."""
    current = visitor()
    return text if current.page in WITH_OWN_PLANTS else current.state.plants.worded(text)


def said(text: str) -> str:
    """One of macq's sentences, which may have users' text in it, as Markdown."""
    return plain(worded(text))


def show_error(error: MacqError, *, lead: str = "") -> None:
    st.error(f"{f'**{lead}** ' if lead else ''}{advice(error)}", icon=":material/error:")
    if isinstance(error, BadCellsError) and len(error.cells) > 1:
        cells = [(cell.part, cell.row, cell.column, cell.text, f"It {cell.fault.problem}.") for cell in error.cells]
        table = pd.DataFrame(cells, columns=["In", "Row", "Column", "Cell", "Problem"])
        table = table if error.cells[0].part else table.drop(columns="In")
        st.dataframe(table, hide_index=True, height=min(35 * len(table) + 38, 283))


def bullets(lines: Iterable[str]) -> None:
    st.markdown("\n".join(f"- {advice(line)}" for line in lines))
