"""CSV and its relatives, with whatever delimiter."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import chardet

from macq.data.opening.aligned_text import aligned_lines, split_at_spaces
from macq.data.opening.grid import Grid, check_shape, grid_of
from macq.errors import InputError, Suggestion

# In order of preference: a file with tabs or semicolons may well have as many commas, in its numbers.
_DELIMITERS = "\t;|,"
_ENCODINGS = ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
# In a file that is mostly numbers, the library tells these from Windows-1252, but not from one another.
_TO_BE_NAMED = ["gb18030", "cp932", "cp949", "cp1251"]
_FORMATS = "macq reads CSV, TSV, aligned text, xlsx, xls, ods, Parquet and Stata files."
_NAME_IT = Suggestion("encoding", "NAME")
_SAMPLE = 200_000


def read_text(name: str, content: bytes, encoding: str | None) -> Grid:
    among = [*_ENCODINGS, *_TO_BE_NAMED]
    found = encoding or chardet.detect(content, max_bytes=len(content) + 1, include_encodings=among)["encoding"]
    if not found or (not encoding and codecs.lookup(found).name in _TO_BE_NAMED):
        raise InputError(
            f"{name} is binary, or text in an encoding other than UTF-8, UTF-16 or Windows-1252. {_FORMATS} "
            "If it is text, name its encoding, such as gbk or cp1251.",
            fix=_NAME_IT,
        )
    try:
        text = content.decode(found).lstrip("\ufeff").rstrip("\x1a\0").replace("\r\r\n", "\n")
    except UnicodeError as error:
        raise InputError(f"{name} is not in the encoding {found}. Name another.", fix=_NAME_IT) from error
    if re.match(r"\s*(<[?!a-zA-Z]|\{\s*\"|\[\s*[{\[]|%PDF)", text[:_SAMPLE]):
        raise InputError(f"{name} is a web page, PDF or JSON, and not a table. Save it as CSV or Excel.")
    end = len(text.rstrip())
    check_shape(name, max(text.count("\n", 0, end), text.count("\r", 0, end)) + 1, 1)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):  # Excel's own hint
        text = text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text[:_SAMPLE])
    if delimiter == " ":
        return grid_of(name, split_at_spaces(name, text), typed=False)
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    ends_in_mid_line, has_odd_quote = not text.endswith(("\n", "\r")), text.count('"') % 2
    del text
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        grid = grid_of(name, reader, typed=False)
    except csv.Error as error:
        if has_odd_quote:
            raise _open_quote(name, reader.line_num) from error
        raise InputError(
            f"Row {reader.line_num} of {name} has a cell of more than {csv.field_size_limit():,} characters, the most "
            "that macq reads. Shorten it, or delete its column."
        ) from error
    _refuse_swallowed_rows(name, grid, delimiter)
    return replace(grid, delimiter=delimiter, ends_in_mid_line=ends_in_mid_line)


def _delimiter(sample: str) -> str:
    """The one that splits the most lines into the same number of cells."""

    def evenness(delimiter: str) -> int:
        rows = csv.reader(io.StringIO(sample[:100_000], newline=""), delimiter=delimiter, skipinitialspace=True)
        widths = Counter(len(row) for row in islice(rows, 100) if len(row) > 1)
        return max(widths.values(), default=0)

    scores = {delimiter: evenness(delimiter) for delimiter in _DELIMITERS}
    best = next(delimiter for delimiter, score in scores.items() if score >= 0.8 * max(scores.values()))
    # Commas that stand only between digits may be the numbers' own.
    is_in_numbers = best == "," and not re.search(r"\D,|,\D", sample)
    return " " if aligned_lines(sample) > (0 if is_in_numbers else 2 * scores[best]) else best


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
