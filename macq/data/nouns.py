"""What a table's rows are: plants, or provinces, say."""

from __future__ import annotations

import re

from macq.data.spelling import spaced
from macq.wording import plural


class Noun(str):
    """A word for one row, with the other forms that a sentence needs."""

    @property
    def plural(self) -> str:
        return plural(self)

    @property
    def heading(self) -> str:
        return self.plural.capitalize()

    @property
    def fleet(self) -> str:
        """All the rows together."""
        return "fleet" if self == PLANT else "sample"


PLANT, PRODUCER = Noun("plant"), Noun("producer")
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


def noun_in(header: str) -> Noun | None:
    words = spaced(header.removeprefix("plant: "))  # as in a cleaned table
    return next((Noun(noun) for noun, spelling in _SPELLINGS.items() if re.search(rf"\b(?:{spelling})\b", words)), None)
