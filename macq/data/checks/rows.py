"""Rows that repeat or stand out, and columns that say the same."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.checks.concern import Concern, about
from macq.data.limits import MAX_PLANTS
from macq.data.plants import Plants
from macq.errors import Advice, Suggestion

_GROSS = 8.0
_COLLINEAR = 0.99
_SUM = "If the rows are units or fuels, sum them up to plants."
_YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"


def size(plants: Plants) -> Iterator[Concern]:
    if (most := pd.Series(plants.years or [0] * len(plants)).value_counts().max()) > MAX_PLANTS:
        fact = f"There are {most:,} {plants.noun.plural}, and macq estimates at most {MAX_PLANTS:,} together."
        yield Concern("size", fact, Advice("Filter or sum them."))


def shared_identities(plants: Plants) -> Iterator[Concern]:
    """Two plants may have one name, but never one id."""
    repeats = _repeats(plants)
    if repeats.any():
        problem = f"The {'id' if plants.ids else 'name'} duplicates an earlier row's"
        yield from about(plants, "shared_id", repeats, problem, _telling_apart(plants), serious=bool(plants.ids))


def copies(plants: Plants) -> Iterator[Concern]:
    figures = pd.DataFrame({at: variable.values for at, variable in enumerate(plants.variables)})
    is_copy = figures.assign(year=plants.years or 0).duplicated().to_numpy() & ~_repeats(plants)
    advice = Advice(f"Each copy counts as a {plants.noun}. Leave it out, if it is none.")
    yield from about(plants, "duplicates", is_copy, "The figures duplicate an earlier row's", advice)


def outliers(plants: Plants) -> Iterator[Concern]:
    """The few values that stand above a wide gap. One of them sets the scale for every other plant."""
    for variable in plants.variables:
        top = np.sort(variable.values)[::-1][: min(4, len(plants) // 2 + 1)]
        gaps = np.flatnonzero((top[:-1] > _GROSS * top[1:]) & (top[1:] > 0))
        if len(gaps):
            problem = f"{variable.name} is a gross outlier, over {_GROSS:g} times any other {plants.noun}'s,"
            advice = Advice("Check it, or leave it out.")
            yield from about(plants, "outlier", variable.values >= top[gaps[-1]], problem, advice)


def collinear(plants: Plants) -> Iterator[Concern]:
    for first, second in combinations((*plants.inputs, *plants.fuels, *plants.emissions), 2):
        if (r := abs(np.corrcoef(first.values, second.values)[0, 1])) >= _COLLINEAR:
            yield Concern(
                "collinear",
                f"{first.name} and {second.name} are nearly collinear (r = {r:.4f}), so a model can hardly tell "
                "their effects apart.",
                Advice(""),
            )


def _repeats(plants: Plants, label: pd.Series | None = None) -> Mask:
    who = {"plant": plants.identities, "year": plants.years or 0, "label": "" if label is None else label.to_numpy()}
    return pd.DataFrame(who).duplicated().to_numpy()


def _telling_apart(plants: Plants) -> Advice:
    """Names the column that leaves the fewest repeats. Of several, a year or a unit has fewer values than a figure."""
    left = {str(name): (_repeats(plants, cells).sum(), cells.nunique()) for name, cells in plants.labels.items()}
    header = min(left, key=left.__getitem__, default=None)
    summing = Suggestion("group_by", "HEADER")
    if header is None or left[header][0] > _repeats(plants).sum() / 2:
        return Advice(
            f"No other column tells these rows apart. Leave out any copies. {_SUM}",
            summing,
        )
    tells, as_year = f'The column "{header}" tells these rows apart', Suggestion("columns", header, "year")
    if plants.labels[header].str.contains(_YEAR).all():
        return Advice(f"{tells}, and looks like a year. Make it the year column.", as_year)
    return Advice(
        f"{tells}. If it is the year, say so. {_SUM}",
        [summing, as_year],
    )
