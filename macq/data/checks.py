"""What looks wrong in a table that can be estimated all the same."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask
from macq.data.limits import MAX_PLANTS
from macq.data.plants import Plants
from macq.data.table import quoted
from macq.data.units import SIZES
from macq.errors import Advice, Mend

# Wide bounds, which a slip of units leaves and real plants seldom do.
_HEAT_RATE = 4.5, 30.0  # MMBtu a MWh
_CO2_FACTOR = 0.03, 0.16  # short tons a MMBtu: gas is 0.058, lignite 0.11
_PRICES = {"MWh": (5.0, 1000.0), "MMBtu": (0.2, 60.0)}
_LIKE_DOLLARS = ("$", "€", "£", "CHF", "CAD", "AUD")
_PRICE_RATIO = 1.0, 500.0  # a MWh's price over a MMBtu's, in any currency
_GROSS = 8.0
_COLLINEAR = 0.99


@dataclass(frozen=True)
class Concern:
    """`plants` are positions in the table; a concern about the whole table has none."""

    kind: str
    text: str
    plants: tuple[int, ...] = ()


def concerns(plants: Plants) -> list[Concern]:
    if len(plants) < 2:
        return []
    with np.errstate(divide="ignore", invalid="ignore"):
        checks = (_size, _duplicates, _physics, _prices, _outliers, _collinear)
        return [concern for check in checks for concern in check(plants)]


def _about(
    plants: Plants, kind: str, which: Mask, problem: str, advice: str, mend: Mend | None = None
) -> Iterator[Concern]:
    if which.any():
        at = np.flatnonzero(which)
        names = quoted(list(dict.fromkeys(plants.names[row] for row in at)), most=3)
        text = f"{problem} at {len(at):,} of {len(plants):,} plants: {names}. {advice}"
        yield Concern(kind, Advice(text, mend), tuple(at.tolist()))


def _implausible(
    plants: Plants, kind: str, what: str, values: Floats, bounds: tuple[float, float], unit: str
) -> Iterator[Concern]:
    low, high = bounds
    outside, usual = (values < low) | (values > high), f"{low:g} to {high:g} {unit}"
    if outside.mean() > 0.5:
        median = np.median(values)
        yield Concern(
            kind,
            f"{what} is implausible: its median is {median:.4g}, where {usual} is usual. Check the units.",
        )
    else:
        yield from _about(plants, kind, outside, f"{what} is implausible (outside {usual})", "Check their figures.")


def _size(plants: Plants) -> Iterator[Concern]:
    if (most := pd.Series(plants.years or [0] * len(plants)).value_counts().max()) > MAX_PLANTS:
        yield Concern(
            "size",
            f"There are {most:,} plants, and macq estimates at most {MAX_PLANTS:,}. Filter or sum them.",
        )


def _duplicates(plants: Plants) -> Iterator[Concern]:
    figures = pd.DataFrame({at: variable.values for at, variable in enumerate(plants.variables)})
    who = pd.DataFrame({"plant": plants.identities, "year": plants.years or 0})
    copies = figures.assign(year=who["year"]).duplicated().to_numpy()
    yield from _about(
        plants, "duplicates", copies, "The figures duplicate an earlier row's", "Each copy counts as a plant."
    )
    yield from _about(
        plants,
        "duplicates",
        who.duplicated().to_numpy() & ~copies,
        f"The {'id' if plants.ids else 'name'} duplicates an earlier row's",
        "Each row counts as a plant. If the rows are units or fuels, sum them up to plants.",
        Mend("group_by", "HEADER"),
    )


def _physics(plants: Plants) -> Iterator[Concern]:
    if any(fuel.unit != "MMBtu" for fuel in plants.fuels):
        return
    fuel = np.sum([fuel.values for fuel in plants.fuels], axis=0)
    if [output.unit for output in plants.outputs] == ["MWh"]:
        heat_rate = fuel / plants.outputs[0].values
        yield from _implausible(plants, "heat rate", "The heat rate", heat_rate, _HEAT_RATE, "MMBtu/MWh")
    for co2 in (v for v in plants.emissions if v.name == "CO2" and v.unit in ("tonne", "short ton")):
        factor = co2.values * SIZES[co2.unit] / SIZES["short ton"] / fuel
        yield from _implausible(
            plants, "emission factor", "The emission factor", factor, _CO2_FACTOR, "short tons/MMBtu"
        )


def _prices(plants: Plants) -> Iterator[Concern]:
    power = [np.asarray(output.price) for output in plants.outputs if output.unit == "MWh"]
    fuels = [np.asarray(fuel.price) for fuel in plants.fuels if fuel.unit == "MMBtu"]
    if plants.currency in _LIKE_DOLLARS:
        for what, unit, prices in (
            ("The electricity price", "MWh", power),
            ("The fuel price", "MMBtu", fuels),
        ):
            for price in prices:
                yield from _implausible(plants, "price", what, price, _PRICES[unit], f"{plants.currency}/{unit}")
    elif power and fuels:
        what = "The ratio of the electricity price to the fuel price"
        yield from _implausible(plants, "price", what, power[0] / fuels[0], _PRICE_RATIO, "MMBtu/MWh")


def _outliers(plants: Plants) -> Iterator[Concern]:
    """The few values that stand above a wide gap. One of them sets the scale for every other plant."""
    for variable in plants.variables:
        top = np.sort(variable.values)[::-1][: min(4, len(plants) // 2 + 1)]
        gaps = np.flatnonzero((top[:-1] > _GROSS * top[1:]) & (top[1:] > 0))
        if len(gaps):
            problem = f"{variable.name} is a gross outlier, over {_GROSS:g} times any other plant's,"
            yield from _about(
                plants, "outlier", variable.values >= top[gaps[-1]], problem, "Check it, or leave it out."
            )


def _collinear(plants: Plants) -> Iterator[Concern]:
    for first, second in combinations((*plants.inputs, *plants.fuels, *plants.emissions), 2):
        if (r := abs(np.corrcoef(first.values, second.values)[0, 1])) >= _COLLINEAR:
            yield Concern(
                "collinear",
                f"{first.name} and {second.name} are nearly collinear (r = {r:.4f}), so a model can hardly tell "
                "their effects apart.",
            )
