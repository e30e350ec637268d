"""One finding of the data check."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from macq.arrays import Mask
from macq.data.plants import Plants
from macq.errors import Advice
from macq.wording import quoted


@dataclass(frozen=True)
class Concern:
    """`plants` are positions in the table; a concern about the whole table has none.

    One that is `serious` casts doubt on every cost, however few plants it names.
    """

    kind: str
    fact: str
    advice: Advice
    plants: tuple[int, ...] = ()
    serious: bool = False

    @property
    def text(self) -> Advice:
        return Advice(f"{self.fact} {self.advice}".strip(), list(self.advice.suggestions))


def about(
    plants: Plants, kind: str, which: Mask, problem: str, advice: Advice, *, serious: bool = False
) -> Iterator[Concern]:
    if which.any():
        at = np.flatnonzero(which)
        names = quoted(list(dict.fromkeys(plants.names[row] for row in at)), most=3)
        if plants.is_panel and len(at) <= 3:
            names = quoted([f"{plants.names[row]}, {(plants.years or ())[row]}" for row in at])
        fact = f"{problem} at {len(at):,} of {len(plants):,} {plants.row_noun.plural}: {names}."
        yield Concern(kind, fact, advice, tuple(at.tolist()), serious)
