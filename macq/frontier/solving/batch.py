"""Hundreds of linear programmes in a handful of unknowns, pivoted together by the dual simplex method.

A solver spends far longer on being called than on one of these. Nothing here is taken on trust: each verdict comes
with its proof, and a programme whose proof fails is left UNPROVED, for a solver.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.frontier import tolerances
from macq.frontier.tolerances import FAR_BOUND, LEAST_PIVOT, SIMPLEX_FEASIBILITY, SIMPLEX_OPTIMALITY

OPTIMAL, INFEASIBLE, UNBOUNDED, UNPROVED = range(4)
_MOST_PIVOTS = 80


class Vertices(NamedTuple):
    """Where each programme ended: at x, which the rows in its `basis` fix. `inverse` is that of those rows."""

    x: Floats
    basis: Positions
    inverse: Floats
    is_feasible: Mask


class Batch:
    """Minimise costs · x with rows @ x ≥ least and lower ≤ x ≤ upper. The first axis counts the programmes.

    The bounds become the last rows, and a far one stands in for any that is infinite.
    """

    def __init__(self, rows: Floats, costs: Floats, lower: Floats, upper: Floats) -> None:
        count, given, size = rows.shape
        of_bounds = np.broadcast_to(np.vstack([np.eye(size), -np.eye(size)]), (count, 2 * size, size))
        self.rows = np.concatenate([rows, of_bounds], axis=1)
        self._costs = np.broadcast_to(costs, (count, size))
        # Most costs are 0, and ties between them could send the pivots round in a circle.
        self._tilted = self._costs + tolerances.TILT * np.sqrt(np.arange(2, size + 2))
        self._least = np.zeros((count, given + 2 * size))
        self._least[:, given : given + size], self._least[:, given + size :] = lower, -upper
        self.is_far = np.isinf(self._least)
        self._least[self.is_far] = -FAR_BOUND
        self._weights = 1 / np.sqrt(np.einsum("prk,prk->pr", self.rows, self.rows) + tolerances.COINCIDENT)
        self._corner = given + np.arange(size) + size * (self._tilted < 0)
        self._each = np.arange(count)[:, None]

    def least(self, of_rows: Floats | float) -> Floats:
        """With the bounds'. It is the one thing that may change from one solve to the next."""
        least = self._least.copy()
        least[:, : -2 * self.rows.shape[2]] = of_rows
        return least

    def minimise(self, least: Floats, start: Vertices | None = None) -> Vertices:
        """From an earlier answer, most take a pivot or two."""
        basis = (start.basis if start else self._corner).copy()
        with np.errstate(all="ignore"):  # what goes wrong fails its proof
            self._pivot(least, basis, start.inverse.copy() if start else self.rows[self._each, basis])
            inverse = self._inverse(basis)
            x = _times(inverse, least[self._each, basis])
            return Vertices(x, basis, inverse, _misses(self.rows, least, x).max(axis=1) <= SIMPLEX_FEASIBILITY)

    def multipliers(self, found: Vertices) -> tuple[Floats, Mask]:
        """Those of the basis, and whether they prove a floor for the cost that rests on no far bound."""
        of_basis = self._each, found.basis
        multipliers = np.maximum(_combination(self._costs, found.inverse), 0) * ~self.is_far[of_basis]
        error = np.abs(_combination(multipliers, self.rows[of_basis]) - self._costs).max(axis=1)
        return multipliers, error <= tolerances.PROVED_COSTS

    def statuses(self, least: Floats, found: Vertices) -> Positions:
        of_basis = self._each, found.basis
        is_far = self.is_far[of_basis]
        with np.errstate(all="ignore"):
            ray = -_times(found.inverse, is_far.astype(float))
            ray /= np.abs(ray).max(axis=1, keepdims=True)
            is_endless = ((_times(self.rows, ray) >= -SIMPLEX_FEASIBILITY) | self.is_far).all(axis=1)
            is_endless &= np.sum(self._costs * ray, axis=1) < -SIMPLEX_OPTIMALITY
            # No x obeys a broken row that is the basis's rows times negative weights.
            misses = _misses(self.rows, least, found.x)
            broken = self._each[:, 0], (misses * self._weights).argmax(axis=1)
            weights = _combination(self.rows[broken], found.inverse)
            is_empty = (np.where(is_far, np.abs(weights), weights) <= tolerances.PROVED_WEIGHT).all(axis=1)
            is_empty &= (misses[broken] > tolerances.PROVED_MISS) & ~self.is_far[broken]
        proofs = [found.is_feasible & self.multipliers(found)[1], is_empty, found.is_feasible & is_endless]
        return np.select(proofs, [OPTIMAL, INFEASIBLE, UNBOUNDED], UNPROVED)

    def _pivot(self, least: Floats, ends: Positions, inverse: Floats) -> None:
        """The most broken row enters each basis in `ends`, until none is broken or no row can leave."""
        rows, weights, costs, basis = self.rows, self._weights, self._tilted, ends
        working = each = self._each[:, 0]
        for _ in range(_MOST_PIVOTS):
            misses = _misses(rows, least, _times(inverse, least[each[:, None], basis]), SIMPLEX_FEASIBILITY / 2)
            misses *= weights
            entering = misses.argmax(axis=1)
            shares = _combination(rows[each, entering], inverse)
            ratios = np.where(shares > LEAST_PIVOT, np.maximum(_combination(costs, inverse), 0) / shares, np.inf)
            leaving = ratios.argmin(axis=1)
            goes_on = (misses[each, entering] > 0) & (ratios[each, leaving] < np.inf)
            if not (moving := each[goes_on]).size:
                return
            leaving, shares = leaving[moving], shares[moving]
            column = inverse[moving, :, leaving] / shares[each[: len(moving)], leaving][:, None]
            inverse[moving] -= column[:, :, None] * shares[:, None, :]
            inverse[moving, :, leaving] = column
            ends[working[moving], leaving] = basis[moving, leaving] = entering[moving]
            if 2 * len(moving) <= len(each):  # copying costs about as much as a pivot
                arrays = rows, least, weights, costs, basis, inverse, working
                rows, least, weights, costs, basis, inverse, working = (array[moving] for array in arrays)
                each = each[: len(moving)]

    def _inverse(self, basis: Positions) -> Floats:
        rows = self.rows[self._each, basis]
        try:
            return np.linalg.inv(rows)
        except np.linalg.LinAlgError:
            rows[np.linalg.det(rows) == 0] = np.nan
            return np.linalg.inv(rows)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _combination(vectors: Floats, matrices: Floats) -> Floats:
    return (vectors[:, None, :] @ matrices)[:, 0]


def _misses(rows: Floats, least: Floats, x: Floats, allowed: float = 0.0) -> Floats:
    """Less what is `allowed`, and what rounding alone could explain."""
    misses = least - _times(rows, x)
    misses -= allowed + tolerances.ROUNDING * np.abs(x).max(axis=1, keepdims=True)
    return misses
