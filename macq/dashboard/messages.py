"""Errors and notes, as the page that is being drawn shows them."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from macq.dashboard.advice import advice_for
from macq.dashboard.visitor import visitor
from macq.data.bad_cells import BadCellsError
from macq.errors import MacqError

WITH_OWN_PLANTS = ("Classroom", "Simulation")


def advice(message: MacqError | str) -> str:
    current = visitor()
    return advice_for(current.page, message, current.state.plants.noun)


def show_error(error: MacqError, *, lead: str = "") -> None:
    st.error(f"{f'**{lead}** ' if lead else ''}{advice(error)}", icon=":material/error:")
    if isinstance(error, BadCellsError) and len(error.cells) > 1:
        cells = [(cell.part, cell.row, cell.column, cell.text, f"It {cell.fault.problem}.") for cell in error.cells]
        table = pd.DataFrame(cells, columns=["In", "Row", "Column", "Cell", "Problem"])
        table = table if error.cells[0].part else table.drop(columns="In")
        st.dataframe(table, hide_index=True, height=min(35 * len(table) + 38, 283))


def bullets(lines: Iterable[str]) -> None:
    st.markdown("\n".join(f"- {advice(line)}" for line in lines))
