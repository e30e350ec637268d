"""Finds the table in a grid: below its titles, under one or two header rows, above its footnotes."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd

from macq.data.finding.filling_down import with_merged_cells
from macq.data.limits import MAX_HEADER
from macq.data.opening.grid import Grid
from macq.data.spelling.numbers import is_missing, looks_numeric
from macq.data.spelling.units import is_unit
from macq.data.spelling.words import spelt
from macq.data.table import FORMULA_GUARD, Table
from macq.errors import InputError
from macq.wording import unique_name

_TOP = 120  # rows searched for the header
_NOTE = re.compile(rf"{spelt('footnote')}\b.*|[*#†‡©].*", re.I | re.S)


class NoTableError(InputError):
    """A sheet that raises it is passed over, as a cover is."""


def table_in(name: str, grid: Grid) -> Table:
    filled = grid.text != ""
    text = grid.text.loc[filled.any(axis=1), filled.any(axis=0)]
    if text.empty:
        raise NoTableError(f"{name} is empty. It needs a row of headers, then a row for each plant.")
    header_rows = [text.index[0]] if grid.starts_with_headers else _header_rows(name, text.iloc[:_TOP])
    above, body = text.loc[: header_rows[0] - 1], text.loc[header_rows[-1] + 1 :]
    notes = _footnotes(body)
    body = body.drop(notes)
    if body.empty:
        raise NoTableError(f"{name} has headers, but no rows below them.")
    _refuse_broken_lines(name, grid, header_rows, body)
    parts = text.loc[header_rows]
    if max(map(len, parts.to_numpy().ravel())) > MAX_HEADER:
        raise NoTableError(
            f"Row {header_rows[0]} of {name} has a header of more than {MAX_HEADER:,} characters. Shorten it."
        )
    kept = [at for at in text if (parts[at] != "").any() or (body[at] != "").any()]
    aliases = _headers(parts[kept])
    aliases |= {header: (header, label) for header, label in grid.labels.items() if label and header in aliases}
    table = Table(
        name=name,
        text=body[kept].set_axis(list(aliases), axis=1),
        typed=None if grid.typed is None else grid.typed.loc[body.index, kept].set_axis(list(aliases), axis=1),
        aliases=aliases,
        title=" ".join(cell for cell in above.to_numpy().ravel() if cell),
        comma_separated=grid.delimiter == ",",
        notes=tuple(_skipped(text, notes)),
    )
    return with_merged_cells(table, dict(zip(kept, aliases, strict=True)), grid)


def _header_rows(name: str, top: pd.DataFrame) -> list[int]:
    cells = pd.Series(top.to_numpy().ravel(), dtype="str")
    numeric, missing = (test(cells).reshape(top.shape) for test in (looks_numeric, is_missing))
    fill = (top != "").to_numpy().sum(axis=1)
    numeric[[_heads_years(row) for row in top.to_numpy()]] = False
    has_numbers = numeric.sum(axis=1) > 0
    typical = np.median(fill[has_numbers]) if has_numbers.any() else 0
    data = np.flatnonzero(has_numbers & (fill > 0.6 * typical))
    # A row of a title block, such as "Version, 3", is no data: the header is yet to come.
    data = data[[(fill[:row] >= 0.5 * fill[row]).any() and (row == 0 or fill[:row].max() > 1) for row in data]]
    if top.shape[1] > 1 and has_numbers.any() and not (len(data) and (~has_numbers[: data[0]]).any()):
        raise NoTableError(f"{name} has no row of headers above its numbers. Add one that names each column.")
    if not len(data):
        return [top.index[fill.argmax()]]
    number_columns = numeric[data].any(axis=0)
    words = (~numeric & ~missing)[:, number_columns].sum(axis=1) * ~has_numbers
    main = int(np.lexsort((-np.arange(data[0]), fill[: data[0]], words[: data[0]]))[-1])
    rows = [main]
    while rows[-1] + 1 < data[0] and words[rows[-1] + 1]:
        rows.append(rows[-1] + 1)
    if main and top.index[main] - top.index[main - 1] == 1 and words[main - 1] >= 2:
        rows.insert(0, main - 1)
    return list(top.index[rows])


def _heads_years(row: np.ndarray) -> bool:
    """Whether a row's only numbers are a run of years, as in a table with a column a year."""
    numbers = [cell for cell in row if re.fullmatch(r"[\d.,]+", cell)]
    if len(numbers) < 2 or not all(re.fullmatch(r"(19|20)\d\d", cell) for cell in numbers):
        return False
    counts = Counter(map(int, numbers))  # each quantity may have its own run
    steps = {later - earlier for earlier, later in pairwise(sorted(counts))}
    is_in_order = len(counts) > 2 and numbers in (sorted(numbers), sorted(numbers, reverse=True))
    return (steps in ({1}, {5}) or is_in_order) and len(set(counts.values())) == 1


