"""Tells a file's format from its bytes, whatever it is called, and opens the right sheet."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from macq.data.files.frames import PARQUET, frame_grid, read_parquet
from macq.data.files.layout import find_table
from macq.data.files.source import Source
from macq.data.files.text_files import read_text
from macq.data.files.workbooks import OLE, ZIP, Workbook
from macq.data.table import Table
from macq.errors import InputError


def open_table(
    source: Source, sheet: str | int | None = None, *, suits: Callable[[Table], bool] = lambda table: False
) -> Table:
    """Without a `sheet`, a workbook's first that `suits`, or else its largest."""
    name, content = source.name, source.content
    if isinstance(content, bytes) and content.startswith((ZIP, OLE)):
        return _from_workbook(name, Workbook(name, content), sheet, suits)
    if sheet is not None:
        raise InputError(f'{name} is not a workbook, so it has no sheet "{sheet}". Leave the sheet out.', mend="sheet")
    if isinstance(content, bytes) and not content.startswith(PARQUET):
        return find_table(name, read_text(name, content))
    if isinstance(content, bytes):
        return find_table(name, frame_grid(name, read_parquet(name, content)), header_first=True)
    table = find_table(name, frame_grid(name, content), header_first=True)
    return replace(table, source_index=content.index.copy())


def _from_workbook(name: str, book: Workbook, sheet: str | int | None, suits: Callable[[Table], bool]) -> Table:
    def table_of(chosen: str) -> Table:
        return replace(find_table(name, book.grid(chosen)), sheet=chosen, sheets=tuple(book.sheets))

    if sheet is not None:
        return table_of(_sheet_named(name, book.sheets, str(sheet)))
    if len(book.sheets) == 1:
        return table_of(book.sheets[0])
    best: Table | None = None
    for candidate in book.visible:
        with suppress(InputError):  # a cover sheet need not be a table
            table = table_of(candidate)
            if suits(table):
                best = table
                break
            best = table if best is None or table.text.size > best.text.size else best
    if best is None:
        raise InputError(f"No sheet of {name} holds a table. It needs a row of headers, then a row for each plant.")
    others = ", ".join(f'"{other}"' for other in book.sheets if other != best.sheet)
    return replace(best, notes=(f'Read the sheet "{best.sheet}" of {name}, and not {others}.', *best.notes))


def _sheet_named(name: str, sheets: list[str], wanted: str) -> str:
    for sheet in sheets:
        if sheet.strip().casefold() == wanted.strip().casefold():
            return sheet
    if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    raise InputError(f'{name} has no sheet "{wanted}". Its sheets are: {", ".join(sheets)}.', mend="sheet")
