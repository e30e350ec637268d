"""What a header means. headers.csv lists the spellings; of two columns for one role, the lower rank wins."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from macq.data.units import is_rate, spaced

QUANTITIES = ("capacity", "hours", "output", "fuel", "emissions")
KNOWN_POLLUTANTS = ("CO2", "CO2e", "SO2", "NOx")
CARBON = KNOWN_POLLUTANTS[:2]
# A header with one of these words is about a quantity, and not the quantity itself.
_NOT_THE_QUANTITY = re.compile(
    r"\b(rate|ratio|factor|share|percent|pct|price|cost|tariff|intensity|ozone|type|code|id|source|controls?|flag"
    r"|count|content|category|group|units|thermal|steam|mix|efficiency|quantity|biomass|unadjusted)\b"
)
_NOT_OUR_PRICE = re.compile(r"\b(index|carbon|co2|permit|allowance)\b")


@dataclass(frozen=True)
class Meaning:
    role: str
    name: str
    rank: float
    unit: str


@cache
def _spellings() -> list[tuple[re.Pattern[str], Meaning]]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        return [
            (re.compile(row["spelling"]), Meaning(row["role"], row["name"], float(row["rank"]), row["unit"]))
            for row in csv.DictReader(file)
        ]


@lru_cache(maxsize=4096)
def meanings(names: tuple[str, ...]) -> dict[str, Meaning]:
    """The best meaning for each role that a column could have, by any of its names."""
    found: dict[str, Meaning] = {}
    for name in names:
        words = spaced(name[:300])
        for spelling, meaning in _spellings():
            is_better = meaning.role not in found or meaning.rank < found[meaning.role].rank
            if is_better and spelling.search(words) and not _rules_out(meaning, words):
                found[meaning.role] = meaning
    if "fuel_price" in found and found["fuel_price"].rank == 1:
        found.pop("electricity_price", None)
    if "fuel" in found and "output" in found:  # as in "Fuel consumption for electric generation"
        del found["output" if re.search(r"btu|gj|\bfor\b", spaced(names[0])) else "fuel"]
    if "emissions" in found:
        found.pop("fuel", None)
        found.pop("output", None)
    return found


def pollutant_in(*names: str) -> str | None:
    """The pollutant that the first of these names to mention one mentions, whatever else it says."""
    spellings = [(spelling, meaning) for spelling, meaning in _spellings() if meaning.name in KNOWN_POLLUTANTS]
    found = (meaning.name for name in names for spelling, meaning in spellings if spelling.search(spaced(name[:300])))
    return next(found, None)


def _rules_out(meaning: Meaning, words: str) -> bool:
    if meaning.role.endswith("price"):
        return bool(_NOT_OUR_PRICE.search(words))
    if meaning.role not in QUANTITIES:
        return False
    is_lesser = (meaning.name == "CO2" and "equivalent" in words) or (meaning.name == "Generation" and "gross" in words)
    return is_lesser or is_rate(words) or bool(_NOT_THE_QUANTITY.search(words))
