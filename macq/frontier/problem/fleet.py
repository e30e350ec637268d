"""The problem over a whole fleet: every residual and every plane, under the rules and all n² Afriat pairs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.frontier.problem.planes import Planes, lend_planes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.solving.programme import Programme
from macq.frontier.solving.rows import Rows
from macq.frontier.tolerances import SETTLED


class Expectile(NamedTuple):
    """The expectile loss of the sum of each row of `columns`. `excess` has an unknown for each one's heavier side."""

    tau: float
    columns: Positions
    excess: Positions


@dataclass(frozen=True, eq=False, kw_only=True)
class FleetProblem:
    """Minimise scale · (linear · x + the squares of rows + an expectile loss). Each method returns a copy."""

    rules: PlaneRules
    # Where the unknowns are in x. Plane p's residuals are offsets[p] + signs[p] · x[residuals[p]].
    residuals: Positions
    offsets: Floats
    signs: Floats
    slopes: Positions
    lower: Floats
    is_zero: Mask  # these unknowns are 0, and never reach the solver

    linear: Floats
    squares: tuple[Rows, ...] = ()
    expectile: Expectile | None = None
    scale: float = 1.0  # changes no minimiser, only how closely a solver's gap pins it

    equal: tuple[Rows, ...] = ()
    below: tuple[Rows, ...] = ()
    anchors: Positions | None = None  # (plants, unknowns): one plant's are 0, and it doesn't matter whose
    envelops: bool = False  # a pair asks only D_h(i) ≥ 0, and not D_h(i) ≥ ε_i
    relaxation: float = 0.0  # every pair is loosened by this
    tolerance: float = SETTLED  # what the answer may miss a pair by
    keeps_slopes: bool = False  # the solver's own slopes are part of the answer, so no others may stand in

    @classmethod
    def of(cls, rules: PlaneRules, **more: Any) -> Self:
        """With nothing to minimise yet."""
        planes, n = len(rules.parts), len(rules)
        count = (planes + rules.width) * n
        return cls(
            rules=rules,
            residuals=np.arange(planes * n).reshape(planes, n),
            offsets=np.zeros((planes, n)),
            signs=np.ones(planes),
            slopes=np.arange(planes * n, count).reshape(n, rules.width),
            lower=np.concatenate([np.full(planes * n, -np.inf), np.tile(rules.lower, n)]),
            is_zero=np.zeros(count, dtype=bool),
            linear=np.zeros(count),
            **more,
        )

    def with_unknowns(self, count: int) -> tuple[Self, Positions]:
        """The problem with more unknowns, and where they are."""
        return replace(
            self,
            lower=np.append(self.lower, np.full(count, -np.inf)),
            is_zero=np.append(self.is_zero, np.zeros(count, dtype=bool)),
            linear=np.append(self.linear, np.zeros(count)),
        ), len(self.linear) + np.arange(count)

    def with_nonnegative(self, unknowns: Positions) -> Self:
        return replace(self, lower=_with(self.lower, unknowns, 0))

    def with_zero(self, unknowns: Positions) -> Self:
        return replace(self, is_zero=_with(self.is_zero, unknowns, True))

    def plus_linear(self, unknowns: Positions, costs: Floats | float) -> Self:
        return replace(self, linear=_with(self.linear, unknowns, self.linear[unknowns] + costs))

    def plus_squares(self, weight: float, columns: Positions, values: Floats | float = 1.0) -> Self:
        return replace(self, squares=(*self.squares, Rows(columns, np.sqrt(weight) * values)))

    def rule_rows(self, owners: Positions) -> tuple[list[Rows], list[Rows]]:
        """The rules on these plants' planes: the equalities, and the rows that are at most their limit."""
        rules, slopes = self.rules, self.slopes[owners]
        of_slopes = rules.slope_rules[owners]
        below = [Rows(slopes.repeat(of_slopes.shape[1], axis=0), -of_slopes.reshape(-1, rules.width))]
        equal = [] if rules.normal is None else [Rows(slopes, rules.normal, 1.0)]
        if self.anchors is not None and len(owners):
            equal.append(Rows(self.anchors[owners[len(owners) // 2], :, None], 1.0))
        for rule in rules.value_rules:
            owner, points = owners.repeat(len(rule.points)), np.tile(rule.points, (len(owners), 1))
            (equal if rule.is_equality else below).append(self._minus_values(rule.plane, owner, points))
        return equal, below

    def pair_rows(self, plane: int, owner: Positions, other: Positions) -> Rows:
        """ε_i − D_h(i) ≤ relaxation, for each owner h and other plant i. An envelope has 0 for ε_i.

        Under constant returns D_h(i) is measured from zero, so that the row is as small as plant i. Measured from h,
        a small plant's row would all but repeat the rule that D_h is 0 at zero.
        """
        part, zero = self.rules.parts[plane], self.rules.zero
        points = self.rules.points[other, part]
        if zero is None:
            value = self._minus_values(plane, owner, points)
        else:
            value = Rows(self.slopes[owner, part], zero[part] - points)
        floor = np.full(len(other), 0.0 if self.envelops else self.signs[plane])
        return Rows(
            np.column_stack([self.residuals[plane, other], value.columns]),
            np.column_stack([floor, value.values]),
            self.relaxation + value.limit - self.offsets[plane, other],
        )

    def restated(self, programme: Programme, used: Mask) -> Programme:
        """For a problem that is better solved in other terms than those that it is written in."""
        return programme

    def planes(self, x: Floats, owners: Mask) -> Planes:
        """A plant that is none of the `owners` has no slopes in x, and borrows the lowest planes where it stands."""
        planes = Planes(x[self.residuals], x[self.slopes])
        lend_planes(self.rules, planes, owners)
        return planes

    def _minus_values(self, plane: int, owner: Positions, points: Floats) -> Rows:
        """−D_h(z) against 0, for each owner h and its point z."""
        part = self.rules.parts[plane]
        return Rows(
            np.column_stack([self.residuals[plane, owner], self.slopes[owner, part]]),
            np.column_stack([np.full(len(owner), -self.signs[plane]), self.rules.points[owner, part] - points]),
            self.offsets[plane, owner],
        )


def _with(array: np.ndarray, positions: Positions, values: Any) -> np.ndarray:
    changed = array.copy()
    changed[positions] = values
    return changed
