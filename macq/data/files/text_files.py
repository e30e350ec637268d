"""CSV and its relatives, in whatever encoding and with whatever delimiter."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from macq.data.files.grid import Grid, check_shape, grid_of
from macq.errors import InputError

# In order of preference: a file with tabs or semicolons may well have as many commas, in its numbers.
_DELIMITERS = "\t;|,"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000


def read_text(name: str, content: bytes) -> Grid:
    text = _decode(name, content).lstrip("\ufeff").rstrip("\x1a\0").replace("\r\r\n", "\n")
    if re.search(r"[\0-\x08\x0e-\x19]", text[:_SAMPLE]):
        raise _not_a_table(name)
    if re.match(r"\s*(<[?!a-zA-Z]|\{\s*\"|\[\s*[{\[]|%PDF)", text[:_SAMPLE]):
        raise InputError(f"{name} is a web page, PDF or JSON, and not a table. Save it as CSV or Excel.")
    end = len(text.rstrip())
    check_shape(name, max(text.count("\n", 0, end), text.count("\r", 0, end)) + 1, 1)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):  # Excel's own hint
        text = text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text[:_SAMPLE])
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    ends_in_mid_line = not text.endswith(("\n", "\r"))
    del text
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        grid = grid_of(name, reader, typed=False)
    except csv.Error as error:
        raise _open_quote(name, reader.line_num) from error
    _refuse_swallowed_rows(name, grid, delimiter)
    return replace(grid, delimiter=delimiter, ends_in_mid_line=ends_in_mid_line)


def _decode(name: str, content: bytes) -> str:
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)]
    start = content[:2000]
    if not marked and start.count(0) > len(start) / 3:
        marked = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    for encoding in marked[:1] or ("utf-8", "cp1252", "mac_roman"):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise _not_a_table(name)


def _delimiter(sample: str) -> str:
    """The one that splits the most lines into the same number of cells."""

    def evenness(delimiter: str) -> int:
        rows = csv.reader(io.StringIO(sample[:100_000], newline=""), delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(row) for row in islice(rows, 100) if len(row) > 1)
        return max(widths.values(), default=0)

    scores = {delimiter: evenness(delimiter) for delimiter in _DELIMITERS}
    return next(delimiter for delimiter, score in scores.items() if score >= 0.8 * max(scores.values()))


def _refuse_swallowed_rows(name: str, grid: Grid, delimiter: str) -> None:
    """A quotation mark that is never closed makes one cell of the lines that follow."""
    if grid.lengths is None:
        return
    cells = max(1, min(int(grid.lengths.max()) - 2, 50))
    line_of_cells = rf"[\r\n](?:[^\r\n{re.escape(delimiter)}]*{re.escape(delimiter)}){{{cells}}}[\d.,]+"
    for _, column in grid.text.items():
        if len(swallowing := column.index[column.str.contains(line_of_cells)]):
            raise _open_quote(name, swallowing[0])


def _open_quote(name: str, row: int) -> InputError:
    return InputError(
        f'{name} has a quotation mark (") at or before row {row} that is never closed. Close or remove it; '
        "if the file was cut off, save it again."
    )


def _not_a_table(name: str) -> InputError:
    return InputError(
        f"{name} is binary or damaged, and not a table. macq reads CSV, TSV, xlsx, xls, ods and Parquet files."
    )
