"""What a header means. headers.csv lists the spellings; of two columns for one role, the lower rank wins."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from macq.data.spelling.money import is_in_money, money_in, price_unit_in_header, without_money
from macq.data.spelling.units import (
    AMOUNTS,
    after_slash,
    is_multiple,
    is_rate,
    name_and_brackets,
    parse_unit,
    unit_in_header,
    without_filler,
    without_multiples,
    without_units,
)
from macq.data.spelling.words import is_just, says, spaced, spellings_in, spelt

KINDS = {"capacity": ("power",), "hours": (), "output": ("energy",), "fuel": AMOUNTS, "emissions": ("mass",)}
QUANTITIES = tuple(KINDS)
# An economy's output in money, and its inputs.
OF_AN_ECONOMY = ("value", "labour", "capital")
KNOWN_POLLUTANTS = ("CO2", "CO2e", "SO2", "NOx")
CARBON = KNOWN_POLLUTANTS[:2]
PERIODS = ("hour", "day", "week", "month")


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
    if "fuel_price" in found and found["fuel_price"].rank < 2:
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


def is_a_place(names: tuple[str, ...]) -> bool:
    """Whether a column names rows only for want of a better one, as a state does."""
    meaning = meanings(names).get("plant")
    return bool(meaning and meaning.rank >= 5)


def is_total_of_money(header: str) -> bool:
    """Whether a header is that of a year's cost or revenue, and not of a price: "Fuel cost (million USD)"."""
    unit = price_unit_in_header(header)
    is_a_sum = (unit.currency and unit.size >= 1000) or (spaced(header).startswith("total ") and says("a_cost", header))
    return bool(is_a_sum and not unit.per and not says("a_price", header))


def is_no_amount(header: str) -> bool:
    """Whether a header is that of a logarithm, or of a ratio with no unit."""
    unit = unit_in_header(header)
    has_unit = (unit and unit.kind) or is_in_money(header)
    return says("transformed", header) or ((says("a_ratio", header) or "%" in header) and not has_unit)


def divisor_in(header: str, role: str) -> str | None:
    """What a column's figures are for each of, if anything: "head", "MW" or "day", say."""
    if says("for_each_head", header):
        return "head"
    if slashed := after_slash(header):  # Generation/GWh names a unit, and CO2/GWh a rate
        kind = parse_unit(slashed[1]).kind
        if role == "input" or (kind in AMOUNTS and (role != "emissions" or kind == "mass")):
            return None
    for divisor in f" {without_filler(header)}".split(" per ")[1:]:
        first, second, *_ = *without_multiples(divisor).split(), "", ""
        if is_just("heads", first):
            return "head"
        if period := next((period for period in PERIODS if is_just(period, first)), None):
            return period
        if (
            (unit := parse_unit(first)).kind
            or "value" in meanings((f"{first} {second}",))
            or (money_in(first) and not slashed)
        ):
            return {"power": "MW", "energy": "unit of energy", "mass": "ton"}.get(unit.kind or "", "unit of another")
    return None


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
    listed = " ".join(row["spelling"] for row in spellings_in("headers.csv")).replace("\\b", " ")
    latin, chinese = ("|".join(set(re.findall(word, listed))) for word in ("[a-z]{3,}", "[\u4e00-\u9fff]+"))
    harmless = spelt("harmless")
    return re.compile(rf"(?<!\S)(?:{harmless}|[\W_]|(?:{latin})s?|(?=[^a-z])(?:{chinese}|{harmless})+)(?!\S)")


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
        return says("not_our_price", words) or (meaning.unit == "total" and not is_total_of_money(header))
    if meaning.role in OF_AN_ECONOMY:
        if (unit := unit_in_header(header)) and unit.kind:  # sales in MWh are no money
            return True
        name = re.sub(r"\b(constant|current) price\b", "", spaced(name_and_brackets(header)[0]))
        return _is_no_quantity(name) or is_rate(words) or says("not_of_an_economy", header) or "%" in header
    if meaning.role not in QUANTITIES:
        return False
    is_other = (meaning.name in ("CO2", "Emissions") and re.search(r"co2e\b|equivalent", words)) or (
        meaning.name == "Generation" and "gross" in words
    )
    return bool(is_other or is_rate(words) or _is_no_quantity(words))


def _is_no_quantity(words: str) -> bool:
    return any(says(entry, words) for entry in ("about_a_quantity", "a_ratio", "transformed", "for_each_head"))
