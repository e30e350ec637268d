"""Plants that the user has left out. Each is known by its cells, so it stays out of a corrected copy of the file."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.recipe import Exclusion
from macq.data.roles import NUMERIC
from macq.data.table import Table
from macq.errors import NotInTableError
from macq.wording import quoted

BY_YOU = "left out by you"


def exclusion_of(table: Table, title: str, row: int, group_by: Sequence[str]) -> Exclusion:
    """What leaves out the plant that has this row of the unsummed table. For a sum, that is all its rows."""
    keys = [header for header in map(table.column_for, group_by) if header]
    among = table.whole_with(*keys)
    first = keys or [header for header in reversed(among.naming_columns) if among.text[header][row]][:1]
    found = Exclusion(title, cells=tuple((h, among.words(h)[row]) for h in first), year=int(_years(among)[row]))
    is_match = _matches(among, found)
    # Labels come before figures, as they are less likely to be corrected.
    for header in [] if keys else sorted(among.headers, key=lambda header: header in table.roles.of(*NUMERIC)):
        if is_match.sum() == 1:
            break
        narrower = found._replace(cells=(*found.cells, (header, among.words(header)[row])))
        if (fewer := _matches(among, narrower)).sum() < is_match.sum():
            found, is_match = narrower, fewer
    return found if keys or is_match.sum() == 1 else found._replace(copy=list(among.text.index[is_match]).index(row))


def without_excluded(table: Table, excluded: Sequence[Exclusion]) -> Table:
    rows, lacking = set[int](), []
    for each in excluded:
        among = table.whole_with(*dict(each.cells))
        found = list(among.text.index[_matches(among, each)])
        found = found if each.copy is None else found[each.copy : each.copy + 1]
        rows.update(found)
        lacking += [] if found else [each]
    if lacking:
        titles = quoted([each.title for each in lacking], "or", 5)
        raise NotInTableError(f"{table.name} has no {titles} to leave out.", lacking, "leave_out")
    return table.leave_out(table.text.index.isin(rows), BY_YOU)


def _matches(table: Table, exclusion: Exclusion) -> Mask:
    if exclusion.rows:
        return table.text.index.isin(exclusion.rows)
    years = _years(table).to_numpy()
    found = (years == exclusion.year) | (years == 0) | (not exclusion.year)
    for header, cell in exclusion.cells:
        found &= header in table.text and table.has(header, cell)
    return np.asarray(found)


def _years(table: Table) -> pd.Series:
    return table.years if table.roles["year"] else table.years + int(table.stated_year() or 0)
