"""The notes that say what reading a unit took for granted."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from macq.data.spelling.headers import unaccounted
from macq.data.spelling.units import SIZES, Unit
from macq.errors import Advice, Suggestion
from macq.wording import quoted


@dataclass
class Assumptions:
    notes: list[str] = field(default_factory=list)

    def settled(self, unit: Unit, where: str, ton: str) -> Unit:
        """A unit with its doubts resolved, and said."""
        if unit.doubt:
            self.notes.append(Advice(f'In {where}, macq reads "{unit.text}" as {unit.doubt}.', "units"))
        if unit.kind == "mass" and not unit.family:
            self.notes.append(Advice(f'{where} says "tons", so macq assumes {ton}s.', "units"))
            return replace(unit, size=unit.size * SIZES[ton], family=ton)
        return unit

    def report_words(self, header: str, names: tuple[str, ...], role: str, kept: str | None) -> None:
        if words := unaccounted(names, role, kept):
            text = f'macq makes nothing of {quoted(words, most=5)} in "{header}", which may bear on its unit.'
            self.notes.append(Advice(text, Suggestion("units", "UNIT", header)))
