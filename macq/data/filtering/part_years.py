"""Rows for a part of a year, in a table whose other years are whole."""

from __future__ import annotations

from collections.abc import Collection

import pandas as pd

from macq.data.spelling.words import is_just, says
from macq.data.table import Table

PART_YEAR = "a part of a year, among whole ones"
_LEAP = 0.99  # with a row for each day, 365 are as whole as 366


def without_part_years(table: Table, put_back: Collection[str]) -> Table:
    """A year is a part of one if its cells say so, as "2023 YTD" does, or if it has fewer months than another."""
    if not (header := table.roles.one("year")) or table.roles.are_tagged:
        return table
    years, cells = table.years, table.text[header]
    said = cells.isin([cell for cell in cells.unique() if says("part_year", cell)])
    periods = months_of(table).groupby(years).transform("nunique")
    is_part = (periods < _LEAP * periods.max()) & (years > 0) if periods.max() > 1 else said & (not said.all())
    return table.leave_out(is_part.to_numpy() & ~table.is_named(put_back), PART_YEAR)


def months_of(table: Table) -> pd.Series:
    """Each row's month or quarter, in any spelling. It is the same for all, unless plants have a row for each."""
    header = next((header for header in table.headers if is_just("part_of_a_year", header)), table.roles.one("year"))
    if header and (months := table.text[header]).nunique() > 1:
        of_the_plant = months.groupby([table.names, table.years]).transform("nunique")
        # Plants share their months, and not the dates on which their units were built.
        if (
            of_the_plant.median() > 1
            and (of_the_plant / months.groupby(table.years).transform("nunique")).median() > 0.5
        ):
            return months
    return pd.Series("", table.text.index)
