"""Conditions on rows."""

from __future__ import annotations

import operator
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from macq.arguments import listed
from macq.arrays import Floats, Mask
from macq.data.spelling.numbers import cell_text
from macq.data.spelling.words import folded, plain
from macq.errors import InputError, NotInTableError
from macq.wording import quoted

COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CONDITION = re.compile(r"(.+?)(>=|<=|!=|==|=|>|<)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Filter:
    """Keeps the rows whose cell is one of `values` ("="), none of them ("!="), or compares so with the first."""

    header: str
    test: str
    values: tuple[str, ...]
    is_proposed: bool = field(default=False, compare=False)  # by macq, for an agency's file

    def __str__(self) -> str:
        return f"{self.header} {self.test} {' or '.join(self.values)}"

    @property
    def compares(self) -> bool:
        return self.test in COMPARISONS

    def holds_for(self, numbers: Floats) -> Mask:
        try:
            limit = float(self.values[0])
        except ValueError:
            raise InputError(f'The filter "{self}" needs a plain number, such as 200 or 0.5.', fix="where") from None
        return np.asarray(COMPARISONS[self.test](numbers, limit))

    def matches_words(self, words: pd.Series, fix: str, kept_apart: Collection[str]) -> Mask:
        kept = self.holds_for_words(words, kept_apart)
        if self.test == "=" and not kept.any():
            present = quoted(sorted(filter(None, words.unique())))
            raise NotInTableError(f"No row has {self}. That column has {present}.", [self], fix)
        return kept

    def holds_for_words(self, words: pd.Series, kept_apart: Collection[str]) -> Mask:
        codes, cells = pd.factorize(words)
        present = [plain(cell, kept_apart) for cell in cells]
        wanted = {plain(value, kept_apart) for value in self._each_value(present, kept_apart)}
        found = np.array([cell in wanted for cell in present], dtype=bool)[codes]
        return found if self.test == "=" else ~found

    def lacking_in(self, words: pd.Series, kept_apart: Collection[str]) -> list[str]:
        """The values that no row has."""
        present = {plain(cell, kept_apart) for cell in words.unique()}
        values = [] if self.compares else self._each_value(present, kept_apart)
        return [value for value in values if plain(value, kept_apart) not in present]

    def _each_value(self, present: Collection[str], kept_apart: Collection[str]) -> list[str]:
        """Commas part values, unless a cell has them."""
        parts = ([value] if plain(value, kept_apart) in present else value.split(",") for value in self.values)
        return [part.strip() for each in parts for part in each]


def parse_filters(where: Mapping[str, Any] | Iterable[str] | str | None, fix: str = "where") -> tuple[Filter, ...]:
    """From conditions such as "state=AL" and "capacity>=200", or a mapping of headers to the values to keep."""
    if isinstance(where, Mapping):
        return tuple(Filter(str(header), "=", tuple(map(cell_text, listed(kept)))) for header, kept in where.items())
    merged: dict[tuple[str, str, str], Filter] = {}
    for condition in [] if where is None else filter(None, map(str, listed(where))):
        if not (match := _CONDITION.fullmatch(condition)):
            raise InputError(f'A filter reads HEADER=VALUE, or HEADER>=NUMBER; got "{condition}".', fix=fix)
        header, test, value = match[1].strip(), match[2].replace("==", "="), match[3].strip()
        key = folded(header), test, value if test in COMPARISONS else ""
        merged[key] = Filter(header, test, (*(merged[key].values if key in merged else ()), value))
    return tuple(merged.values())
