"""The expectile loss as rows of a programme, kept sharp where a residual is near 0.

A residual on the heavier side pays extra through a one-sided part. At 0 that part's constraint neither binds nor is
slack, and an interior-point solver then errs by the square root of its gap: enough to take a plant off a frontier
that it lies on. So such a plant is given the weight of its side outright, and the next solve confirms the side.
"""

from __future__ import annotations

import numpy as np

from macq.arrays import Floats, Positions
from macq.frontier.sparse_rows import Rows

# How far a residual may be blurred: as far as the later steps may move it, or what the solver can resolve.
_SHARP, _RESOLVED = 1e-7, 1e-8
# A residual this far on the other side has really moved, and gets its one-sided part back.
_MOVED = 1e-3
# So does one that rounding keeps turning from side to side, for good.
_MOST_TURNS = 4


class ExpectileLoss:
    """Of the sum of each row of `columns`. `parts` are the unknowns for the one-sided parts."""

    def __init__(self, tau: float, columns: Positions, parts: Positions, unit: float) -> None:
        self._columns, self._parts, self._unit = columns, parts, unit
        self._light, self._extra = min(tau, 1 - tau), abs(1 - 2 * tau)
        self._heavy_side = 1.0 if tau < 0.5 else -1.0
        self._is_open = np.full(len(columns), tau != 0.5)
        self._is_heavy = np.zeros(len(columns), dtype=bool)
        self._turns = np.zeros(len(columns), dtype=int)

    @property
    def unused(self) -> Positions:
        return self._parts[~self._is_open]

    def squares(self) -> list[Rows]:
        weights = self._light + self._extra * (self._is_heavy & ~self._is_open)
        of_parts = Rows(self._parts[self._is_open, None], np.sqrt(self._extra))
        return [Rows(self._columns, np.sqrt(weights)[:, None]), of_parts]

    def below(self) -> Rows:
        values = np.append(np.full(self._columns.shape[1], self._heavy_side), -1.0)
        return Rows(np.column_stack([self._columns, self._parts])[self._is_open], values)

    def sharpen(self, x: Floats) -> bool:
        """Learn the sides from a solve. Returns whether it was too blurred to stand."""
        signed = self._heavy_side * x[self._columns].sum(axis=1)
        paid_for = np.where(self._is_open, x[self._parts], signed * self._is_heavy)
        blur = np.abs(paid_for - np.maximum(signed, 0)) * self._extra / self._light
        blur[self._turns >= _MOST_TURNS] = 0
        allowed = max(_SHARP, _RESOLVED * self._unit)
        blurred = blur > allowed / 10
        self._turns += blurred & ~self._is_open
        reopens = (np.abs(signed) > _MOVED * self._unit) | (self._turns >= _MOST_TURNS)
        self._is_open = np.where(blurred, ~self._is_open & reopens, self._is_open)
        self._is_heavy = signed > 0
        return bool(blur.max() > allowed)
