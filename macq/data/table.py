"""The table that each step of reading takes and gives back."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask
from macq.data.bad_cells import BadCell, Fault, place, refuse
from macq.data.conditions import Filter
from macq.data.limits import PART
from macq.data.measures import Measures
from macq.data.plants import LeftOut
from macq.data.roles import NUMERIC, Roles, role_called
from macq.data.spelling.headers import OF_AN_ECONOMY, QUANTITIES, meanings
from macq.data.spelling.money import is_in_money
from macq.data.spelling.numbers import DECIMALS, WrittenNumbers, is_missing, looks_numeric
from macq.data.spelling.words import folded, plain
from macq.data.spelling.years import only_year_in, year_in_file_name, years_in
from macq.errors import InputError, NotInTableError, Suggestion, Suggestions
from macq.wording import quoted

# The apostrophe that keeps a spreadsheet from running a cell as a formula.
FORMULA_GUARD = r"^'('*\s*[=+\-@])"
CORRECT_IT = "Enter the right number, or leave the cell empty to skip its row."
# In place of a label that differs among the rows of a sum.
MIXED = "(mixed)"
_SAMPLE_ROWS = 500
_CENTURY = 100  # a year that is further from the others is a slip of the finger


class RowUnits(NamedTuple):
    """The column that has each row's unit, and each unit's size in the commonest."""

    column: str
    sizes: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Table:
    """Headers, and cells as text that can be read as numbers when asked. The steps of reading fill in the rest.

    `text` is indexed by the file's row numbers, and `typed` has the cells that the file stores as numbers. `joined_on`
    maps a column that came from a second table to the key that it was matched on. A column that is `unguessed` takes a
    role only if the user gives it one.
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
    # For a joined column, its year in the rows whose own is another.
    of_another_year: Mapping[str, pd.Series] = field(default_factory=dict)
    unguessed: frozenset[str] = frozenset()
    row_units: Mapping[str, RowUnits] = field(default_factory=dict)
    # What each of a stacked table's parts is, such as 'sheet "2021"'. See PART.
    parts: tuple[str, ...] = ()
    # Names or ids that are different plants', though they differ only in spelling.
    kept_apart: frozenset[str] = frozenset()
    # Its parts are the same rows of one file, in several years.
    repeats_rows: bool = False
    # Each cell's row in the file, where a row here is made of several there.
    places: pd.DataFrame | None = None
    # The table before any row was removed.
    unfiltered: Table | None = None
    # A DataFrame's own labels. Its first row is row 2 here, under the headers.
    source_index: pd.Index | None = None
    roles: Roles = field(default_factory=Roles)
    # Filters on columns that a join or a sum has yet to make.
    waiting: tuple[Filter, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    # The columns that have a role, as numbers in the file's own units, and what takes them to working units.
    figures: pd.DataFrame = field(default_factory=pd.DataFrame)
    measures: Measures = field(default_factory=Measures)
    # Once the rows are sums, what each is called.
    names_of_sums: pd.Series | None = None

    def __len__(self) -> int:
        return len(self.text)

    @property
    def headers(self) -> list[str]:
        return list(self.text.columns)

    @property
    def whole(self) -> Table:
        return self if self.unfiltered is None else self.unfiltered

    def whole_with(self, *headers: str) -> Table:
        """The whole table, unless one of these columns came later, as by a join."""
        return self.whole if all(header in self.whole.text for header in headers) else self

    @property
    def naming_columns(self) -> list[str]:
        """The name and the id. Failing both, the first column of words that tells each year's rows apart."""
        if known := self.roles.of("plant", "id"):
            return known
        for table in dict.fromkeys([self.whole, self]):
            for header in (header for header in table.headers if header not in self.roles.of(*NUMERIC, "year")):
                keys = table.text.filter([header, *self.roles["year"]])
                if not keys.duplicated().any() and not table.is_numeric(header):
                    return [header]
        return []

    @cached_property
    def names(self) -> pd.Series:
        """Each row's name, else its id, else its number."""
        if self.names_of_sums is not None:
            return self.names_of_sums[self.text.index].astype("str")
        names = "row " + (self.text.index.to_series() % PART).astype("str")
        if self.parts and not self.repeats_rows:  # a row's number doesn't make it the same plant in another file
            names += " of " + pd.Series(np.array(self.parts)[names.index // PART], names.index)
        for header in reversed(self.naming_columns):
            names = self.words(header).where(self.text[header] != "", names)
        return names

    @cached_property
    def years(self) -> pd.Series:
        """Each row's year, or 0 where it has none."""
        header = self.roles.one("year")
        return pd.Series(years_in(self.text[header]) if header else 0, self.text.index).fillna(0)

    def stated_year(self) -> str | None:
        """The one in its sheet's name, its title, its headers or its file's name."""
        found = map(only_year_in, (self.sheet or "", self.title, " ".join(self.headers)))
        return next(filter(None, found), None) or year_in_file_name(self.name)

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
        raise NotInTableError(f'{self.name} has no column "{wanted}". {hint}', [wanted], fix)

    def column_for(self, name: str) -> str | None:
        """By its header, or by a role such as "capacity"."""
        if (header := self.lookup(name)) or not (role := role_called(name)):
            return header
        return self.roles.one(role) or self.best_for(role)

    def candidates(self, role: str) -> list[tuple[float, str]]:
        """The columns whose headers fit a role, each after its rank, best first."""
        found = [(m.rank, h) for h in self.headers if (m := meanings(self.names_of(h)).get(role))]
        found = [(rank, header) for rank, header in found if header not in self.unguessed]
        if role in (*QUANTITIES, *OF_AN_ECONOMY) or role.endswith("price"):
            # A column of words called "Fuel" is the kind of fuel.
            found = [(rank, h) for rank, h in found if self.is_numeric(h) or self.has_number(h).any()]
        return sorted(found, key=lambda candidate: candidate[0])

    def best_for(self, role: str) -> str | None:
        return next((header for _, header in self.candidates(role)), None)

    def keep(self, rows: Mask) -> Table:
        if rows.all():
            return self
        typed = None if self.typed is None else self.typed[rows]
        figures = self.figures if self.figures.empty else self.figures[rows]
        return replace(self, text=self.text[rows], typed=typed, figures=figures, unfiltered=self.whole)

    def leave_out(self, rows: Mask, reasons: str | pd.Series) -> Table:
        """Without these rows, which are listed."""
        if not rows.any():
            return self
        names, why = self.names[rows], pd.Series(reasons, self.text.index)[rows]
        return replace(self.keep(~rows), left_out=(*self.left_out, *map(LeftOut, names, names.index, why)))

    def is_named(self, wanted: Collection[str]) -> Mask:
        """The rows that have one of these names or ids, or that are listed so: "Total (row 26)"."""
        if not wanted:
            return np.zeros(len(self), dtype=bool)
        rows = "row " + (self.text.index.to_series() % PART).astype("str")
        calls = [self.names, rows, self.names + " (" + rows + ")", *map(self.words, self.roles["id"])]
        return np.any([cells.map(plain).isin(set(map(plain, wanted))) for cells in calls], axis=0)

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
        cells = self.text[header]
        return cells.str.replace(FORMULA_GUARD, r"\1", regex=True) if cells.str.startswith("'").any() else cells

    def has(self, header: str, value: str) -> Mask:
        """The rows that have this value in a column, in any spelling."""
        if header not in self._plain:
            codes, cells = pd.factorize(self.words(header))
            self._plain[header] = np.array([plain(cell, self.kept_apart) for cell in cells], dtype=object)[codes]
        return np.asarray(self._plain[header] == plain(value, self.kept_apart))

    @cached_property
    def _plain(self) -> dict[str, np.ndarray]:
        return {}

    def has_number(self, header: str) -> Mask:
        return looks_numeric(self.text[header])

    def is_value(self, header: str) -> bool:
        """Whether a column is in money, by its unit or by its name."""
        return is_in_money(header) or "value" in meanings(self.names_of(header))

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

    def readable(self, headers: Collection[str]) -> pd.DataFrame:
        """These columns' numbers, for a first look. A cell that is none is reported when the rows are converted."""
        figures = pd.DataFrame(index=self.text.index)
        for header in headers:
            with suppress(InputError):
                figures[header] = self.read_numbers(header)[0]
        return figures

    def read_years(self, header: str) -> tuple[Floats, list[BadCell]]:
        years = years_in(self.text[header])
        is_bad = np.isnan(years) & ~is_missing(self.text[header])
        if np.isfinite(years).any() and not self.roles.are_tagged:
            is_bad |= np.abs(years - np.nanmedian(years)) > _CENTURY
        fault = Fault("is not a year", "Correct the year.")
        if 2 * is_bad.sum() > len(self):
            fault = Fault("is not a year", "Use no year column, or another.", Suggestion("columns", "none", "year"))
        return years, self.bad_cells(header, is_bad, fault)

    def read_numbers(self, header: str) -> tuple[Floats, list[BadCell]]:
        if header not in self._read:
            values, bad = self.as_written(header)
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

    def as_written(self, header: str) -> tuple[Floats, list[BadCell]]:
        cells, stored = self.text[header], self.stored(header)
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
        bad = [cell for text, at in problems.items() for cell in self.bad_cells(header, at, Fault(text, CORRECT_IT))]
        return np.where(is_bad, np.nan, values), bad

    def decimal_of(self, headers: Collection[str]) -> str | None:
        """The mark that was chosen, or that these columns show."""
        proven = {mark for header in headers for mark in self._proven_by(header, _SAMPLE_ROWS)}
        return self.decimal or (proven.pop() if len(proven) == 1 else None)

    def bad_cells(self, header: str, which: Mask, fault: Fault) -> list[BadCell]:
        cells = self.text[header][which]
        if self.places is not None and header in self.places:
            cells = cells.set_axis(self.places[header][cells.index])
        rows = zip(cells.index.tolist(), cells, strict=True)
        return [BadCell(row % PART, header, cell, fault, self.part_of(row)) for row, cell in rows]

    def stored(self, header: str) -> Floats:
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
        whole = self.whole_with(header)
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
        cells = self.text[header].where(np.isnan(self.stored(header)), "")
        return WrittenNumbers(cells.iloc[:rows]).proven

    @cached_property
    def _proven_anywhere(self) -> set[str]:
        # An id such as 12.1, or a list such as 1,2, says nothing of how numbers are written.
        measures = (h for h in self.headers if not re.search(r"\b(ids?|code|no|units?|version)\b", folded(h)))
        return {mark for h in measures if self.is_numeric(h) for mark in self._proven_by(h, _SAMPLE_ROWS)}
