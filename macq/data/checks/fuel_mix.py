"""Whether a fleet's plants burn different fuels, and so don't share an emissions frontier."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from macq.data.checks.concern import Concern
from macq.data.checks.plausibility import short_tons, total
from macq.data.headers import CARBON, pollutant_in
from macq.data.plants import Plants
from macq.data.table import folded
from macq.errors import Advice, Mend

# Short tons of CO2 a MMBtu. Gas is 0.058 and coal 0.10 to 0.11; oil, and plants that burn both, lie between.
_FACTORS = {"gas": (0.045, 0.07), "coal": (0.09, 0.16)}
# With the codes of EIA and eGRID. A cell counts as the first that it names.
_WORDS = {
    "coal": r"coal|lignite|bituminous|anthracite|^(bit|sub|lig|rc|wc)$",
    "gas": r"\bgas\b|^l?ng$",
    "oil": r"\boil\b|diesel|petroleum|^(dfo|rfo)$",
}
_BY_FACTOR = "their emissions for a unit of fuel"
_NAMES_FUELS = 0.8  # a column does if this share of its cells name one
# A second fuel is serious with this share of the plants or of all fuel. Below it, a few plants are a caveat.
_SERIOUS_SHARE, _FEW = 0.1, 3
# A column parts the fuels if it has few values, and leaves nearly every plant among its like.
_MOST_GROUPS, _PARTED = 20, 0.95


def mixed_fuels(plants: Plants) -> Iterator[Concern]:
    if len(plants.fuels) > 1 or plants.makes_money:  # several are each an input, and every economy mixes fuels
        return
    found = [each for each in (_mix(plants, *evidence) for evidence in _fuels(plants)) if each]
    yield from sorted(found, key=lambda concern: not concern.serious)[:1]


def price_of_another_fuel(plants: Plants) -> Iterator[Concern]:
    header = plants.fuels[0].price_header if plants.fuels and not plants.makes_money else ""
    priced = [fuel for fuel, words in _WORDS.items() if re.search(words, folded(header))]
    if len(plants.fuels) == len(priced) == 1 and (found := main_fuels(plants)):
        others = found[0][~found[0].isin(["", *priced])]
        if len(others) > len(plants) / 2:
            fact = f'"{header}" is a price of {priced[0]}, but by {found[1]}, most plants burn {others.mode()[0]}.'
            advice = Advice("Give the price of their own fuel.", Mend("fuel_price", "PRICE"))
            yield Concern("price_of_another_fuel", fact, advice, serious=True)


def main_fuels(plants: Plants) -> tuple[pd.Series, str] | None:
    """Each plant's fuel, empty where it is unclear, and what shows it. A column that names it counts first."""
    if len(plants.fuels) > 1 and total(plants.fuels, "MMBtu") is not None:
        most = np.argmax([fuel.values for fuel in plants.fuels], axis=0)
        return pd.Series([plants.fuels[at].name for at in most]), "the fuel that each burns most of"
    found = list(_fuels(plants))
    return next((each for each in found if each[1] != _BY_FACTOR), found[0]) if found else None


def _fuels(plants: Plants) -> Iterator[tuple[pd.Series, str]]:
    """Each plant's fuel, where it has one, and what shows it."""
    fuel = total(plants.fuels, "MMBtu")
    for pollutant in plants.emissions:
        tons = short_tons(pollutant)
        if fuel is not None and tons is not None and pollutant_in(pollutant.name, pollutant.header) in (None, *CARBON):
            within = [(tons >= low * fuel) & (tons <= high * fuel) for low, high in _FACTORS.values()]
            yield pd.Series(np.select(within, list(_FACTORS), "")), _BY_FACTOR
    for header, cells in plants.labels.items():
        if cells.nunique() <= _MOST_GROUPS:
            named = cells.map({cell: _named_in(str(cell)) for cell in cells.unique()})
            if (named != "").mean() >= _NAMES_FUELS:
                yield named, f'the column "{header}"'


def _named_in(cell: str) -> str:
    return next((fuel for fuel, words in _WORDS.items() if re.search(words, folded(cell))), "")


def _mix(plants: Plants, fuels: pd.Series, evidence: str) -> Concern | None:
    known = fuels[fuels != ""]
    counts, burned = known.value_counts().sort_index(), pd.Series((plants.fuels or plants.outputs)[0].values)
    shares = np.maximum(counts / len(plants), burned.groupby(known).sum() / burned.sum())
    serious = bool((shares >= _SERIOUS_SHARE).sum() > 1)
    if not serious and (counts >= _FEW).sum() < 2:
        return None
    each = " and ".join(f"{number:,} {fuel}" for fuel, number in counts.items())
    fact = f"The fleet mixes fuels: by {evidence}, its {len(plants):,} plants include {each} plants."
    if (header := _parting(plants, known)) is None:
        advice = Advice("Add a column that names the main fuel, and give each fuel its own frontiers.", "frontier_by")
    else:
        advice = Advice(f'Give each value of "{header}" its own frontiers.', Mend("frontier_by", header))
    return Concern("mixed_fuels", fact, advice, serious=serious)


def _parting(plants: Plants, fuels: pd.Series) -> str | None:
    """Of the columns that part the fuels, the one with the fewest groups."""
    groups = {}
    for header, cells in plants.labels.items():
        if (count := cells.nunique()) <= min(_MOST_GROUPS, len(plants) / 2):
            among_their_like = pd.crosstab(cells[fuels.index], fuels).max(axis=1).sum()
            misplaced, before = len(fuels) - among_their_like, len(fuels) - fuels.value_counts().max()
            if among_their_like >= _PARTED * len(fuels) and misplaced <= before / 2:
                groups[str(header)] = count
    return min(groups, key=groups.__getitem__, default=None)
