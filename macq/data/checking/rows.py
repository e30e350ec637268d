"""Rows that repeat or stand out, and columns that say the same."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.checking.concern import Concern, about
from macq.data.limits import MAX_PLANTS
from macq.data.plants import Plants
from macq.data.plants.regions import REGION_WORDS
from macq.data.spelling.headers import pollutant_in
from macq.data.spelling.numbers import looks_numeric
from macq.data.spelling.words import is_just, says, spaced
from macq.data.spelling.years import YEAR
from macq.errors import Advice, Suggestion

_GROSS, _SLIP = 8.0, 100.0
_COLLINEAR = 0.99
_SUM = "If the rows are for units, fuels, months or owners, sum them up to plants."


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
        largest = (
            pd.Series(variable.values).groupby(np.array(plants.identities)).max()
            if plants.is_panel
            else variable.values
        )
        top = np.sort(largest)[::-1][: min(4, len(largest) // 2 + 1)]
        gaps = np.flatnonzero((top[:-1] > _GROSS * top[1:]) & (top[1:] > 0))
        if len(gaps):
            problem = f"{variable.name} is a gross outlier, over {_GROSS:g} times any other {plants.noun}'s,"
            advice, is_slip = Advice("Check it, or leave it out."), bool((top[gaps] > _SLIP * top[gaps + 1]).any())
            yield from about(
                plants, "outlier", variable.values > _GROSS * top[gaps[-1] + 1], problem, advice, serious=is_slip
            )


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


def _is_a_figure(cells: pd.Series) -> bool:
    return bool(cells.nunique() > max(12, len(cells) / 2) and looks_numeric(cells).mean() > 0.9)


def _telling_apart(plants: Plants) -> Advice:
    """Names the column that leaves the fewest repeats."""
    labels = {str(name): cells for name, cells in plants.labels.items() if not _is_a_figure(cells)}
    left = {name: (_repeats(plants, cells).sum(), cells.nunique()) for name, cells in labels.items()}
    header = min(left, key=left.__getitem__, default=None)
    summing = Suggestion("group_by", "id" if plants.ids else "plant")
    if header is None or left[header][0] > _repeats(plants).sum() / 2:
        return Advice(f"No other column tells these rows apart. Leave out any copies. {_SUM}", summing)
    tells, cells = f'The column "{header}" tells these rows apart', plants.labels[header]
    if is_just("variable", header) or cells.map(pollutant_in).nunique() > 1:
        return Advice(f"{tells}. Keep the rows of one of its values.", Suggestion("where", f"{header}=VALUE"))
    is_a_year = cells.str.contains(YEAR).all() and not (says("another_event", header) or plants.years)
    if is_a_year or (is_just("period", header) and not plants.years):
        return Advice(
            f"{tells}, and looks like a year. Make it the year column.", Suggestion("columns", header, "year")
        )
    if (
        not plants.ids
        and (any(says(kind, header) for kind in REGION_WORDS) or "id" in spaced(header).split())
        and not (says("part_of_a_plant", header) or says("owner", header))
    ):
        return Advice(f"{tells}, so they may be different {plants.noun.plural} of one name, which is no fault.")
    return Advice(f"{tells}. {_SUM}", summing)
