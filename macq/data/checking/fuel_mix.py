"""Which fuel each plant burns. Plants that burn different fuels don't share an emissions frontier."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from cachetools import cached
from numpy.typing import NDArray

from macq.arrays import Floats, Mask, Positions
from macq.data.checking.concern import Concern
from macq.data.checking.plausibility import CO2_FACTOR, short_tons, total
from macq.data.plants import Plants
from macq.data.spelling.headers import CARBON, pollutant_in
from macq.data.spelling.words import WORDS, says
from macq.errors import Advice, Suggestion
from macq.wording import in_a_list

# Short tons of CO2 a MMBtu. Gas is 0.058 and coal 0.10 to 0.11. Oil, and plants that burn both, lie between: they
# don't make a fleet a mixed one, and in a mixed one they go to their side of the line.
_FACTORS = {"gas": (0.045, 0.07), "coal": (0.09, 0.16)}
_COAL_FROM = 0.08
_FUELS = tuple(WORDS["fuels"])
_NAMES_FUELS, _MOST_NAMES = 0.8, 20  # a column does if this share of its cells name one, in so few spellings
_MIXED_SHARE = 0.1  # of the plants or of the fuel, which each of two fuels has in a mixed fleet
CO_FIRING = 0.15  # how far below the median a plant's CO2 for a MMBtu then is
_KEPT = "macq: fuel group"
Names = NDArray[np.str_]


@cached(WeakKeyDictionary(), key=lambda plants: plants)  # a result asks many times
def fuel_groups(plants: Plants) -> dict[str, Positions]:
    """The plants of each fuel, where the fleet mixes fuels. Otherwise empty."""
    names = np.asarray(plants.labels[_KEPT] if _KEPT in plants.labels else _group_names(plants), dtype=str)
    groups = {str(name): np.flatnonzero(names == name) for name in np.unique(names)}
    return groups if len(groups) > 1 else {}


def with_fuel_groups_kept(plants: Plants) -> Plants:
    """For a refit on fewer plants or columns, which might no longer show the mix."""
    if _KEPT in plants.labels:
        return plants
    return replace(plants, labels=plants.labels.assign(**{_KEPT: _group_names(plants)}))


def co_firing(plants: Plants) -> Mask:
    """The plants that emit far less for their fuel than their like, as a coal plant does that also burns gas."""
    flagged = np.zeros(len(plants), dtype=bool)
    if _may_mix(plants) and (factors := _carbon_factors(plants)) is not None:
        for rows in fuel_groups(plants).values() or [np.arange(len(plants))]:
            flagged[rows] = factors[rows] < (1 - CO_FIRING) * np.median(factors[rows])
    return flagged


def coal_among_gas(plants: Plants) -> Mask:
    """The coal plants of a gas fleet, where they are too few for frontiers of their own."""
    if not _may_mix(plants) or fuel_groups(plants) or (factors := _carbon_factors(plants)) is None:
        return np.zeros(len(plants), dtype=bool)
    return np.asarray((_by_factor(factors) == "coal") & (np.median(factors) <= _FACTORS["gas"][1]))


def burns_gas(plants: Plants) -> Mask:
    """Mostly, by the line that parts a mixed fleet. With no emission factors, by what the table calls the fuel."""
    if (factors := _carbon_factors(plants)) is not None:
        return factors < _COAL_FROM
    return next((named == "gas" for _, named in _named_fuels(plants)), np.zeros(len(plants), dtype=bool))


def main_fuels(plants: Plants) -> tuple[pd.Series, str] | None:
    """Each plant's fuel, empty where it is unclear, and what shows it. A column that names it counts first."""
    if len(plants.fuels) > 1 and total(plants.fuels, "MMBtu") is not None:
        most = np.argmax([fuel.values for fuel in plants.fuels], axis=0)
        return pd.Series([plants.fuels[at].name for at in most]), "the fuel that each burns most of"
    for header, named in _named_fuels(plants):
        return pd.Series(named), f'the column "{header}"'
    factors = _carbon_factors(plants)
    return None if factors is None else (pd.Series(_by_factor(factors)), "their emissions for a unit of fuel")


def price_of_another_fuel(plants: Plants) -> Iterator[Concern]:
    header = plants.fuels[0].price_header if plants.fuels and not plants.makes_money else ""
    priced = [fuel for fuel in _FUELS if says(f"fuels.{fuel}", header)]
    if len(plants.fuels) == len(priced) == 1 and (found := main_fuels(plants)):
        others = found[0][~found[0].isin(["", *priced])]
        if len(others) > len(plants) / 2 or (len(others) and fuel_groups(plants)):
            fuels = in_a_list(sorted(set(others)), "or")
            burning = f"{len(others):,} of {len(plants):,} {plants.row_noun.plural} burn {fuels}"
            fact = f'"{header}" is a price of {priced[0]}, but by {found[1]}, {burning}.'
            advice = Advice("Give the price of their own fuel.", Suggestion("fuel_price", "PRICE"))
            yield Concern("price_of_another_fuel", fact, advice, serious=True)


def _may_mix(plants: Plants) -> bool:
    """Several fuels are each an input, and every economy mixes fuels."""
    return len(plants.fuels) <= 1 and not plants.makes_money


def _group_names(plants: Plants) -> Names:
    """One name for all, unless the fleet mixes fuels."""
    if _may_mix(plants):
        named = (fuels for _, fuels in _named_fuels(plants) if _is_mixed(plants, fuels))
        if (factors := _carbon_factors(plants)) is None:
            for fuels in named:
                return np.where(fuels == "", "other", fuels)
        elif _is_mixed(plants, _by_factor(factors)) or next(named, None) is not None:
            return np.where(factors >= _COAL_FROM, "coal", "gas")
    return np.full(len(plants), "")


def _is_mixed(plants: Plants, fuels: Names) -> bool:
    burned = (plants.fuels or plants.outputs)[0].values
    shares = [max(np.mean(fuels == fuel), burned[fuels == fuel].sum() / burned.sum()) for fuel in _FUELS]
    return sum(share >= _MIXED_SHARE for share in shares) > 1


def _carbon_factors(plants: Plants) -> Floats | None:
    """Short tons of CO2 a MMBtu. None where the units don't give that, or give what no fuel emits."""
    fuel = total(plants.fuels, "MMBtu")
    for pollutant in plants.emissions:
        tons = short_tons(pollutant)
        if fuel is not None and tons is not None and pollutant_in(pollutant.name, pollutant.header) in (None, *CARBON):
            factors = np.divide(tons, fuel, out=np.full(len(fuel), np.inf), where=fuel > 0)
            if CO2_FACTOR[0] <= np.median(factors) <= CO2_FACTOR[1]:
                return factors
    return None


def _by_factor(factors: Floats) -> Names:
    within = [(factors >= low) & (factors <= high) for low, high in _FACTORS.values()]
    return np.select(within, list(_FACTORS), "")


def _named_fuels(plants: Plants) -> Iterator[tuple[str, Names]]:
    """Each column that names fuels: its header, and each plant's fuel."""
    for header, cells in plants.labels.items():
        codes, spellings = pd.factorize(cells, use_na_sentinel=False)
        if 0 < len(spellings) <= _MOST_NAMES:
            named = np.array([_named_in(str(cell)) for cell in spellings])[codes]
            if (named != "").mean() >= _NAMES_FUELS:
                yield str(header), named


def _named_in(cell: str) -> str:
    return next((fuel for fuel in _FUELS if says(f"fuels.{fuel}", cell)), "")
