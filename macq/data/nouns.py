"""What a table's rows are. macq's sentences are written of plants, and are put in other words for other tables."""

from __future__ import annotations

import re
from collections.abc import Iterable

from macq.data.spelling import spaced
from macq.errors import Advice

PLANT, PRODUCER = "plant", "producer"
# By the header of the column that names the rows. None starts with a vowel, so "a plant" needs no other article.
_SPELLINGS = {
    PLANT: r"plant|station|facility|site|kiln|pname|orispl",
    PRODUCER: r"producer",
    "country": r"country|countries|nation|economy|iso3?|pa[ií]s|pays|国家",
    "province": r"provinces?|provincia|省份?",
    "state": r"states?",
    "region": r"regions?|regi[oó]n|nuts ?\d?|地区",
    "city": r"city|cities|prefecture|城市",
    "firm": r"firms?|company|enterprise|企业",
    "sector": r"sectors?|industry",
}
_WORDS = r"fleet-wide|fleets?|plants?"


def noun_in(header: str) -> str | None:
    words = spaced(header.removeprefix("plant: "))  # as in a cleaned table
    return next((noun for noun, spelling in _SPELLINGS.items() if re.search(rf"\b(?:{spelling})\b", words)), None)


class Calling:
    """Calls the rows by this `noun`. The user's `own` texts stay as they are, as does whatever is quoted."""

    def __init__(self, noun: str, own: Iterable[str]) -> None:
        plural = re.sub("y$", "ie", noun) + "s"
        self._words = {"plant": noun, "plants": plural, "fleet": "sample", "fleets": "samples", "fleet-wide": "overall"}
        kept = sorted({text for text in own if re.search(_WORDS, text, re.IGNORECASE)} - {*self._words}, key=len)
        as_they_are = "|".join(['"[^"]*"', *map(re.escape, reversed(kept))])
        self._pattern = re.compile(rf"{as_they_are}|\b((?i:{_WORDS}))\b")

    def __call__(self, text: str) -> str:
        worded = self._pattern.sub(self._word, text)
        return Advice(worded, list(text.mends)) if isinstance(text, Advice) else worded

    def _word(self, match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        word = self._words[match[1].lower()]
        return word.capitalize() if match[1][0].isupper() else word
