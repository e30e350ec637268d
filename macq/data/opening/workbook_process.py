"""Run as a script, it reads a workbook from standard input, and writes what it finds as pickles to standard output.

With no argument, that is the sheets' names and the visible ones'. With a sheet's number, it is that sheet's merged
cells, and then each of its rows. It imports nothing of macq, so that it starts at once.
"""

import io
import pickle
import sys
from collections.abc import Iterator

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

LOCKED, DAMAGED, TOO_LARGE = 10, 11, 12


def _contents(content: bytes, number: int | None) -> Iterator[object]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if number is None:
        yield [sheet.name for sheet in sheets]
        yield [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        return
    has_merges = b"opendocument" not in content[:200]  # an ods file doesn't tell this reader of them
    cells = book.get_sheet_by_name(sheets[number].name, load_merged_cells=has_merges)
    skipped = cells.start[1] if cells.start else 0  # its rows begin at the first column that has anything
    yield [
        (top, bottom, left - skipped) for (top, left), (bottom, _) in (cells.merged_cell_ranges if has_merges else [])
    ]
    yield from cells.iter_rows() if cells.height else []


if __name__ == "__main__":
    try:
        for found in _contents(sys.stdin.buffer.read(), int(sys.argv[1]) if sys.argv[1:] else None):
            pickle.dump(found, sys.stdout.buffer)
    except PasswordError:
        sys.exit(LOCKED)
    except BaseException as error:  # the reader is in Rust, and its panics are no Exception
        sys.exit(TOO_LARGE if isinstance(error, MemoryError) or "limit exceeded" in str(error) else DAMAGED)
