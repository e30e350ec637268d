"""Years as they are written, and a column that is known for one by its values."""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from macq.arrays import Floats
from macq.data.bad_cells import BadCell, Fault, refuse
from macq.data.numbers import is_missing
from macq.data.spelling import spaced
from macq.data.table import Table, plain
from macq.errors import Suggestion

YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"
# 2021, FY2021 or 2021-22, which all count as 2021. Not the 2000 of "2000 lb".
YEAR_IN_WORDS = re.compile(
    rf"(?:(?<![a-z])(?:fy|cy|y|yr|year)[ _]?)?({YEAR})(?:[-/–_](?:20)?\d\d(?!\d))?"
    r"(?![ _]?(?:lb|pound|\$|usd|dollar|price))年?",
    re.IGNORECASE,
)
_OF_ANOTHER_EVENT = re.compile(r"commis|online|on line|buil|vintage|retire|start|install|open|clos|construct|since")
# The share of all pairs of a plant and a year that a panel has. Units' years of building have far fewer.
_DENSE = 0.5


def read_years(table: Table, header: str) -> Floats:
    years = years_in(table.text[header])
    refuse(not_years(table, header, years), table.name, table.headers)
    return years


def years_in(cells: pd.Series) -> Floats:
    return cells.map({cell: _year(cell) for cell in cells.unique()}).to_numpy(float)


def not_years(table: Table, header: str, years: Floats) -> list[BadCell]:
    fault = Fault("is not a year", "Correct the year, or use no year column.", Suggestion("columns", "none", "year"))
    return table.bad_cells(header, np.isnan(years) & ~is_missing(table.text[header]), fault)


def only_year_in(text: str) -> str | None:
    years = set(YEAR_IN_WORDS.findall(text))
    return years.pop() if len(years) == 1 else None


def year_of_table(table: Table, *, by_name: bool = False) -> str | None:
    """From its sheet's name, its title or its headers. A file's name may have the day of a download, so it is last."""
    texts = [table.sheet or "", table.title] if by_name else [table.title]
    if by_name:
        texts += [" ".join(table.headers), Path(table.name).stem]
    return next(filter(None, map(only_year_in, texts)), None)


def column_of_years(table: Table, identity: str, taken: Collection[str]) -> str | None:
    """The one that has the same few years for most of the plants, which `identity` names again and again."""
    names = table.text[identity]
    plants = names.map({name: plain(name) for name in names.unique()})
    if plants.is_unique:
        return None
    for header in table.headers:
        cells = table.text[header]
        if header in taken or _OF_ANOTHER_EVENT.search(spaced(header)):
            continue
        if not any(re.search(YEAR, cell) for cell in cells.iloc[:5]):
            continue
        written = cells[cells != ""]
        is_year = written.str.fullmatch(r"(?i)(?:[a-z]{1,4} ?)?(?:19|20)\d\d(?:\.0|[-/–](?:20)?\d\d|-\d\d-\d\d|年)?")
        years = pd.Series(years_in(written[is_year]), index=written.index[is_year])
        pairs = pd.DataFrame({"plant": plants[years.index], "year": years}).drop_duplicates()
        count, its_plants = years.nunique(), pairs["plant"].nunique()
        if is_year.mean() > 0.9 and count > 1 and len(pairs) > max(_DENSE * count, 1.2) * its_plants:
            return header
    return None


def _year(cell: str) -> float:
    bare = re.sub(r"^(\d)[,.' \u00a0\u202f’](\d{3})\b", r"\1\2", cell)
    found = re.search(YEAR, bare) or re.fullmatch(r"\d{1,4}", bare)
    return float(found[0]) if found else np.nan
