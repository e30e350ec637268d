"""Currencies, and the units of prices."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from macq.data.spelling.units import (
    AMOUNTS,
    Unit,
    after_slash,
    first_unit,
    is_multiple,
    is_rate,
    multiple_beside,
    multiple_in,
    name_and_brackets,
    parse_unit,
    times,
    unit_in_header,
    without_multiples,
    without_units,
)
from macq.data.spelling.words import bracketed, spaced, spellings_in, spelt, with_slashes

# The currency of an output in money whose column names none.
UNSTATED_MONEY = "money units"
_CURRENCIES = {row["sign"]: row["spelling"] for row in spellings_in("currencies.csv")}
# Rough rates, which only tell a plausible figure from one that is 1,000 times off. Nothing is converted with them.
TO_THE_DOLLAR = {row["sign"]: float(rate) for row in spellings_in("currencies.csv") if (rate := row["to_the_dollar"])}
LIKE_DOLLARS = tuple(sign for sign, rate in TO_THE_DOLLAR.items() if rate == 1)
_CENTS = {r"cents?|cts?|c|¢": None, r"pence|p": "£", r"paise": "Rs"}
# Beside a currency, and only there, a letter is a multiple: $m, MEUR, T€.
_LETTERS = {"k": "thousand", "t": "thousand", "m": "million", "mm": "million", "b": "billion"}
_LETTER = re.compile(r"\b(k|t|mm?|b) ?(usd|eur|gbp|[$€£])(?!\w)|(usd|eur|gbp|[$€£]) (mm?|b)$")
_OF_MONEY = re.compile(rf"(?<!\w)(?:{'|'.join([*_CURRENCIES.values(), *_CENTS, spelt('beside_money')])})(?!\w)")


@dataclass(frozen=True)
class PriceUnit:
    """`size` units of a currency for one `per`."""

    currency: str | None = None
    size: float = 1.0
    per: Unit | None = None


def parse_price_unit(text: str) -> PriceUnit:
    """Such as "$/MWh", "cents per kilowatthour" or "zł/GJ"; or "GJ" or "€" alone."""
    money, *per = re.split(r"/|(?:\b|_)(?:per|a)(?:\b|_)", with_slashes(text), maxsplit=1, flags=re.IGNORECASE)
    unit = parse_unit(per[0].strip(" _")) if per else None
    if not per and (found := first_unit(words := _spelt_out(text))):
        money, unit = found[1], parse_unit(words[len(found[1]) :])
    currency, size = _money(money)
    if currency is None and size == multiple_in(money) and not is_multiple(money):
        currency = without_multiples(money.strip(" _")) or None
    is_indian_kwh = unit and currency in ("Rs", "₹", "INR") and spaced(unit.text) == "unit"
    return PriceUnit(currency, size, parse_unit("kWh") if is_indian_kwh else unit)


def price_unit_in_header(header: str) -> PriceUnit:
    slashed = after_slash(header)
    for part in [*(slashed[1:] if slashed and is_rate(slashed[1]) else ()), *reversed(bracketed(header))]:
        if is_rate(part) or parse_unit(part).kind:
            unit, (currency, size) = parse_price_unit(part), _money(header.replace(part, ""))
            return unit if unit.currency or unit.size != 1 else PriceUnit(currency, size, unit.per)
    if slashed and money_in(slashed[1]):
        return PriceUnit(*_money(slashed[1]))
    words = _spelt_out(header)
    money, _, per = words.partition(" per ")
    found = first_unit(per or words)
    if found and not per:
        money = found[1]
    currency, size = _money(money)
    per_unit = found[0] if found else Unit(per) if per else None
    return PriceUnit(currency or (None if found else _money(per)[0]), size, per_unit)


def money_in(unit: str) -> PriceUnit | None:
    """What a unit is worth that is itself an amount of money, such as "million USD"."""
    currency, size = _money(unit)
    return PriceUnit(currency, size) if currency and not without_multiples(without_money(unit)) else None


def is_money(unit: str, currency: str) -> bool:
    """Whether an output in this unit, in a table with this currency, is itself money."""
    return currency == UNSTATED_MONEY or bool(money_in(unit))


def is_in_money(header: str) -> bool:
    """Whether a quantity's header gives a unit of money, as that of GDP does."""
    unit = quantity_unit_in_header(header)
    return bool(money_in(unit.text) if unit else money_among(header))


def quantity_unit_in_header(header: str, kinds: Collection[str] = AMOUNTS) -> Unit | None:
    """Among brackets with no physical unit, money or a multiple outranks a remark: GDP (billion USD) (2015 prices)."""
    if (unit := unit_in_header(header, kinds)) is None or unit.kind:
        return unit

    def rank(part: str) -> tuple[bool, bool]:
        worth = money_in(part)
        return bool(worth), worth.size != 1 if worth else is_multiple(part.split()[0])

    name, parts = name_and_brackets(header)
    in_name = money_among(name) or ""
    stated = [part.strip() for part in (*reversed(parts), in_name) if part.strip() and not is_multiple(part)]
    if is_rate(header) or not any(rank(best := max(stated, key=rank))):
        return unit
    return times(Unit(best), 1 if in_name and rank(in_name)[1] else multiple_beside(header))


def money_among(header: str) -> str | None:
    """Such a unit at the end of a header with no brackets, as in gdp_million_usd."""
    words = spaced(header).split()
    endings = (" ".join(words[start:]) for start in range(1, len(words)))
    return next((ending.removeprefix("in ") for ending in endings if money_in(ending)), None)


def without_money(text: str) -> str:
    """A text's other words: no currency, unit or multiple."""
    return without_units(_OF_MONEY.sub(" ", _spelt_out(text)))


def _spelt_out(text: str) -> str:
    return _LETTER.sub(lambda found: f"{_LETTERS[found[1] or found[4]]} {found[2] or found[3]}", spaced(text))


@lru_cache(maxsize=4096)
def _money(text: str) -> tuple[str | None, float]:
    words, currency = _spelt_out(text), None
    size = multiple_in(words)
    for cents, of in _CENTS.items():
        if re.search(rf"(?:^| |euro)(?:{cents})$|\b(?:cents?|pence)\b" if not of else rf"(?:^| )(?:{cents})$", words):
            currency, size = "€" if "euro" in words else of, size / 100
            break
    for sign, spelling in _CURRENCIES.items():
        if re.search(rf"(?:^| )(?:{spelling})(?: |$)", words):
            currency = sign
    return currency, size
