"""Units in ordinary spellings. units.csv gives each one's size in GJ, tonnes or Mcf."""

from __future__ import annotations

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from macq.data.plants import TONNES_PER_SHORT_TON

SIZES = {"MWh": 3.6, "MMBtu": 1.05505585262, "tonne": 1.0, "short ton": TONNES_PER_SHORT_TON, "Mcf": 1.0}

_WORDS = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "000": 1e3, "million": 1e6, "mio": 1e6, "mn": 1e6}
_WORDS |= {"mln": 1e6, "billion": 1e9, "bn": 1e9, "trillion": 1e12}
_MULTIPLE = rf"(?:{'|'.join(_WORDS)})s?|10+|1e\d+"
# Words that may stand beside a unit without changing it.
_FILLER = (
    r"\b(?:of|in|x|net|gross|annual|total|co2e?|so2|nox|eq|e|el|th|hhv|lhv|per (?:year|yr|a|annum)|(?:19|20)\d\d)\b"
)
_CURRENCIES = {"$": r"us\$|\$|usd|(?:us )?dollars?", "€": r"€|eur|euros?", "£": r"£|gbp"}
_CODES = "aud|brl|cad|chf|cny|czk|dkk|huf|idr|inr|jpy|krw|mxn|nok|nzd|pln|rmb|rub|sek|try|yen|yuan|zar"
_CENTS = {r"cents?|cts?|c|¢": None, r"pence|p": "£"}


@dataclass(frozen=True)
class Unit:
    """`size` is in the kind's base. A unit that macq doesn't know has no `kind`, and is known by its `text`.

    Bare "tons" have no `family`, and their `size` counts tons. `doubt` says how a doubtful spelling is read.
    """

    text: str
    kind: str | None = None
    size: float = 1.0
    family: str = ""
    doubt: str = ""


@dataclass(frozen=True)
class PriceUnit:
    """`size` units of a currency for one `per`."""

    currency: str | None = None
    size: float = 1.0
    per: Unit | None = None


@cache
def _spellings() -> list[dict[str, str]]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def _unit_pattern() -> re.Pattern[str]:
    units = "|".join(f"(?P<u{at}>{row['spelling']})" for at, row in enumerate(_spellings()))
    return re.compile(rf"(?<!\w)(?P<before>(?:(?:{_MULTIPLE}) (?:of )?)*)(?:{units})(?P<after> (?:{_MULTIPLE}))?(?!\w)")


def spaced(text: str) -> str:
    """Lower case, with a space between words, "per" for a slash, and a multiple as one word."""
    text = re.sub(r"10([²³⁴⁵⁶⁹]|¹²)", r"10^\1", text)
    # Mt is a million tonnes, but MT is mostly one.
    text = re.sub(r"(?<![A-Za-z])MT(?![A-Za-z])", "mtcaps", unicodedata.normalize("NFKC", text))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    text = re.sub(r"10\s*(?:\^|\*\*)\s*(\d+)", r"1e\1", text)
    text = re.sub(r"(?<=\d)[,.' ](?=000)", "", text).replace("/", " per ")
    text = re.sub(r"(?<![a-z])x(?=10)|(?<=00)(?=[a-z]{2}|t\b)|(?<=t)(?=co2)", " ", text)
    return " ".join(re.sub(r"([$€£¢¥₹])", r" \1 ", re.sub(r"[^\w$€£¢¥₹]|_", " ", text)).split()).replace("us $", "$")


def parse_unit(text: str) -> Unit:
    """A unit that stands alone. With any word that macq doesn't know, it stays the user's own."""
    words = " ".join(re.sub(_FILLER, " ", spaced(text)).split())
    match = _unit_pattern().fullmatch(words)
    return _unit_of(match, text.strip()) if match else Unit(text.strip())


def is_unit(text: str) -> bool:
    words = spaced(text)
    return len(words.split()) <= 5 and bool(
        parse_unit(text).kind or re.search(r" per |^(mw|kw|gw|h|hours?|hrs|\$|€|usd|eur)$", words)
    )


