"""The expectile loss as rows of a programme, kept sharp where a residual is near 0.

A residual on the heavier side pays extra through its excess. At 0 the excess's constraint is neither active nor
slack, and an interior-point solver then errs by the square root of its gap: enough to take a plant off a frontier
that it lies on. So such a plant is given the weight of its side outright, and the next solve confirms the side.
"""

from __future__ import annotations

import numpy as np

from macq.arrays import Floats, Positions
from macq.frontier.problem.fleet import Expectile, FleetProblem
from macq.frontier.solving.rows import Rows
from macq.frontier.tolerances import CHANGED_SIDE, HELD_SLACK, RESOLVED_SHARE

# A residual that rounding keeps turning from side to side gets its excess back for good.
_MOST_TURNS = 4


class ExpectileSides:
    """Which residuals have a fixed side so far. The others are open, and have an excess among the unknowns."""

    def __init__(self, loss: Expectile, unit: float) -> None:
        tau, self._columns, self._excess = loss
        self._unit = unit
        self._light, self._extra = min(tau, 1 - tau), abs(1 - 2 * tau)
        self._heavy_side = 1.0 if tau < 0.5 else -1.0
        self._is_open = np.full(len(self._columns), tau != 0.5)
        self._is_heavy = np.zeros(len(self._columns), dtype=bool)
        self._turns = np.zeros(len(self._columns), dtype=int)

    @classmethod
    def of(cls, problem: FleetProblem) -> ExpectileSides | None:
        return None if problem.expectile is None else cls(problem.expectile, problem.rules.unit)

    @property
    def unused(self) -> Positions:
        return self._excess[~self._is_open]

    def squares(self) -> list[Rows]:
        weights = self._light + self._extra * (self._is_heavy & ~self._is_open)
        of_excess = Rows(self._excess[self._is_open, None], np.sqrt(self._extra))
        return [Rows(self._columns, np.sqrt(weights)[:, None]), of_excess]

    def below(self) -> Rows:
        values = np.append(np.full(self._columns.shape[1], self._heavy_side), -1.0)
        return Rows(np.column_stack([self._columns, self._excess])[self._is_open], values)

    def refine(self, x: Floats) -> bool:
        """Learn the sides from a solve. Returns whether it was too blurred to stand."""
        signed = self._heavy_side * x[self._columns].sum(axis=1)
        paid_for = np.where(self._is_open, x[self._excess], signed * self._is_heavy)
        blur = np.abs(paid_for - np.maximum(signed, 0)) * self._extra / self._light
        blur[self._turns >= _MOST_TURNS] = 0
        allowed = max(HELD_SLACK, RESOLVED_SHARE * self._unit)
        blurred = blur > allowed / 10
        self._turns += blurred & ~self._is_open
        reopens = (np.abs(signed) > CHANGED_SIDE * self._unit) | (self._turns >= _MOST_TURNS)
        self._is_open = np.where(blurred, ~self._is_open & reopens, self._is_open)
        self._is_heavy = signed > 0
        return bool(blur.max() > allowed)
