"""A source's table of plants, or its table to join, with what its agency means by its headers."""

from __future__ import annotations

from macq.data.agencies.recognition import listed_sheets, with_agency_meanings
from macq.data.files.opening import is_workbook, open_table, sheet_names
from macq.data.files.source import Readable, Source, load
from macq.data.recipe import Join, ProposedJoin
from macq.data.roles import has_essentials
from macq.data.table import Table, folded
from macq.data.years.cells import only_year_in
from macq.data.years.stacking import ALL_SHEETS, all_sheets, stacked
from macq.errors import Advice, Suggestion


def open_plant_table(source: Readable, sheet: str | int | None = None, encoding: str | None = None) -> Table:
    source = load(source)
    if sheet is not None:
        return _on_sheet(source, sheet, encoding)
    if listed := listed_sheets(source):
        table = _on_sheet(source, listed[0], encoding)
        return table.noting(f'Read the sheet "{table.sheet}" of {source.name}.') if len(table.sheets) > 1 else table
    table = with_agency_meanings(open_table(source, None, encoding, suits=has_essentials))
    if only_year_in(table.sheet or "") and sum(map(bool, map(only_year_in, table.sheets))) > 1:
        return table.noting(
            Advice("Its sheets are named for years, and can be read together.", Suggestion("sheet", ALL_SHEETS))
        )
    return table


def open_joined_table(join: Join, encoding: str | None = None) -> Table:
    sources = [load(join.source), *(join.more if isinstance(join, ProposedJoin) else ())]
    tables = [_on_sheet(source, join.sheet, encoding) for source in sources]
    return tables[0] if len(tables) == 1 else stacked(tables, "file", [source.name for source in sources])


def _on_sheet(source: Source, sheet: str | int | None, encoding: str | None) -> Table:
    is_all = (
        folded(str(sheet)) == ALL_SHEETS and is_workbook(source) and ALL_SHEETS not in map(folded, sheet_names(source))
    )
    return with_agency_meanings(all_sheets(source) if is_all else open_table(source, sheet, encoding))
