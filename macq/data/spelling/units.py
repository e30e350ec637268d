"""Units in ordinary spellings. units.csv has their sizes in GJ, tonnes, Mcf or MW, and the words for multiples."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from macq.data.spelling.words import bracketed, outside_brackets, pattern_of, spaced, spellings_in, with_slashes

TONNES_PER_SHORT_TON = 0.90718474
CO2_IN_CARBON = 44 / 12
SIZES = {"MWh": 3.6, "MMBtu": 1.05505585262, "tonne": 1.0, "short ton": TONNES_PER_SHORT_TON, "Mcf": 1.0}
WORKING = {"output": "MWh", "fuel": "MMBtu", "emissions": "short ton"}
AMOUNTS = ("energy", "mass", "volume")

_UNITS = [row for row in spellings_in("units.csv") if row["kind"] != "multiple"]
_WORDS = [row for row in spellings_in("units.csv") if row["kind"] == "multiple"]
_MULTIPLE = "|".join([*(row["spelling"] for row in _WORDS), r"10{1,18}s?|1em?(?:1[0-8]|\d)"])
_MULTIPLES = re.compile(rf"(?<!\w)(?:{_MULTIPLE})(?!\w)")
# 10⁴ as it comes out of a PDF. It counts only right before a unit.
_FLATTENED = r"10 ?([3-9]|12)"
_ANY_UNIT = "|".join(f"(?P<u{at}>{row['spelling']})" for at, row in enumerate(_UNITS))
_UNIT = re.compile(
    rf"(?<!\w)(?:(?P<flattened>{_FLATTENED}) )?(?P<before>(?:(?:{_MULTIPLE}) (?:of |de )?)*)"
    rf"(?:{_ANY_UNIT})"
    rf"(?P<carbon> (?:of )?(?:c|carbon|碳)(?! dioxide| emi))?(?P<after> (?:{_MULTIPLE}))?(?!\w)"
)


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


def parse_unit(text: str) -> Unit:
    """A unit that stands alone. With any word that macq doesn't know, it stays the user's own."""
    match = _UNIT.fullmatch(without_filler(text))
    return _unit_of(match, text.strip()) if match else Unit(text.strip())


def is_unit(text: str) -> bool:
    words = spaced(text)
    return len(words.split()) <= 5 and bool(
        parse_unit(text).kind or re.search(r" per |^(h|hours?|hrs|\$|€|usd|eur)$", words)
    )


def unit_in_header(header: str, kinds: Collection[str] = AMOUNTS) -> Unit | None:
    """The unit in a header's brackets or after its slash, or else one of these `kinds` among its words."""
    name, parts = name_and_brackets(header)
    stated = [part for part in parts if without_filler(part) and not is_multiple(part)]
    multiple = multiple_beside(header)
    for part in stated:
        if (unit := parse_unit(part)).kind:
            return times(unit, multiple)
    in_words = [match for match in _UNIT.finditer(spaced(name)) if _unit_of(match, "").kind in kinds]
    if in_words and not any(_UNIT.search(spaced(part)) for part in stated):
        return times(_unit_of(in_words[-1], in_words[-1][0]), multiple)
    return times(Unit(stated[-1].strip()), multiple) if stated else None


def name_and_brackets(header: str) -> tuple[str, list[str]]:
    """What follows a slash counts as in brackets: Generation/GWh."""
    if re.search(r"generat|electric", header, re.IGNORECASE):  # in India, a kWh is a "unit"
        header = re.sub(r"(?i)(?<![a-z])((?:million|billion|lakh|crore)[ _])units(?![a-z])", r"\1kWh", header)
    name, unit = after_slash(header) or (header, "")
    return outside_brackets(name), [*bracketed(name), *filter(None, [unit])]


