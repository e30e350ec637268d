"""A table's rows as figures."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.bad_cells import Fault, refuse
from macq.data.identity import naming_columns
from macq.data.limits import PART
from macq.data.numbers import is_missing
from macq.data.plants import LeftOut
from macq.data.roles import Roles
from macq.data.table import MEND_A_FIGURE, Table
from macq.data.years.cells import not_years, years_in
from macq.errors import InputError


@dataclass(frozen=True, eq=False)
class Rows:
    """`figures` and `words` share an index, the file's row numbers."""

    names: pd.Series
    figures: pd.DataFrame
    words: pd.DataFrame
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    def keep(self, kept: Mask) -> Rows:
        return replace(self, names=self.names[kept], figures=self.figures[kept], words=self.words[kept])

    def leave_out(self, dropped: Mask, reasons: str | pd.Series) -> Rows:
        return replace(self.keep(~dropped), left_out=(*self.left_out, *listed(self.names, dropped, reasons)))

    def noting(self, *notes: str) -> Rows:
        return replace(self, notes=(*self.notes, *notes))


def row_names(table: Table, roles: Roles) -> pd.Series:
    names = "row " + (table.text.index.to_series() % PART).astype("str")
    if table.parts and not table.repeats_rows:  # a row's number doesn't make it the same plant in another file
        names += " of " + pd.Series(np.array(table.parts)[names.index // PART], names.index)
    for header in reversed(naming_columns(table, roles)):
        names = table.words(header).where(table.text[header] != "", names)
    return names


def read_rows(table: Table, roles: Roles, measured: list[str]) -> Rows:
    """The `measured` columns, and the year, as numbers in the file's own units; the other columns as text."""
    names = row_names(table, roles)
    has_text = np.any([~is_missing(table.text[header]) for header in measured], axis=0)
    is_heading = has_text & ~np.any([table.has_number(header) for header in measured], axis=0)
    left_out = listed(names, is_heading, "a heading or a note, with no figures")
    table, names = table.keep(~is_heading), names[~is_heading]
    figures, bad, ambiguities = pd.DataFrame(index=names.index), [], []
    for header in measured:
        try:
            figures[header], unread = table.read_numbers(header)
        except InputError as error:  # a bad cell elsewhere may be why the file's decimal mark is unclear
            ambiguities.append(error)
            continue
        bad += unread
        # Net generation can be negative; such plants are left out and listed later.
        if header not in roles["output"]:
            bad += table.bad_cells(header, figures[header].to_numpy() < 0, Fault("is negative", MEND_A_FIGURE))
    for header in roles["year"]:
        figures[header] = years_in(table.text[header])
        bad += not_years(table, header, figures[header].to_numpy())
    refuse(bad, table.name, table.headers)
    if ambiguities:
        raise ambiguities[0]
    unit_columns = [units.column for units in table.row_units.values()]
    others = {header: table.words(header) for header in table.headers if header not in (*figures, *unit_columns)}
    return Rows(names, figures, pd.DataFrame(others, index=names.index), left_out)


def listed(names: pd.Series, which: Mask, reasons: str | pd.Series) -> tuple[LeftOut, ...]:
    why = pd.Series(reasons, index=names.index)[which]
    return tuple(map(LeftOut, names[which], names.index[which], why))
