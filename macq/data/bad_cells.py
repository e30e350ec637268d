"""The cells of a table that can't be used, reported together so that one pass through the file fixes them all."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from macq.errors import InputError, Suggestion

_MOST_LISTED = 100


class Fault(NamedTuple):
    problem: str
    remedy: str
    fix: Suggestion | None = None


class BadCell(NamedTuple):
    row: int
    column: str
    text: str
    fault: Fault
    part: str = ""


class BadCellsError(InputError):
    """Its text lists the first of its `cells`."""

    cells: Sequence[BadCell] = ()
    summary = ""


def place(row: int, part: str) -> str:
    return f"row {row} ({part})" if part else f"row {row}"


def refuse(cells: Iterable[BadCell], table: str, headers: Sequence[str]) -> None:
    """In the order in which one reads the file."""
    places = {header: at for at, header in enumerate(headers)}
    cells = sorted(cells, key=lambda cell: (cell.part, cell.row, places[cell.column]))
    if not cells:
        return
    lines = [
        f'{place(c.row, c.part)}, column "{c.column}": "{c.text[:60]}" {c.fault.problem}.' for c in cells[:_MOST_LISTED]
    ]
    faults = dict.fromkeys(cell.fault for cell in cells)
    remedies = " ".join(dict.fromkeys(fault.remedy for fault in faults))
    if len(cells) == 1:
        summary = text = f"In {table}, {lines[0]} {remedies}"
    else:
        summary = f"In {table}, {len(cells):,} cells can't be used. {remedies}"
        more = [f"and {len(cells) - len(lines):,} more."] if len(cells) > len(lines) else []
        text = "\n  ".join([summary, *lines, *more])
    error = BadCellsError(text, fix=[fault.fix for fault in faults if fault.fix])
    error.cells, error.summary = cells, summary
    raise error
