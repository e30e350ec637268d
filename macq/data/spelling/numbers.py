"""Numbers as people write them: either decimal mark, thousands separators, currency signs, flags, marks for gaps."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from macq.arrays import Floats, Mask
from macq.data.spelling.words import WORDS

DECIMALS = ("point", "comma")

_SIGNS = r"(?:US|[ACR])?\$|[€£¥₹₩₽₺]|USD|EUR|GBP|CHF|CNY|JPY|INR|CAD|AUD|PLN|SEK|NOK|DKK|zł|kr\.?"
_SPACES = " \u00a0\u202f\u2009"
_LETTERS = rf"(?:[{WORDS['cells']['flags']}]{{1,3}}|n)"  # "bn" is a billion
_FLAG = rf"([0-9])(?:[{_SPACES}]+{_LETTERS}|[{_SPACES}]*(?:\({_LETTERS}\)|[*†‡]+))$"
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
# A true minus, a spreadsheet's guard, a currency, a flag and an accountant's minus, each with what takes its place.
_DRESSINGS = (
    ("−", "-"),
    (r"""^'|^="(.*)"$""", r"\1"),
    (rf"[{_SPACES}]*(?:{_SIGNS})[{_SPACES}]*", ""),
    (_FLAG, r"\1"),
    (r"^\((.+)\)$", r"-\1"),
)
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"


def _pattern(decimal: str, thousands: str) -> str:
    separators = f"[{thousands}{_SPACES}'’]"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{separators}[0-9]{{3}})+"
    indian = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if thousands == "," else ""
    return rf"[+-]?(?:(?:[0-9]+|{grouped}{indian})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}"


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def _texts(cells: Iterable[str]) -> pa.Array:
    """For Arrow's own functions. pandas parses a pattern anew at each call, which would take half of all reading."""
    return pa.array(cells, pa.large_string())


def _matches(texts: pa.Array, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(texts, f"^(?:{pattern})$"), dtype=bool)


def is_missing(cells: pd.Series) -> Mask:
    lower = pc.utf8_lower(_texts(cells))
    is_listed = np.asarray(pc.is_in(lower, _texts(WORDS["cells"]["missing"])))
    return is_listed | _matches(lower, rf"(?:{_SIGNS.lower()})[\s\pZ]*-+|: ?[@(]?[a-z]{{0,3}}\)?")


def is_flagged(cells: pd.Series) -> Mask:
    """As in "71.05 p"."""
    return _matches(_texts(cells), f".*{_FLAG}")


def stands_for_a_gap(values: Floats, *, is_price: bool) -> Mask:
    """Which figures stand for a missing one: a run of nines, or a price of 0.

    Five nines are hardly ever a measurement. Fewer may be, as 999 MW are, so they must stand far from the rest.
    """
    found, sizes = (values == 0) & is_price, np.abs(values)
    for nines in range(1, 16):
        codes = [10**nines - last for last in (1, 0.1, 0.01, 0.001)]
        if not (these := np.isin(sizes, codes)).any():
            continue
        others = values[~these & np.isfinite(values)]
        if nines >= 5 or (nines == 4 and these.sum() > 1):
            found |= these
        elif len(others) >= 5:
            is_below = (values < others.min() / 3) & (others.min() >= 0) & ((values < 0) | (nines == 4))
            found |= these & (is_below | ((values > 3 * others.max()) & (nines > 1)))
    return found


def in_half_width(text: str) -> str:
    return text.translate(_FULL_WIDTH)


def looks_numeric(cells: pd.Series) -> Mask:
    numbers = WrittenNumbers(cells)
    return numbers.fits["point"] | numbers.fits["comma"]


def cell_text(cell: Any) -> str:
    """A stored value as a person would read it: 3 and not 3.0."""
    if isinstance(cell, str):
        return cell
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if isinstance(cell, float | np.floating):
        return "" if math.isnan(cell) else repr(float(cell)).removesuffix(".0")
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell)


def currency_in(cells: pd.Series) -> list[str]:
    """The currency signs written beside the numbers."""
    return list(cells.drop_duplicates().str.extract(f"({_SIGNS})", expand=False).dropna().unique())


class WrittenNumbers:
    """Cells, and the decimal marks under which each one is a number."""

    def __init__(self, cells: pd.Series) -> None:
        self._bare = _texts(cells)
        if _matches(self._bare, ".*[０-９].*").any():
            self._bare = _texts(list(map(in_half_width, cells)))
        for pattern, plain in _DRESSINGS:
            self._bare = pc.replace_substring_regex(self._bare, pattern, plain)
        self.fits = {mark: _matches(self._bare, pattern) for mark, pattern in _PATTERNS.items()}

    def only(self, mark: str) -> Mask:
        """The cells that prove this to be the decimal mark."""
        return self.fits[mark] & ~(self.fits["point"] & self.fits["comma"])

    @property
    def proven(self) -> set[str]:
        return {mark for mark in DECIMALS if self.only(mark).any()}

    @property
    def ambiguous(self) -> Mask:
        """Cells like 1,234, which are a number under either mark, but not the same one."""
        return self.fits["point"] & self.fits["comma"] & _matches(self._bare, ".*[.,].*")

    def values(self, mark: str) -> Floats:
        """NaN where a cell is no number under this mark."""
        thousands = "," if mark == "point" else "."
        digits = pc.replace_substring_regex(self._bare.filter(self.fits[mark]), f"[{thousands}{_SPACES}'’]", "")
        values = np.full(len(self._bare), np.nan)
        values[self.fits[mark]] = np.asarray(pc.replace_substring(digits, ",", "."), dtype=object).astype(float)
        return values
