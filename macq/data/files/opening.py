"""Tells a file's format from its bytes, whatever it is called, and opens the right sheet."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from macq.data.files.frames import PARQUET, STATA, frame_grid, read_parquet, read_stata
from macq.data.files.layout import find_table
from macq.data.files.source import Source
from macq.data.files.text_files import read_text
from macq.data.files.workbooks import OLE, ZIP, Workbook
from macq.data.table import Table
from macq.errors import InputError


def open_table(
    source: Source,
    sheet: str | int | None = None,
    encoding: str | None = None,
    *,
    suits: Callable[[Table], bool] | None = None,
) -> Table:
    """Without a `sheet`, a workbook's first that `suits`, or else its largest."""
    name, content = source.name, source.content
    is_book = is_workbook(source)
    if sheet is not None and not is_book:
        raise InputError(f'{name} is not a workbook, so it has no sheet "{sheet}". Leave the sheet out.', fix="sheet")
    key = (sheet, None if sheet else suits) if is_book else encoding
    if key not in source.opened:
        if isinstance(content, bytes) and is_book:
            source.opened[key] = _from_workbook(name, Workbook(name, content), sheet, suits)
        elif isinstance(content, bytes):
            source.opened[key] = _from_file(name, content, encoding)
        else:
            table = find_table(name, frame_grid(name, content), header_first=True)
            return replace(table, source_index=content.index.copy())
    opened: Table = source.opened[key]
    return opened


def is_workbook(source: Source) -> bool:
    return isinstance(source.content, bytes) and source.content.startswith((ZIP, OLE))


def sheet_names(source: Source) -> list[str]:
    """Those that a person sees."""
    if "sheets" not in source.opened:
        content = source.content
        source.opened["sheets"] = (
            Workbook(source.name, content).visible if isinstance(content, bytes) and is_workbook(source) else []
        )
    return list(source.opened["sheets"])


def every_sheet(source: Source) -> Iterator[Table]:
    """The visible ones that hold a table."""
    assert isinstance(source.content, bytes)
    return _tables(source.name, Workbook(source.name, source.content))


def _from_file(name: str, content: bytes, encoding: str | None) -> Table:
    if content.startswith(PARQUET):
        return find_table(name, frame_grid(name, read_parquet(name, content)), header_first=True)
    if not STATA.match(content):
        return find_table(name, read_text(name, content, encoding))
    frame, labels = read_stata(name, content)
    table = find_table(name, frame_grid(name, frame), header_first=True)
    return replace(table, aliases={h: tuple(filter(None, (h, labels.get(h)))) for h in table.headers})


def _from_workbook(name: str, book: Workbook, sheet: str | int | None, suits: Callable[[Table], bool] | None) -> Table:
    if sheet is not None:
        return _table_of(name, book, _sheet_named(name, book.sheets, str(sheet)))
    if len(book.sheets) == 1:
        return _table_of(name, book, book.sheets[0])
    best: Table | None = None
    for table in _tables(name, book):
        if suits and suits(table):
            best = table
            break
        best = table if best is None or table.text.size > best.text.size else best
    if best is None:
        raise InputError(f"No sheet of {name} holds a table. It needs a row of headers, then a row for each plant.")
    others = ", ".join(f'"{other}"' for other in book.sheets if other != best.sheet)
    return replace(best, notes=(f'Read the sheet "{best.sheet}" of {name}, and not {others}.', *best.notes))


def _tables(name: str, book: Workbook) -> Iterator[Table]:
    for sheet in book.visible:
        with suppress(InputError):  # a cover sheet need not be a table
            yield _table_of(name, book, sheet)


def _table_of(name: str, book: Workbook, sheet: str) -> Table:
    return replace(find_table(name, book.grid(sheet)), sheet=sheet, sheets=tuple(book.sheets))


def _sheet_named(name: str, sheets: list[str], wanted: str) -> str:
    for sheet in sheets:
        if sheet.strip().casefold() == wanted.strip().casefold():
            return sheet
    if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    raise InputError(f'{name} has no sheet "{wanted}". Its sheets are: {", ".join(sheets)}.', fix="sheet")
