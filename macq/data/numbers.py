"""Numbers as people write them: either decimal mark, thousands separators, currency signs, marks for gaps."""

from __future__ import annotations

import numpy as np
import pandas as pd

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
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"


def _pattern(decimal: str, thousands: str) -> str:
    separators = f"[{thousands}{_SPACES}'’]"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{separators}[0-9]{{3}})+"
    indian = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" * (thousands == ",")
    return rf"[+-]?(?:(?:[0-9]+|{grouped}{indian})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}"


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def is_missing(cells: pd.Series) -> Mask:
    return cells.str.lower().str.replace(rf"^(?:{_SIGNS.lower()})\s*-+$", "-", regex=True).isin(_MISSING).to_numpy()


def looks_numeric(cells: pd.Series) -> Mask:
    numbers = WrittenNumbers(cells)
    return numbers.fits["point"] | numbers.fits["comma"]


def currency_in(cells: pd.Series) -> list[str]:
    """The currency signs written beside the numbers."""
    return list(cells.drop_duplicates().str.extract(f"({_SIGNS})", expand=False).dropna().unique())


class WrittenNumbers:
    """Cells, and the decimal marks under which each one is a number."""

    def __init__(self, cells: pd.Series) -> None:
        bare = cells.str.replace("−", "-").str.replace(r"""^'|^="(.*)"$""", r"\1", regex=True)
        bare = bare.str.replace(rf"[{_SPACES}]*(?:{_SIGNS})[{_SPACES}]*", "", regex=True)
        self._bare = bare.str.replace(r"^\((.+)\)$", r"-\1", regex=True)  # an accountant's minus
        self.fits = {mark: self._bare.str.fullmatch(pattern).to_numpy(bool) for mark, pattern in _PATTERNS.items()}

    def only(self, mark: str) -> Mask:
        """The cells that prove this to be the decimal mark."""
        return self.fits[mark] & ~(self.fits["point"] & self.fits["comma"])

    @property
    def proven(self) -> set[str]:
        return {mark for mark in DECIMALS if self.only(mark).any()}

    @property
    def ambiguous(self) -> Mask:
        """Cells like 1,234, which are a number under either mark, but not the same one."""
        return self.fits["point"] & self.fits["comma"] & self._bare.str.contains("[.,]").to_numpy(bool)

    def values(self, mark: str) -> Floats:
        """NaN where a cell is no number under this mark."""
        thousands = "," if mark == "point" else "."
        digits = self._bare[self.fits[mark]].str.replace(f"[{thousands}{_SPACES}'’]", "", regex=True)
        values = np.full(len(self._bare), np.nan)
        values[self.fits[mark]] = digits.str.replace(",", ".").to_numpy(object).astype(float)
        return values
