"""A file that a visitor is working on, and what they have said about it so far."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

from macq.data.files.source import Source
from macq.data.measures import Measures
from macq.data.plants import Plants
from macq.data.reader import Prepared, finish, open_plant_table, prepare
from macq.data.recipe import Recipe
from macq.data.table import Table
from macq.errors import InputError


@dataclass(frozen=True, eq=False)
class Reading:
    """As far as reading got."""

    prepared: Prepared | None = None
    plants: Plants | None = None
    measures: Measures | None = None
    error: InputError | None = None


@dataclass(eq=False)
class Draft:
    """The uploader forgets its file on a page switch, so the bytes are kept here."""

    source: Source
    table: Table
    recipe: Recipe
    sample: str | None = None
    title: str | None = None
    is_edited: bool = False
    tag: str = field(default_factory=lambda: uuid4().hex[:8])
    # For each joined file: its headers, its sheet, and all its sheets.
    others: dict[Source, tuple[list[str], str | None, tuple[str, ...]]] = field(default_factory=dict)
    _reading: Reading | None = None

    @classmethod
    def of(cls, source: Source, recipe: Recipe | None = None, **more: Any) -> Draft:
        return cls(source, open_plant_table(source), recipe or Recipe(), **more)

    def key(self, name: str) -> str:
        """A widget's key, which no other file's widget has."""
        return f"draft.{self.tag}.{name}"

    def change(self, **changes: Any) -> None:
        self.recipe, self.is_edited, self._reading = replace(self.recipe, **changes), True, None

    def set_entry(self, part: str, name: str, value: Any) -> None:
        """One entry of the recipe's columns, units, pollutants' names or prices. None removes it."""
        entries = {**getattr(self.recipe, part), name: value}
        self.change(**{part: {key: entry for key, entry in entries.items() if entry is not None}})

    def open_sheet(self, sheet: str) -> None:
        self.table = open_plant_table(self.source, sheet)
        self.recipe, self.tag = Recipe(), uuid4().hex[:8]
        self.change()

    @property
    def reading(self) -> Reading:
        if self._reading is None:
            prepared = None
            try:
                prepared = prepare(self.table, self.recipe)
                plants, measures = finish(prepared, self.recipe)
                self._reading = Reading(prepared, replace(plants, source=self.title or plants.source), measures)
            except InputError as error:
                self._reading = Reading(prepared, error=error.with_traceback(None))
        return self._reading
