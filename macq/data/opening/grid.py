"""A sheet's cells, before anything is known of headers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from macq.arrays import Positions
from macq.data.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_TEXT_BYTES
from macq.data.spelling.numbers import cell_text
from macq.errors import InputError

_CHUNK_CELLS = 200_000  # held as Python objects at a time


@dataclass(frozen=True, eq=False)
class Grid:
    """Every cell as trimmed text, indexed by the row number that a spreadsheet shows.

    `typed` has the cells that the file itself stores as numbers. A text file has none, but has a `delimiter`, and the
    number of cells on each of its lines. `merged` has each merged cell's first row, last row and column, from 0.
    A DataFrame, a Parquet file or a Stata file `starts_with_headers`, and the last may give them `labels`.
    """

    text: pd.DataFrame
    typed: pd.DataFrame | None = None
    delimiter: str | None = None
    lengths: Positions | None = None
    ends_in_mid_line: bool = False
    merged: Sequence[tuple[int, int, int]] = ()
    starts_with_headers: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)


def check_shape(name: str, rows: int, columns: int) -> None:
    for size, limit, what in ((rows - 1, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")):
        if size > limit:
            raise InputError(f"{name} has more than {limit:,} {what}, the most that macq reads. Save a part of it.")
    if rows * columns > MAX_CELLS:
        raise InputError(f"{name} has more than {MAX_CELLS:,} cells, the most that macq reads. Save a part of it.")


def grid_of(name: str, rows: Iterable[Sequence[Any]], *, typed: bool) -> Grid:
    texts, numbers, lengths = [], [], list[int]()
    rows, width, step = _within_the_limit(name, rows) if typed else iter(rows), 0, 50
    while chunk := list(islice(rows, step)):
        lengths += map(len, chunk)
        width = max(width, *map(len, chunk))
        check_shape(name, len(lengths), width)
        step = max(50, _CHUNK_CELLS // max(width, 1))
        chunk = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in chunk]
        if typed:
            numbers.append(pd.DataFrame([[_number(cell) for cell in row] for row in chunk], dtype=float))
            chunk = [[cell_text(cell) for cell in row] for row in chunk]
        texts.append(pd.DataFrame(chunk, dtype="str"))
    if not width:
        return Grid(pd.DataFrame())
    index = pd.RangeIndex(1, len(lengths) + 1)
    text = pd.concat(texts).set_axis(index)
    trimmed = pd.DataFrame({at: text[at].astype("str").fillna("").str.strip() for at in range(width)})
    return Grid(trimmed, pd.concat(numbers).set_axis(index) if typed else None, lengths=np.array(lengths))


def _within_the_limit(name: str, rows: Iterable[Sequence[Any]]) -> Iterator[Sequence[Any]]:
    """Most formats store a repeated text once, so a file's own size says nothing of its table's."""
    size = 0
    for row in rows:
        size += len("".join([cell for cell in row if isinstance(cell, str)]).encode(errors="replace"))
        if size > MAX_TEXT_BYTES:
            raise InputError(
                f"{name} has more than {MAX_TEXT_BYTES // 10**6} MB of text in its cells, the most that macq reads. "
                "Delete the columns of long texts."
            )
        yield row


def _number(cell: Any) -> float:
    is_number = hasattr(cell, "__float__") and not isinstance(cell, str | bool | np.bool_ | np.ndarray)
    return float(cell) if is_number else math.nan
