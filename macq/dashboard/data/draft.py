"""The files that a visitor is working on, and what they have said about them so far. Nothing here draws."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeGuard

from macq.data.finding.proposal import Proposal
from macq.data.opening.source import Source, load
from macq.data.reader import Reading, read
from macq.data.recipe import Recipe
from macq.data.samples import Sample, sample_named
from macq.errors import InputError, NotInTableError


@dataclass(frozen=True, eq=False)
class Draft:
    """`own` has the visitor's corrections alone. What macq proposes is worked out from the files at each change."""

    sources: tuple[Source, ...]
    own: Recipe = field(default_factory=Recipe)
    sample: Sample | None = None
    # What was said of the workbook's other sheets, for when they are opened again.
    other_sheets: Mapping[str | None, Recipe] = field(default_factory=dict)

    @classmethod
    def of_sample(cls, key: str) -> Draft:
        path = sample_named(key).path
        return _sample(key, path, path.stat().st_mtime_ns)

    @property
    def reading(self) -> Reading:
        return self._outcome[0]

    @property
    def idle(self) -> tuple[NotInTableError, ...]:
        """Why each correction that these data can't take is passed over. It is kept, and applies again when it can."""
        return self._outcome[1]

    @property
    def recipe(self) -> Recipe:
        """The proposed steps and the corrections that are in force."""
        return self.reading.recipe

    @property
    def proposal(self) -> Proposal:
        return self.reading.proposal

    @property
    def title(self) -> str:
        return self.sample.title if self.sample else self.proposal.table.name

    def saying(self, **changes: Any) -> Draft:
        return replace(self, own=replace(self.own, **changes))

    @cached_property
    def _outcome(self) -> tuple[Reading, tuple[NotInTableError, ...]]:
        own, idle = self.own, list[NotInTableError]()
        while isinstance(reading := _read_or_lacking(self.sources, own), NotInTableError):
            own, idle = own.without(reading.wanted), [*idle, reading]
        if self.sample and reading.plants:
            reading = replace(reading, plants=replace(reading.plants, source=self.sample.title))
        return reading, tuple(idle)


def _read_or_lacking(sources: tuple[Source, ...], own: Recipe) -> Reading | NotInTableError:
    """The error, if one of the visitor's `own` corrections is its cause."""

    def is_theirs(error: InputError | None) -> TypeGuard[NotInTableError]:
        return isinstance(error, NotInTableError) and own.without(error.wanted) != own

    try:
        reading = read(sources, own)
    except InputError as error:
        if is_theirs(error):
            return error.with_traceback(None)
        raise
    return reading.error if is_theirs(reading.error) else reading


@lru_cache(maxsize=8)
def _sample(key: str, path: Path, changed: int) -> Draft:
    sample = sample_named(key)
    return Draft((load(path),), Recipe(columns=sample.columns), sample)