def _headers(parts: pd.DataFrame) -> dict[str, tuple[str, ...]]:
    """Each column's header, and its other names. With two header rows, the wordier one names the column."""
    rows = [[re.sub(FORMULA_GUARD, r"\1", " ".join(cell.split())) for cell in row] for row in parts.to_numpy()]
    rows = _with_years_spread(rows)
    unit_rows = [row for row in rows[1:] if sum(map(is_unit, row)) >= max(1, sum(map(bool, row)) / 2)]
    name_rows = sorted((row for row in rows if row not in unit_rows), key=lambda row: -len("".join(row)))
    headers: dict[str, tuple[str, ...]] = {}
    for at, column in enumerate(parts.columns):
        names = [row[at] for row in name_rows if row[at]]
        header = names[0] if names else f"column {int(column) + 1}"
        if unit_rows and (unit := unit_rows[0][at].strip("()[]- ")):
            header = f"{header} ({unit})"
        stacked = " ".join(row[at] for row in rows if row[at])
        if len(names) > 1 and name_rows[0].count(names[0]) > 1:
            header = stacked
        headers[unique_name(header, headers)] = tuple(dict.fromkeys([header, *names, stacked]))
    return headers


def _with_years_spread(rows: list[list[str]]) -> list[list[str]]:
    """Years over quantities, or under them, as one row. A merged cell has its text in its first column only."""
    if len(rows) < 2 or not any(_heads_years(np.array(row)) for row in rows[:2]):
        return rows
    counts, merged, headers = Counter(rows[1]), "", []
    if max(count for cell, count in counts.items() if cell) < 2:
        return rows
    for upper, lower in zip(*rows[:2], strict=True):
        merged = upper or (merged if lower and counts[lower] > 1 else "")
        headers.append(" ".join(filter(None, sorted([merged, lower], key=str.isdigit))))
    return [headers, *rows[2:]]


def _footnotes(body: pd.DataFrame) -> list[int]:
    """The last rows, as long as they are sparse and hold no figures."""
    rows: list[int] = []
    for at in range(len(body))[: -_TOP - 1 : -1]:
        cells = body.iloc[at]
        written = cells[cells != ""].astype("str")
        is_sparse = len(written) <= max(1, body.shape[1] / 2) and body.shape[1] > 1
        has_figures = looks_numeric(written[1:]).any() or is_missing(written).any()
        if not is_sparse or (has_figures and not _NOTE.fullmatch(written.iloc[0])):
            break
        rows.insert(0, body.index[at])
    return rows


def _skipped(text: pd.DataFrame, rows: list[int]) -> list[str]:
    if not rows:
        return []
    first = " ".join(" ".join(text.loc[rows[:1]].to_numpy()[0]).split())
    which = f"Row {rows[0]} is" if len(rows) == 1 else f"Rows {rows[0]} to {rows[-1]} are"
    return [f'{which} read as footnotes and skipped ("{first[:40]}{"…" if len(first) > 40 else ""}").']


def _refuse_broken_lines(name: str, grid: Grid, header_rows: list[int], body: pd.DataFrame) -> None:
    """A line with too many cells has its values under the wrong headers, and a last one with too few is cut off."""
    if grid.delimiter is None or grid.lengths is None:
        return
    width = grid.lengths[np.array(header_rows) - 1].max()
    beyond = body.loc[:, body.columns >= width]
    lengths = grid.lengths[body.index - 1]
    is_long = (beyond != "").any(axis=1).to_numpy() | (lengths > max(width, np.median(lengths)))
    for row in body.index[is_long]:
        if looks_numeric(body.loc[row].astype("str")).sum() > 1:
            raise InputError(
                f"Row {row} of {name} has {grid.lengths[row - 1]} cells under {width} headers, so its values "
                f'don\'t line up. Put quotation marks around any name or number that contains "{grid.delimiter}".'
            )
    is_last_line = body.index[-1] == len(grid.lengths)
    if grid.ends_in_mid_line and is_last_line and lengths[-1] < width <= lengths[:-1].min(initial=width):
        raise InputError(
            f"{name} looks cut off: its last line, row {body.index[-1]}, stops after {lengths[-1]} of {width} "
            "cells. Download or save it again."
        )
