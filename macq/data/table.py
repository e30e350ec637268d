"""A table as a person sees it: headers, and cells as text that can be read as numbers when asked."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask
from macq.data.bad_cells import BadCell, Fault, place, refuse
from macq.data.limits import PART
from macq.data.numbers import DECIMALS, WrittenNumbers, is_missing, looks_numeric
from macq.errors import InputError, Suggestion, Suggestions
from macq.wording import in_a_list

# The apostrophe that keeps a spreadsheet from running a cell as a formula.
FORMULA_GUARD = r"^'('*\s*[=+\-@])"
MEND_A_FIGURE = "Enter the right number, or leave the cell empty to skip its row."
_SAMPLE_ROWS = 500
_WHOLE_NUMBER = re.compile(r"'?(\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.0+)?")


class RowUnits(NamedTuple):
    """The column that has each row's unit, and each unit's size in the commonest."""

    column: str
    sizes: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Table:
    """`text` is indexed by the file's row numbers; `typed` has the cells that the file stores as numbers.

    `joined_on` maps a column that came from a second table to the key that it was matched on. A column
    that is `unguessed` takes a role only if the user gives it one.
    """

    name: str
    text: pd.DataFrame
    typed: pd.DataFrame | None = None
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    title: str = ""
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    comma_separated: bool = False
    decimal: str | None = None
    notes: tuple[str, ...] = ()
    joined_on: Mapping[str, str] = field(default_factory=dict)
    unguessed: frozenset[str] = frozenset()
    row_units: Mapping[str, RowUnits] = field(default_factory=dict)
    # What each of a stacked table's parts is, such as 'sheet "2021"'. See PART.
    parts: tuple[str, ...] = ()
    # Names or ids that are different plants', though they differ only in spelling.
    kept_apart: frozenset[str] = frozenset()
    # Its parts are the same rows of one file, in several years.
    repeats_rows: bool = False
    # A filter must not hide the rows that show which decimal mark the file uses.
    whole: Table | None = None
    # A DataFrame's own labels. Its first row is row 2 here, under the headers.
    source_index: pd.Index | None = None

    def __len__(self) -> int:
        return len(self.text)

    @property
    def headers(self) -> list[str]:
        return list(self.text.columns)

    def names_of(self, header: str) -> tuple[str, ...]:
        return self.aliases.get(header) or (header,)

    def lookup(self, wanted: str) -> str | None:
        """A header by any of its names, in any letter case, and without its unit if that leaves no doubt."""
        if wanted in self.text.columns:
            return wanted
        for form in (folded, lambda name: folded(re.sub(r"[(\[].*", "", name))):
            found = [h for h in self.headers if folded(wanted) in map(form, (h, *self.names_of(h)))]
            if len(found) == 1:
                return found[0]
        return None

    def header(self, wanted: str, fix: Suggestions | None = None) -> str:
        if found := self.lookup(wanted):
            return found
        near = difflib.get_close_matches(wanted, self.headers, 3)
        hint = f"Did you mean {quoted(near, 'or')}?" if near else f"Its columns are {quoted(self.headers)}."
        raise InputError(f'{self.name} has no column "{wanted}". {hint}', fix=fix)

    def keep(self, rows: Mask) -> Table:
        if rows.all():
            return self
        typed = None if self.typed is None else self.typed[rows]
        return replace(self, text=self.text[rows], typed=typed, whole=self.whole or self)

    def with_column(self, header: str, cells: pd.Series | str) -> Table:
        return replace(self, text=self.text.assign(**{header: pd.Series(cells, self.text.index, "str")}))

    def noting(self, *notes: str) -> Table:
        noted = replace(self, notes=(*self.notes, *notes))
        noted._read.update(self._read)
        return noted

    def labels_of(self, rows: pd.Index) -> pd.Index | None:
        return None if self.source_index is None else self.source_index.take(rows.to_numpy() % PART - 2)

    def part_of(self, row: int) -> str:
        return self.parts[row // PART] if self.parts else ""

    def place_of(self, row: int) -> str:
        return place(row % PART, self.part_of(row))

    def words(self, header: str) -> pd.Series:
        """A column as it was typed."""
        return self.text[header].str.replace(FORMULA_GUARD, r"\1", regex=True)

    def has_number(self, header: str) -> Mask:
        return looks_numeric(self.text[header])

    def is_numeric(self, header: str) -> bool:
        """Whether most of what is written in a column is numbers."""
        cells = self.text[header]
        cells = cells[cells != ""].iloc[:_SAMPLE_ROWS]
        return bool(2 * looks_numeric(cells).sum() >= (~is_missing(cells)).sum())

    def numbers(self, header: str) -> Floats:
        """NaN where a value is missing. Anything else that is no finite number is an error."""
        values, bad = self.read_numbers(header)
        refuse(bad, self.name, self.headers)
        return values

    def read_numbers(self, header: str) -> tuple[Floats, list[BadCell]]:
        if header not in self._read:
            values, bad = self._as_written(header)
            if units := self.row_units.get(header):
                sizes = self.text[units.column].map(units.sizes).to_numpy(float)
                fault = Fault(f"is no unit like {next(iter(units.sizes))}", f'Give each "{header}" a unit of one kind.')
                bad += self.bad_cells(units.column, np.isnan(sizes) & (np.nan_to_num(values) != 0), fault)
                values = np.where(values == 0, 0, values * sizes)
            self._read[header] = values, bad
        values, bad = self._read[header]
        return values.copy(), list(bad)

    @cached_property
    def _read(self) -> dict[str, tuple[Floats, list[BadCell]]]:
        return {}

    def _as_written(self, header: str) -> tuple[Floats, list[BadCell]]:
        cells, stored = self.text[header], self._stored(header)
        written = WrittenNumbers(cells.where(np.isnan(stored), ""))
        mark = self._decimal_mark(header, written)
        values = np.where(np.isnan(stored), written.values(mark), stored)
        is_bad = ~np.isfinite(values) & ~is_missing(cells)
        if not is_bad.any():
            return values, []
        is_infinite = np.isinf(values) | cells.str.fullmatch(r"[+-]?(inf(inity)?|∞)", case=False).to_numpy(bool)
        has_other_mark = is_bad & ~is_infinite & looks_numeric(cells)
        problems = {
            "is infinite": is_infinite,
            f"is no number with a decimal {mark}, as the others are": has_other_mark,
            "is not a number": is_bad & ~is_infinite & ~has_other_mark,
        }
        bad = [cell for text, at in problems.items() for cell in self.bad_cells(header, at, Fault(text, MEND_A_FIGURE))]
        return np.where(is_bad, np.nan, values), bad

    def decimal_of(self, headers: Collection[str]) -> str | None:
        """The mark that was chosen, or that these columns show."""
        proven = {mark for header in headers for mark in self._proven_by(header, _SAMPLE_ROWS)}
        return self.decimal or (proven.pop() if len(proven) == 1 else None)

    def bad_cells(self, header: str, which: Mask, fault: Fault) -> list[BadCell]:
        cells = self.text[header][which]
        rows = zip(cells.index.tolist(), cells, strict=True)
        return [BadCell(row % PART, header, cell, fault, self.part_of(row)) for row, cell in rows]

    def _stored(self, header: str) -> Floats:
        if self.typed is None or header not in self.typed:
            return np.full(len(self), np.nan)
        return self.typed[header].to_numpy()

    def _decimal_mark(self, header: str, written: WrittenNumbers) -> str:
        if self.decimal:
            return self.decimal
        if written.proven:
            return max(DECIMALS, key=lambda mark: written.only(mark).sum())
        if not written.ambiguous.any():
            return "point"
        whole = self.whole if self.whole and header in self.whole.text else self
        for proven in (whole._proven_by(header, len(whole)), whole._proven_anywhere):
            if len(proven) == 1:
                return next(iter(proven))
        first = int(written.ambiguous.argmax())
        has_commas = self.text[header][written.ambiguous].str.contains(",").any()
        if self.comma_separated and not has_commas and not whole._proven_anywhere:
            return "point"  # plain CSV
        one, other = (f"{written.values(mark)[first]:g}" for mark in DECIMALS)
        raise InputError(
            f'In {self.name}, {self.place_of(self.text.index[first])}, column "{header}": '
            f'"{self.text[header].iloc[first][:60]}" '
            f"is ambiguous: it could be {one} or {other}, and the file doesn't say. Choose the decimal mark.",
            fix=Suggestion("decimal", "point|comma"),
        )

    def _proven_by(self, header: str, rows: int) -> set[str]:
        cells = self.text[header].where(np.isnan(self._stored(header)), "")
        return WrittenNumbers(cells.iloc[:rows]).proven

    @cached_property
    def _proven_anywhere(self) -> set[str]:
        # An id such as 12.1, or a list such as 1,2, says nothing of how numbers are written.
        measures = (h for h in self.headers if not re.search(r"\b(ids?|code|no|units?|version)\b", folded(h)))
        return {mark for h in measures if self.is_numeric(h) for mark in self._proven_by(h, _SAMPLE_ROWS)}


def folded(text: str) -> str:
    """Text without the differences that people don't mean: letter case, padding, underscores, subscripts."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").replace("\u200b", "").split())


def plain(cell: str, kept_apart: Collection[str] = ()) -> str:
    """What a name, an id or a label is matched by: folded, and with 007, 7.0 and 7 alike, as are 1,001 and 1001."""
    if cell in kept_apart:
        return f"\0{cell}"
    text = folded(cell)
    whole_number = _WHOLE_NUMBER.fullmatch(text)
    return whole_number[1].replace(",", "").lstrip("0") or "0" if whole_number else text


def unique_name(name: str, taken: Collection[str]) -> str:
    candidate, copy = name, 1
    while candidate in taken:
        copy += 1
        candidate = f"{name} #{copy}"
    return candidate


def quoted(names: Collection[str], last: str = "and", most: int = 20) -> str:
    """A list in words, cut short if it is long."""
    parts = [f'"{name[:80]}"' for name in list(names)[:most]]
    if len(names) > most:
        parts.append(f"{len(names) - most:,} more")
    return in_a_list(parts, last)
