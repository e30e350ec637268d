"""What a table's rows are: plants, or provinces, say."""

from __future__ import annotations

from macq.data.spelling.words import WORDS, says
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
    def is_a_place(self) -> bool:
        return self in ("country", "province", "state", "region", "city")

    @property
    def fleet(self) -> str:
        """All the rows together."""
        return "fleet" if self == PLANT else "sample"


PLANT, PRODUCER = Noun("plant"), Noun("producer")


def noun_in(header: str) -> Noun | None:
    header = header.removeprefix("plant: ")  # as in a cleaned table
    return next((Noun(noun) for noun in WORDS["nouns"] if says(f"nouns.{noun}", header)), None)