def unit_in_header(header: str) -> Unit | None:
    """The unit in a header's brackets, or else among its words."""
    stated = [part for part in bracketed(header) if re.sub(_FILLER, "", spaced(part)).strip()]
    for part in stated:
        if (unit := parse_unit(part)).kind:
            return unit
    words = spaced(header)
    in_brackets = any(_unit_pattern().search(spaced(part)) for part in stated)
    if not in_brackets and (matches := list(_unit_pattern().finditer(words))):
        match = matches[-1]
        return _unit_of(match, match[0], multiple_in(words[: match.start()] + words[match.end() :]))
    return Unit(stated[-1].strip()) if stated and not is_multiple(stated[-1]) else None


def multiple_in(text: str) -> float:
    """The product of a text's multiples, such as "thousands"."""
    size = 1.0
    for word in re.findall(rf"(?<!\w)(?:{_MULTIPLE})(?!\w)", spaced(text)):
        size *= _WORDS.get(word.removesuffix("s")) or float(word)
    return size


def is_multiple(text: str) -> bool:
    return bool(re.fullmatch(rf"(?:in |x )?(?:{_MULTIPLE})", spaced(text)))


def is_rate(header: str) -> bool:
    """Whether a header's unit is one thing per another."""
    return " per " in f" {re.sub(_FILLER, '', spaced(header))} "


def parse_price_unit(text: str) -> PriceUnit:
    """Such as "$/MWh", "cents per kilowatthour" or "zł/GJ"; or "GJ" or "€" alone."""
    money, *per = re.split(r"/|(?:\b|_)(?:per|a)(?:\b|_)", text, maxsplit=1, flags=re.IGNORECASE)
    if not per and (match := _unit_pattern().search(words := spaced(text))):
        money, per = words[: match.start()], [words[match.start() :]]
    currency, size = _money(money)
    if currency is None and size == multiple_in(money) and not is_multiple(money):
        currency = money.strip(" _") or None
    return PriceUnit(currency, size, parse_unit(per[0].strip(" _")) if per else None)


def price_unit_in_header(header: str) -> PriceUnit:
    for part in reversed(bracketed(header)):
        if is_rate(part) or parse_unit(part).kind:
            unit = parse_price_unit(part)
            return unit if unit.currency or unit.size != 1 else PriceUnit(*_money(header.replace(part, "")), unit.per)
    words = spaced(header)
    money, _, per = words.partition(" per ")
    unit_words = _unit_pattern().search(per or words)
    if unit_words and not per:
        money = words[: unit_words.start()]
    per_unit = _unit_of(unit_words, unit_words[0]) if unit_words else Unit(per) if per else None
    currency, size = _money(money)
    return PriceUnit(currency or (None if unit_words else _money(per)[0]), size, per_unit)


def same_word(first: str, second: str) -> bool:
    return spaced(first).removesuffix("s") == spaced(second).removesuffix("s")


def bracketed(header: str) -> list[str]:
    return re.findall(r"[(\[]((?:[^()\[\]]|\([^()]*\))+)[)\]]", header)


def _money(text: str) -> tuple[str | None, float]:
    words, currency, size = spaced(text), None, multiple_in(text)
    for cents, of in _CENTS.items():
        if re.search(rf"(?:^| |euro)(?:{cents})$|\b(?:cents?|pence)\b" if not of else rf"(?:^| )(?:{cents})$", words):
            currency, size = "€" if "euro" in words else of, size / 100
            break
    for sign, spelling in _CURRENCIES.items():
        if re.search(rf"(?:^| )(?:{spelling})(?: |$)", words):
            currency = sign
    if other := re.search(rf"\b(?:{_CODES})\b|[¥₹]|\b[acr] \$", words):
        currency = other[0].upper().replace(" ", "")
    return currency, size


def _unit_of(match: re.Match[str], text: str, multiple: float = 1.0) -> Unit:
    row = next(row for at, row in enumerate(_spellings()) if match[f"u{at}"])
    multiple *= multiple_in(f"{match['before']} {match['after'] or ''}")
    size = float(row["size"]) if row["size"] else multiple_in(row["doubt"])
    return Unit(
        text.replace("mtcaps", "MT"), row["kind"], multiple * size, row["family"], row["doubt"] if row["size"] else ""
    )
