"""One weakness of a result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from macq.errors import Advice, with_keywords

# A finding about some plants is serious when it touches the MAC of at least this share of them.
SERIOUS_SHARE = 0.25


@dataclass(frozen=True)
class Finding:
    """`cause` is the finding in a few words, for a headline. The `advice` may carry the setting that mends it."""

    key: str
    serious: bool
    fact: str
    meaning: str
    advice: str
    cause: str = ""

    @property
    def text(self) -> Advice:
        mends = list(self.advice.mends) if isinstance(self.advice, Advice) else None
        return Advice(f"{self.fact} {self.meaning} {self.advice}", mends)

    def in_words(self, worded: Callable[[str], str]) -> Finding:
        return Finding(self.key, self.serious, *map(worded, (self.fact, self.meaning, self.advice, self.cause)))

    def __str__(self) -> str:
        return with_keywords(self.text)
