"""The table in a file, or on the right sheet of a workbook, with what its agency means by its headers."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from macq.data.finding.header_rows import NoTableError, table_in
from macq.data.finding.recognition import listed_sheets, with_agency_meanings
from macq.data.finding.stacking import has_years_across, is_alike, stacked
from macq.data.finding.variables_down import a_column_a_variable
from macq.data.opening import is_workbook, open_grid, sheet_names
from macq.data.opening.source import Source, load
from macq.data.recipe import Join, ProposedJoin
from macq.data.roles import FACTORS
from macq.data.spelling.words import folded
from macq.data.spelling.years import only_year_in
from macq.data.table import Table
from macq.errors import Advice, InputError, NotInTableError, Suggestion
from macq.wording import quoted

ALL_SHEETS = "all"


def open_table(source: Source, sheet: str | int | None = None, encoding: str | None = None) -> Table:
    """Without a `sheet`, a workbook's first that has plants in it, or else its largest."""
    sheets = sheet_names(source)
    if sheet is not None and not is_workbook(source):
        cause = f'{source.name} is not a workbook, so it has no sheet "{sheet}". Leave the sheet out.'
        raise NotInTableError(cause, [sheet], "sheet")
    if not is_workbook(source):
        return _table_on(source, None, encoding)
    if sheet is None:
        return _table_on(source, sheets[0]) if len(sheets) == 1 else _best_sheet(source)
    if folded(str(sheet)) == ALL_SHEETS and ALL_SHEETS not in map(folded, sheets):
        return _all_sheets(source)
    return _table_on(source, _sheet_named(source, sheet))


def open_joined_table(join: Join, encoding: str | None = None) -> Table:
    sources = [load(join.source), *(join.more if isinstance(join, ProposedJoin) else ())]
    tables = [open_table(source, join.sheet, encoding) for source in sources]
    return tables[0] if len(tables) == 1 else stacked(tables, "file", [source.name for source in sources])


def has_like_sheets(source: Source) -> bool:
    try:
        return len(_all_sheets(source).parts) > 1
    except InputError:
        return False


def has_essentials(table: Table) -> bool:
    if any(header.startswith("emissions: ") for header in table.headers):  # as a cleaned table has
        return True
    with suppress(InputError):  # it is reported if this is the table that is read
        table = a_column_a_variable(table, ())
    needs = (("emissions",), ("output", "value"), ("fuel", *FACTORS))
    return all(any(map(table.candidates, roles)) for roles in needs)


def _table_on(source: Source, sheet: str | None, encoding: str | None = None) -> Table:
    """A page asks for the same ones at every change, so the source keeps them."""
    if (sheet, encoding) not in source.opened:
        table = with_agency_meanings(table_in(source.name, open_grid(source, sheet, encoding)))
        labels = None if isinstance(source.content, bytes) else source.content.index.copy()
        table = replace(table, sheet=sheet, sheets=tuple(sheet_names(source)), source_index=labels)
        source.opened[sheet, encoding] = table
    opened: Table = source.opened[sheet, encoding]
    return opened


def _tables(source: Source) -> Iterator[Table]:
    for sheet in sheet_names(source, only_visible=True):
        if ("no table", sheet) not in source.opened:
            try:
                yield _table_on(source, sheet)
            except NoTableError:  # a cover sheet need not be one
                source.opened["no table", sheet] = True


def _best_sheet(source: Source) -> Table:
    if listed := listed_sheets(source):
        return _table_on(source, listed[0]).noting(f'Read the sheet "{listed[0]}" of {source.name}.')
    best = next(filter(has_essentials, _tables(source)), None)
    if best is None and has_like_sheets(source) and has_essentials(_all_sheets(source)):
        return _all_sheets(source)  # a sheet for each variable
    if (best := best or max(_tables(source), key=lambda table: table.text.size, default=None)) is None:
        raise _no_table(source)
    others = ", ".join(f'"{other}"' for other in best.sheets if other != best.sheet)
    notes = (f'Read the sheet "{best.sheet}" of {source.name}, and not {others}.', *best.notes)
    if only_year_in(best.sheet or "") and sum(map(bool, map(only_year_in, best.sheets))) > 1:
        notes += (Advice("Its sheets are named for years, and can be read together.", Suggestion("sheet", ALL_SHEETS)),)
    return replace(best, notes=notes)


def _all_sheets(source: Source) -> Table:
    """Those that are like the first with plants in it."""
    if ALL_SHEETS not in source.opened:
        if not (tables := list(_tables(source))):
            raise _no_table(source)
        dated = [table for table in tables if only_year_in(table.sheet or "") and not has_years_across(table)]
        first = next(filter(has_essentials, [*dated, *tables]), None) or max(dated or tables, key=lambda t: t.text.size)
        # A year's sheet must match, and is never skipped. A summary beside the years is no part of them.
        chosen = dated if first in dated and len(dated) > 1 else [table for table in tables if is_alike(first, table)]
        table = stacked(chosen, "sheet", [str(each.sheet) for each in chosen])
        skipped = [sheet for sheet in first.sheets if sheet not in [each.sheet for each in chosen]]
        table = table.noting(f"Skipped the other sheets: {quoted(skipped)}.") if skipped else table
        source.opened[ALL_SHEETS] = replace(table, name=source.name, sheet=ALL_SHEETS, sheets=first.sheets)
    opened: Table = source.opened[ALL_SHEETS]
    return opened


def _sheet_named(source: Source, wanted: str | int) -> str:
    sheets, text = sheet_names(source), str(wanted)
    for sheet in sheets:
        if sheet.strip().casefold() == text.strip().casefold():
            return sheet
    if text.isdecimal() and 1 <= int(text) <= len(sheets):
        return sheets[int(text) - 1]
    cause = f'{source.name} has no sheet "{wanted}". Its sheets are: {", ".join(sheets)}.'
    raise NotInTableError(cause, [wanted], "sheet")


def _no_table(source: Source) -> InputError:
    return InputError(f"No sheet of {source.name} holds a table. It needs a row of headers, then a row for each plant.")
