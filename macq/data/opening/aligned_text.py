"""Text whose columns are set apart by spaces, as statistics programs print it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import median

import numpy as np

from macq.data.limits import MAX_CELLS
from macq.errors import InputError

_NUMBER = re.compile(r"(?<!\S)[-+$€£]?\d[\d.,]*(?:[eE][-+]?\d+)?(?!\S)")
_RULE = re.compile(r"[-=_+ ]*")
_WORD = re.compile(r'"([^"]*)"|(\S+)')

Split = Callable[[str], list[str]]


def aligned_lines(sample: str) -> int:
    """How many of the first lines have numbers between spaces, and about as many of them."""
    counts = Counter(len(_NUMBER.findall(line)) for line in sample.splitlines()[:100] if " " in line.strip())
    return max((counts[usual] + counts[usual + 1] for usual in list(counts) if usual), default=0)


def split_at_spaces(name: str, text: str) -> Iterator[list[str]]:
    """In the first way that gives every row a cell under each header."""
    lines = ["" if _RULE.fullmatch(line) else line.rstrip() for line in re.split(r"\r\n?|\n", text)]
    counts = [len(_NUMBER.findall(line)) for line in lines]
    least = median(filter(None, counts)) / 2
    figures = [at for at, count in enumerate(counts) if count > least]
    top = max((at for at in range(figures[0]) if lines[at]), default=figures[0])
    header, body = lines[top], [line for line in lines[top + 1 : figures[-1] + 1] if line] or [lines[top]]
    for split in (_at_wide_gaps, _at_gutters(header, body), _at_every_space):
        rows = [split(line) for line in body]
        width, headers = len(rows[0]), len(split(header))
        # R gives its rows' names no header.
        has_row_names = width == headers + 1 and all(re.fullmatch(r"\d+", row[0]) for row in rows) and _counts_up(rows)
        if (width == headers > 1 or has_row_names) and all(_fits(row, width) for row in rows):
            for at, line in enumerate(lines):
                is_in_table = top <= at <= figures[-1] or len(_at_wide_gaps(line)) > 1
                cells = split(line) if is_in_table else [line]
                yield ["", *cells] if has_row_names and at <= top and is_in_table else cells
            return
    at = next((at for at in range(top, figures[-1] + 1) if len(split(lines[at])) not in (0, headers)), top)
    raise InputError(
        f"Row {at + 1} of {name} has {len(split(lines[at]))} values under {headers} headers, and spaces alone don't "
        "show which is which. Put quotation marks around names with spaces in them, and NA in empty cells."
    )


def _counts_up(rows: list[list[str]]) -> bool:
    return all(int(earlier[0]) < int(later[0]) for earlier, later in pairwise(rows)) and int(rows[0][0]) <= 1


def _fits(row: list[str], width: int) -> bool:
    """A cell that ends in two numbers is two cells."""
    return len(row) == width and not any(
        " " in cell and len(_NUMBER.findall(cell)) > 1 and _NUMBER.fullmatch(cell.split()[-2]) for cell in row
    )


def _at_wide_gaps(line: str) -> list[str]:
    return [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]


def _at_every_space(line: str) -> list[str]:
    return [quoted or word for quoted, word in _WORD.findall(line)]


def _at_gutters(header: str, body: list[str]) -> Split:
    """At the places that are blank on every line, which also finds empty cells."""
    width = max(map(len, [header, *body]))
    if width * len(body) > MAX_CELLS * 4:
        return _at_wide_gaps
    in_header, in_body = np.zeros((2, width), dtype=bool)
    for inked, lines in ((in_header, [header]), (in_body, body)):
        for start in range(0, len(lines), 1000):
            inked |= (np.array(lines[start : start + 1000], f"U{width}").view(np.uint32).reshape(-1, width) > 32).any(0)
    edges = np.flatnonzero(np.diff(in_header | in_body, prepend=False, append=False)).reshape(-1, 2).tolist()
    spans = edges[:1]
    for start, end in edges[1:]:
        # One space within a name or a header can fall in the same place on every line.
        pair = slice(*spans[-1]), slice(start, end)
        if start - spans[-1][1] == 1 and not all(inked[span].any() for inked in (in_header, in_body) for span in pair):
            spans[-1][1] = end
        else:
            spans.append([start, end])
    return lambda line: [line[start:end].strip().strip('"') for start, end in spans]
