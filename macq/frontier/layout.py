"""A frontier's equations, and where each slope stands in a plant's vector of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from macq.arrays import Floats
from macq.frontier.scaling import Role, Scaled


class Term(NamedTuple):
    """sign · slope · the role's columns."""

    slope: str
    role: Role
    sign: int = 1


Equation = tuple[Term, ...]


class LeverSlopes(NamedTuple):
    """The slopes that price a ton: that of emissions over that of each lever."""

    emissions: str
    output: str
    fuel: str
    input: str | None = None


class Ratios(NamedTuple):
    """Each pollutant's slope over each lever's, by their columns. A lever that the model leaves out has none."""

    numerators: tuple[int, ...]
    denominators: tuple[int | None, ...]
    unsigned: tuple[int, ...]  # over these denominators, only a ratio's size counts


@dataclass(frozen=True)
class Layout:
    """`layout["omega"]` is a slope's columns, and `parts` has each equation's."""

    equations: tuple[Equation, ...]
    columns: Mapping[str, slice]
    parts: tuple[slice, ...]

    @classmethod
    def of(cls, equations: tuple[Equation, ...], widths: Mapping[Role, int]) -> Layout:
        terms = [term for equation in equations for term in equation]
        ends = accumulate(widths[term.role] for term in terms)
        columns = {term.slope: slice(end - widths[term.role], end) for term, end in zip(terms, ends, strict=True)}
        parts = (slice(columns[each[0].slope].start, columns[each[-1].slope].stop) for each in equations)
        return cls(equations, columns, tuple(parts))

    def __getitem__(self, slope: str) -> slice:
        return self.columns[slope]

    @property
    def terms(self) -> dict[str, Term]:
        return {term.slope: term for equation in self.equations for term in equation}

    @property
    def width(self) -> int:
        return self.parts[-1].stop

    @property
    def widths(self) -> dict[Role, int]:
        return {term.role: self[slope].stop - self[slope].start for slope, term in self.terms.items()}

    def points(self, data: Scaled) -> Floats:
        """The data, (plants, slopes), signed as they enter the equations."""
        return np.hstack([term.sign * data[term.role].values for term in self.terms.values()])
