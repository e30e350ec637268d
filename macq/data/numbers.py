"""Numbers as people write them: either decimal mark, thousands separators, currency signs, marks for gaps."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from macq.arrays import Floats, Mask

DECIMALS = ("point", "comma")

_MISSING = (
    *(
        "",
        "-",
        "--",
        "---",
        "–",
        "—",
        ".",
        "..",
        "...",
        "…",
        "?",
        "w",
        "nm",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "nan",
    ),
    *("null", "none", "<na>", "missing", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?"),
)
_SIGNS = r"(?:US|[ACR])?\$|[€£¥₹₩₽₺]|USD|EUR|GBP|CHF|CNY|JPY|INR|CAD|AUD|PLN|SEK|NOK|DKK|zł|kr\.?"
_SPACES = " \u00a0\u202f\u2009"
# A true minus, a spreadsheet's guard, a currency and an accountant's minus, each with what takes its place.
_DRESSINGS = (
    ("−", "-"),
    (r"""^'|^="(.*)"$""", r"\1"),
    (rf"[{_SPACES}]*(?:{_SIGNS})[{_SPACES}]*", ""),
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
    return np.asarray(pc.is_in(lower, _texts(_MISSING))) | _matches(lower, rf"(?:{_SIGNS.lower()})[\s\pZ]*-+")


def looks_numeric(cells: pd.Series) -> Mask:
    numbers = WrittenNumbers(cells)
    return numbers.fits["point"] | numbers.fits["comma"]


def currency_in(cells: pd.Series) -> list[str]:
    """The currency signs written beside the numbers."""
    return list(cells.drop_duplicates().str.extract(f"({_SIGNS})", expand=False).dropna().unique())


class WrittenNumbers:
    """Cells, and the decimal marks under which each one is a number."""

    def __init__(self, cells: pd.Series) -> None:
        self._bare = _texts(cells)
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
