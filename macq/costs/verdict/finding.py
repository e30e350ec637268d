"""One weakness of a result."""

from __future__ import annotations

from dataclasses import dataclass

from macq.errors import Advice, with_keywords

# A finding about some plants is serious when it touches the MAC of at least this share of them.
SERIOUS_SHARE = 0.25


@dataclass(frozen=True)
class Finding:
    """The `fact` is one sentence with its size, and the `topic` a few words for a list.

    `share` is that of the MACs which it puts in doubt, or 0 where that is unknown.
    The `advice` may carry the settings that fix it.
    """

    key: str
    serious: bool
    share: float
    topic: str
    fact: str
    meaning: str
    advice: str

    @property
    def remedy(self) -> Advice:
        """What follows the fact: its meaning and the advice."""
        fixes = list(self.advice.suggestions) if isinstance(self.advice, Advice) else None
        return Advice(f"{self.meaning} {self.advice}", fixes)

    @property
    def text(self) -> Advice:
        return Advice(f"{self.fact} {self.remedy}", list(self.remedy.suggestions))

    def __str__(self) -> str:
        return with_keywords(self.text)
