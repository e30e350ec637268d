"""Figures that are not all for the same period."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from macq.data.checking.concern import Concern, about
from macq.data.converting import PRICED_IN
from macq.data.plants import Plants
from macq.data.plants.other_columns import capacity_mw
from macq.data.spelling.words import is_just, spaced
from macq.errors import Advice
from macq.wording import in_a_list

_MOST_HOURS = 8784  # in a leap year
_STRAY = 0.02  # of real plants may have a capacity from after some units closed
# Of the next or the last year's output and emissions. In 2020 the median US coal plant made 0.84 of 2019's.
_PART = {"plants": 0.7, "economies": 0.8}


def over_capacity(plants: Plants) -> Iterator[Concern]:
    capacity, output = capacity_mw(plants)[0], plants.outputs[0]
    if capacity is not None and output.unit == "MWh":
        use = output.values / (capacity * _MOST_HOURS)
        problem = f"{output.name} is more than the capacity can make in a year"
        advice = Advice("Check that the figures are for one year and for the whole plant, and check their units.")
        yield from about(plants, "over_capacity", use > 1, problem, advice, serious=bool((use > 1).mean() > _STRAY))


def part_years(plants: Plants) -> Iterator[Concern]:
    advice = Advice("If it is a part of a year, filter it out.")
    for header in (str(header) for header in plants.labels if is_just("months_covered", str(header))):
        months = pd.to_numeric(plants.labels[header], errors="coerce")
        if months.max() == 12 and spaced(header) != "month":
            problem = f'"{header}" is under 12'
            yield from about(plants, "part_year", (months < 12).to_numpy(), problem, advice, serious=True)
    if not plants.is_panel:
        return
    years, rows = np.array(plants.years), pd.DataFrame({"who": plants.identities, "year": plants.years})
    by_year = [
        rows.assign(size=each.values).pivot_table("size", "who", "year", "sum")
        for each in (plants.outputs[0], plants.emissions[0])
    ]
    listed = sorted(set(years))
    for at, year in enumerate(listed):
        beside = [other for other in listed[max(at - 1, 0) : at + 2] if abs(other - year) == 1]
        shares = [(table[year] / table[other]).dropna() for table in by_year for other in beside]
        most = max((each.median() if len(each) >= 5 else 1 for each in shares), default=1)
        if most < _PART["economies" if plants.makes_money else "plants"]:
            fact = f"In {year}, the median {plants.noun} has just {most:.0%} of its figures in the year beside it."
            yield Concern("part_year", fact, advice, tuple(np.flatnonzero(years == year).tolist()), serious=True)


def lone_years(plants: Plants) -> Iterator[Concern]:
    """A year with too few rows for a frontier, beside years that have enough, is mostly a slip."""
    years = pd.Series(plants.years or [0] * len(plants))
    rows = years.map(years.value_counts())
    if rows.max() > 3 * len(plants.variables):
        is_lone = (rows <= len(plants.variables)).to_numpy()
        problem = (
            f"The year is one that hardly another row has ({in_a_list(list(map(str, sorted(set(years[is_lone])))))})"
        )
        yield from about(plants, "lone_year", is_lone, problem, Advice("Correct it, or leave them out."))


def prices_of_another_year(plants: Plants) -> Iterator[Concern]:
    if PRICED_IN in plants.labels:
        years = plants.labels[PRICED_IN]
        problem = f"A joined price is for {years.max()}, and the other figures are for another year,"
        advice = Advice("Join each year's own prices.")
        yield from about(plants, "price_of_another_year", (years != "").to_numpy(), problem, advice, serious=True)
