"""What a header means. headers.csv lists the spellings; of two columns for one role, the lower rank wins."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from macq.data.money import price_unit_in_header, without_money
from macq.data.spelling import spaced, spellings_in
from macq.data.units import (
    AMOUNTS,
    after_slash,
    is_multiple,
    is_rate,
    name_and_brackets,
    parse_unit,
    unit_in_header,
    without_units,
)

KINDS = {"capacity": ("power",), "hours": (), "output": ("energy",), "fuel": AMOUNTS, "emissions": ("mass",)}
QUANTITIES = tuple(KINDS)
# An economy's output in money, and its inputs.
OF_AN_ECONOMY = ("value", "labour", "capital")
KNOWN_POLLUTANTS = ("CO2", "CO2e", "SO2", "NOx")
CARBON = KNOWN_POLLUTANTS[:2]
# A header with one of these words is about a quantity, and not the quantity itself.
_NOT_THE_QUANTITY = re.compile(
    r"\b(rate|ratio|factor|share|percent|pct|price|cost|tariff|intensity|ozone|type|code|id|source|controls?|flag"
    r"|count|content|category|group|units|thermal|steam|mix|efficiency|quantity|biomass|unadjusted)\b"
)
_NOT_OF_AN_ECONOMY = re.compile(r"\b(growth|deflator|index|productivity|formation|expenditures?|wages?|income)\b|%")
_NOT_OUR_PRICE = re.compile(r"\b(index|carbon|co2|permit|allowance)\b")
# Besides those of headers.csv, words that change neither what a column is nor its size.
_HARMLESS = (
    r"the|and|at|by|for|to|per|emitted|mass|amount|value|sum|yearly|actual|reported|measured|direct|burn(ed|t)|used"
    r"|consum(ed|ers|ption)|produc(ed|tion)|electric(al)?|average|avg|mean|delivered|sold|standard|us|scope 1|[\W_]"
)


@dataclass(frozen=True)
class Meaning:
    """`unit` is the one that the `source` means where the header names none. `doubt` says why it may be another."""

    role: str
    name: str
    rank: float
    unit: str
    source: str
    doubt: str


@cache
def _spellings() -> list[tuple[re.Pattern[str], Meaning]]:
    return [
        (
            re.compile(row["spelling"]),
            Meaning(row["role"], row["name"], float(row["rank"]), row["unit"], row["source"], row["doubt"]),
        )
        for row in spellings_in("headers.csv")
    ]


@lru_cache(maxsize=4096)
def meanings(names: tuple[str, ...]) -> dict[str, Meaning]:
    """The best meaning for each role that a column could have, by any of its names."""
    found: dict[str, Meaning] = {}
    for meaning in (meaning for name in names for meaning in _meanings_of(name[:300])):
        best = found.get(meaning.role)
        if best is None or (meaning.rank, not meaning.doubt) < (best.rank, not best.doubt):
            found[meaning.role] = meaning
    if "fuel_price" in found and found["fuel_price"].rank == 1:
        found.pop("electricity_price", None)
    if "fuel" in found and "output" in found:  # as in "Fuel consumption for electric generation"
        del found["output" if re.search(r"btu|gj|\bfor\b", spaced(names[0])) else "fuel"]
    if "emissions" in found:
        found.pop("fuel", None)
        found.pop("output", None)
        found.pop("value", None)
    return found


def pollutant_in(*names: str) -> str | None:
    """The pollutant that the first of these names to mention one mentions, whatever else it says."""
    spellings = [(spelling, meaning) for spelling, meaning in _spellings() if meaning.name in KNOWN_POLLUTANTS]
    for words in (spaced(name[:300]) for name in names):
        if found := [meaning.name for spelling, meaning in spellings if spelling.search(words)]:
            return "CO2e" if "co2e" in words and "CO2e" in found else found[0]
    return None


def is_total_of_money(header: str) -> bool:
    """Whether a header is that of a year's cost or revenue, and not of a price: "Fuel cost (million USD)"."""
    unit, is_price = price_unit_in_header(header), re.search(r"\b(price|tariff)\b", spaced(header))
    return bool(unit.currency and unit.size >= 1000 and not unit.per and not is_price)


def unaccounted(names: tuple[str, ...], role: str, kept: str | None) -> list[str]:
    """A header's words and numbers that macq makes nothing of. `kept` is a unit or currency that stays as written.

    A header that macq doesn't recognise becomes its variable's name, so only its numbers and its unit count.
    """
    meaning = meanings(names).get(role)
    if meaning and meaning.source and meaning.rank != 2 and not role.endswith("price"):  # an agency's whole header
        return []
    name, parts = name_and_brackets(names[0])
    words = without_money(name).split()
    if meaning is None:
        states_unit = not parts and without_units(name) != spaced(name)
        words = [word for at, word in enumerate(words) if word.isdigit() or (at and states_unit)]
    words += [word for part in parts if part.strip() != kept for word in without_money(part).split()]
    rest = _known_words().sub(" ", " ".join(words)).split()
    return [word for word in dict.fromkeys(rest) if word not in spaced(kept or "").split()]


@cache
def _known_words() -> re.Pattern[str]:
    spelt = " ".join(row["spelling"] for row in spellings_in("headers.csv")).replace("\\b", " ")
    return re.compile(rf"(?<!\S)(?:{_HARMLESS}|(?:{'|'.join(set(re.findall('[a-z]{3,}', spelt)))})s?)(?!\S)")


def _meanings_of(header: str) -> list[Meaning]:
    name, parts = name_and_brackets(header)
    as_written, found = spaced(header), []
    as_unit = spaced(" ".join([name, *parts]))
    slashed = parse_unit(parts[-1]) if after_slash(header) else None
    for spelling, meaning in _spellings():
        words = as_written
        if meaning.role in QUANTITIES:
            # A slash is before a unit in Generation/GWh, and makes a rate in CO2/GWh.
            is_hours = meaning.role == "hours" and as_unit.endswith((" h", " hours"))
            if slashed is None or slashed.kind in KINDS[meaning.role] or is_multiple(slashed.text) or is_hours:
                words = as_unit if slashed or "units" in as_written else as_written
            if slashed and meaning.role == "fuel" and as_unit.endswith("wh"):  # more likely a heat rate
                meaning = replace(meaning, rank=meaning.rank + 10)
        fits = spelling.search(without_units(words) if meaning.name == "Emissions" else words)
        if fits and not _rules_out(meaning, words, header):
            found.append(meaning)
    return found


def _rules_out(meaning: Meaning, words: str, header: str) -> bool:
    if meaning.role.endswith("price"):
        return bool(_NOT_OUR_PRICE.search(words)) or (meaning.unit == "total" and not is_total_of_money(header))
    if meaning.role in OF_AN_ECONOMY:
        if (unit := unit_in_header(header)) and unit.kind:  # sales in MWh are no money
            return True
        name = re.sub(r"\b(constant|current) price\b", "", spaced(name_and_brackets(header)[0]))
        return bool(is_rate(words) or _NOT_THE_QUANTITY.search(name) or _NOT_OF_AN_ECONOMY.search(f"{name} {header}"))
    if meaning.role not in QUANTITIES:
        return False
    is_other = (meaning.name in ("CO2", "Emissions") and re.search(r"co2e\b|equivalent", words)) or (
        meaning.name == "Generation" and "gross" in words
    )
    return bool(is_other or is_rate(words) or _NOT_THE_QUANTITY.search(words))
