"""Step 1: a file's bytes become a grid of cells. Its format is told from its content, whatever it is called."""

from __future__ import annotations

from macq.data.opening.frames import PARQUET, STATA, frame_grid, read_parquet, read_stata
from macq.data.opening.grid import Grid
from macq.data.opening.source import Source
from macq.data.opening.text_files import read_text
from macq.data.opening.workbooks import OLE, ZIP, read_sheet, read_sheet_names


def open_grid(source: Source, sheet: str | None = None, encoding: str | None = None) -> Grid:
    """A workbook needs one of its `sheet_names`."""
    name, content = source.name, source.content
    if not isinstance(content, bytes):
        return frame_grid(name, content)
    if sheet is not None:
        return read_sheet(name, content, sheet_names(source).index(sheet))
    if content.startswith(PARQUET):
        return read_parquet(name, content)
    if STATA.match(content):
        return read_stata(name, content)
    return read_text(name, content, encoding)


def is_workbook(source: Source) -> bool:
    return isinstance(source.content, bytes) and source.content.startswith((ZIP, OLE))


def sheet_names(source: Source, *, only_visible: bool = False) -> list[str]:
    if not isinstance(source.content, bytes) or not is_workbook(source):
        return []
    if "sheets" not in source.opened:
        source.opened["sheets"] = read_sheet_names(source.name, source.content)
    sheets, visible = source.opened["sheets"]
    return list(visible if only_visible else sheets)
