"""Years as they are written."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np
import pandas as pd

from macq.arrays import Floats
from macq.data.spelling.numbers import in_half_width

YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"
# 2021, FY2021 or 2021-22, which all count as 2021. Not the 2000 of "2000 lb".
YEAR_IN_WORDS = re.compile(
    rf"(?:(?<![a-z])(?:fy|cy|y|yr|year)[ _]?)?({YEAR})(?:[-/–_](?:20)?\d\d(?!\d))?"
    r"(?![ _]?(?:lb|pound|(?:us)?\$|usd|dollar|price))年?",
    re.IGNORECASE,
)
_DAY = re.compile(rf"{YEAR}[-_.]\d\d[-_.]\d\d|\d\d[-_.]\d\d[-_.]{YEAR}")


def years_in(cells: pd.Series) -> Floats:
    return cells.map({cell: _year(cell) for cell in cells.unique()}).to_numpy(float)


def only_year_in(text: str) -> str | None:
    years = set(YEAR_IN_WORDS.findall(text))
    return years.pop() if len(years) == 1 else None


def year_in_file_name(name: str) -> str | None:
    """A whole date is the day of a download."""
    return only_year_in(_DAY.sub(" ", Path(name).stem))


def bare_year(header: str) -> str | None:
    """Of a header that says nothing else, such as "2020", "X2020" or the World Bank's "2020 [YR2020]"."""
    found = re.fullmatch(rf"(?:fy|cy|y|yr|year|x)?[ _]?({YEAR})(?:[-/–](?:20)?\d\d|年)?(?: \[yr\1\])?", header.lower())
    return found[1] if found else None


def _year(cell: str) -> float:
    bare = re.sub(r"^(\d)[,.' \u00a0\u202f’](\d{3})\b", r"\1\2", in_half_width(cell))
    found = re.search(YEAR, bare) or re.fullmatch(r"\d{1,4}", bare)
    return float(found[0]) if found else np.nan