def after_slash(header: str) -> tuple[str, str] | None:
    """A name, and what may be its unit. Not where the name has a unit already, as in "CO2 t/MWh"."""
    match = re.fullmatch(r"((?:[^/()\[\]]|\([^()]*\))+)/\s*(?:\((.+)\)|([^()\[\]]+))", with_slashes(header).strip())
    if not match or not is_rate(header) or _UNIT.search(spaced(match[1])):
        return None
    return match[1].strip(), (match[2] or match[3]).strip()


def first_unit(words: str) -> tuple[Unit, str] | None:
    """Among `spaced` words, with those before it."""
    match = _UNIT.search(words)
    return (_unit_of(match, match[0]), words[: match.start()]) if match else None


def without_units(text: str) -> str:
    """A text's other words: no unit, multiple or filler."""
    words = _UNIT.sub(" ", spaced(text))
    return without_filler(_MULTIPLES.sub(lambda match: " " if _counts_anywhere(match[0]) else match[0], words))


def without_filler(text: str) -> str:
    return " ".join(pattern_of("beside_a_unit").sub(" ", spaced(text)).split())


def without_multiples(text: str) -> str:
    """As it was written."""
    return " ".join(word for word in text.split() if not is_multiple(word))


def multiple_in(text: str) -> float:
    """The product of a text's multiples, such as "thousands"."""
    return math.prod(map(_size_of, _MULTIPLES.findall(spaced(text))), start=1.0)


def multiple_beside(header: str) -> float:
    """Of the multiples that stand apart from any unit, as in "CO2, thousands (t)"."""
    name, parts = name_and_brackets(header)
    rest = _UNIT.sub(" ", spaced(name))
    apart = [match[0] for match in re.finditer(rf"(?<!\w)(?:(?:{_MULTIPLE})(?!\w) ?)+", rest)]
    apart = [words for words in apart if _counts_anywhere(words.strip())]
    return math.prod(map(multiple_in, [*apart, *filter(is_multiple, parts)]), start=1.0)


def is_multiple(text: str) -> bool:
    return bool(re.fullmatch(rf"(?:in |x )?(?:(?:{_MULTIPLE})(?!\w) ?)+", spaced(text)))


def is_rate(header: str) -> bool:
    """Whether a header's unit is one thing per another."""
    return " per " in f" {without_filler(header)} "


def times(unit: Unit, multiple: float) -> Unit:
    if multiple == 1:
        return unit
    return replace(unit, text=f"{multiple:.15g} {unit.text}", size=unit.size * multiple if unit.kind else 1.0)


def _counts_anywhere(multiple: str) -> bool:
    """Away from a unit, the 10 of "Unit 10" or the 100 of "GWP 100" is no multiple."""
    return multiple not in ("10", "100", "k", "ten", "十", "百", "mill", "cr", "lac")


def _size_of(multiple: str) -> float:
    sizes = (row["size"] for row in _WORDS if re.fullmatch(row["spelling"], multiple))
    return float(next(sizes, None) or multiple.removesuffix("s").replace("m", "-"))


def _unit_of(match: re.Match[str], text: str) -> Unit:
    row = next(row for at, row in enumerate(_UNITS) if match[f"u{at}"])
    multiple, doubts = multiple_in(f"{match['before']} {match['after'] or ''}"), [row["doubt"] if row["size"] else ""]
    if match["flattened"]:
        power = int(match["flattened"][2:])
        multiple, doubts = multiple * 10**power, [f"a power of ten that has lost its superscript, 10^{power}", *doubts]
    size = float(row["size"]) if row["size"] else multiple_in(row["doubt"])
    doubt = ", times ".join(filter(None, doubts))
    if match["carbon"] and row["kind"] == "mass":
        size, doubt = size * CO2_IN_CARBON, f"{doubt or 'a mass'} of carbon, of which 12 tonnes make 44 of CO2"
    return Unit(
        re.sub("(?i)^in ", "", text.replace("mtcaps", "MT")), row["kind"], multiple * size, row["family"], doubt
    )
