"""Hundreds of linear programmes in a handful of unknowns, pivoted together by the dual simplex method.

A solver spends far longer on being called than on one of these. Nothing here is taken on trust: each verdict comes
with its proof, and a programme whose proof fails is left UNPROVED.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from macq.arrays import BLOCK, Floats, Mask, Positions
from macq.frontier import tolerances
from macq.frontier.tolerances import FAR_BOUND, LEAST_PIVOT, SIMPLEX_FEASIBILITY, SIMPLEX_OPTIMALITY

OPTIMAL, INFEASIBLE, UNBOUNDED, UNPROVED = range(4)
_MOST_PIVOTS = 80


class Vertices(NamedTuple):
    """Where each programme ended: at x, which the rows in its `basis` fix. `inverse` is that of those rows."""

    x: Floats
    basis: Positions
    inverse: Floats
    worst_row: Positions
    worst_miss: Floats

    @property
    def is_feasible(self) -> Mask:
        return self.worst_miss <= SIMPLEX_FEASIBILITY


class _Own(NamedTuple):
    """What differs from one programme to the next. `first` is where its rows start among the batch's."""

    first: Positions
    rows: Floats
    least: Floats
    weights: Floats
    skips: Positions
    costs: Floats


class Batch:
    """Minimise costs · x with rows @ x ≥ least and lower ≤ x ≤ upper. The first axis counts the programmes.

    Each has its `own` rows, and the `shared` ones but for those that it `skips`. `rows` lists the shared ones, and
    then each programme's own with its bounds. A far bound stands in for any that is infinite.
    """

    def __init__(
        self,
        own: Floats,
        costs: Floats,
        lower: Floats,
        upper: Floats,
        shared: Floats | None = None,
        skips: Positions | None = None,
    ) -> None:
        count, given, size = own.shape
        of_bounds = np.broadcast_to(np.vstack([np.eye(size), -np.eye(size)]), (count, 2 * size, size))
        own = np.concatenate([own, of_bounds], axis=1)
        self._shared = np.zeros((size, 0)) if shared is None else shared.T.copy()
        self.rows = own.reshape(-1, size) if shared is None else np.vstack([shared, own.reshape(-1, size)])
        self.first_own = self._shared.shape[1] + own.shape[1] * np.arange(count)
        own_least = np.zeros(own.shape[:2])
        own_least[:, given : given + size], own_least[:, given + size :] = lower, -upper
        least = np.append(np.zeros(self.first_own[0]), own_least)
        self._is_far, self._costs = np.isinf(least), np.broadcast_to(costs, (count, size))
        self.least = np.where(self._is_far, -FAR_BOUND, least)  # 0 but for the bounds; a caller changes a copy
        weights = 1 / np.sqrt(np.einsum("prk,prk->pr", own, own) + tolerances.COINCIDENT)
        # Most costs are 0, and ties between them could send the pivots round in a circle.
        perturbed = self._costs + tolerances.COST_PERTURBATION * np.sqrt(np.arange(2, size + 2))
        skips = np.zeros((count, 0), dtype=np.intp) if skips is None else skips
        self._own = _Own(self.first_own, own, own_least, weights, skips, perturbed)
        self._corner = self.first_own[:, None] + given + np.arange(size) + size * (perturbed < 0)

    def minimise(self, least: Floats, start: Vertices | None = None) -> Vertices:
        """From an earlier answer, most take a few pivots. A programme that went wrong then starts afresh."""
        basis = (
            self._corner.copy() if start is None else np.where(start.is_feasible[:, None], start.basis, self._corner)
        )
        inverse = self.rows[basis]
        if start is not None:
            inverse[start.is_feasible] = start.inverse[start.is_feasible]
        with np.errstate(all="ignore"):  # what goes wrong fails its proof
            self._pivot(least, basis, inverse)
            inverse = _inverses(self.rows[basis])
            x = _times(inverse, least[basis])
            return Vertices(x, basis, inverse, *self._most_broken(least, self._own_with(least), x))

    def multipliers(self, found: Vertices) -> tuple[Floats, Mask]:
        """Those of the basis, and whether they prove a floor for the cost that rests on no far bound."""
        multipliers = np.maximum(_combination(self._costs, found.inverse), 0) * ~self._is_far[found.basis]
        return multipliers, self.prove(multipliers, found.basis)

    def prove(self, multipliers: Floats, bases: Positions) -> Mask:
        return np.abs(_combination(multipliers, self.rows[bases]) - self._costs).max(axis=1) <= tolerances.PROVED_COSTS

    def rows_of(self, programme: int) -> Positions:
        """All that it must obey, without the far bounds."""
        own = self.first_own[programme] + np.arange(self._own.rows.shape[1])
        rows = np.append(np.delete(np.arange(self.first_own[0]), self._own.skips[programme]), own)
        return rows[~self._is_far[rows]]

    def statuses(self, found: Vertices) -> Positions:
        is_far = self._is_far[found.basis]
        with np.errstate(all="ignore"):
            ray = -_times(found.inverse, is_far.astype(float))
            ray /= np.abs(ray).max(axis=1, keepdims=True)
            cone = np.where(self._is_far, -np.inf, 0)
            along = self._most_broken(cone, self._own_with(cone), ray)[1]
            is_endless = (along <= SIMPLEX_FEASIBILITY) & (np.sum(self._costs * ray, axis=1) < -SIMPLEX_OPTIMALITY)
            # No x obeys a broken row that is the basis's rows times negative weights.
            weights = _combination(self.rows[found.worst_row], found.inverse)
            is_empty = (np.where(is_far, np.abs(weights), weights) <= tolerances.PROVED_WEIGHT).all(axis=1)
            is_empty &= (found.worst_miss > tolerances.PROVED_MISS) & ~self._is_far[found.worst_row]
        proofs = [found.is_feasible & self.multipliers(found)[1], is_empty, found.is_feasible & is_endless]
        return np.select(proofs, [OPTIMAL, INFEASIBLE, UNBOUNDED], UNPROVED)

    def _own_with(self, least: Floats) -> _Own:
        return self._own._replace(least=least[self.first_own[0] :].reshape(self._own.least.shape))

    def _pivot(self, least: Floats, ends: Positions, inverse: Floats) -> None:
        """The most broken row enters each basis in `ends`, until none is broken or no row can leave."""
        own, basis = self._own_with(least), ends
        working = each = np.arange(len(ends))
        for _ in range(_MOST_PIVOTS):
            entering, misses = self._most_broken(least, own, _times(inverse, least[basis]))
            shares = _combination(self.rows[entering], inverse)
            ratios = np.where(shares > LEAST_PIVOT, np.maximum(_combination(own.costs, inverse), 0) / shares, np.inf)
            leaving = ratios.argmin(axis=1)
            if not (moving := each[(misses > SIMPLEX_FEASIBILITY / 2) & (ratios[each, leaving] < np.inf)]).size:
                return
            leaving, shares = leaving[moving], shares[moving]
            column = inverse[moving, :, leaving] / shares[each[: len(moving)], leaving][:, None]
            inverse[moving] -= column[:, :, None] * shares[:, None, :]
            inverse[moving, :, leaving] = column
            ends[working[moving], leaving] = basis[moving, leaving] = entering[moving]
            if 2 * len(moving) <= len(each):  # copying costs about as much as a pivot
                own, each = _Own(*(array[moving] for array in own)), each[: len(moving)]
                basis, inverse, working = basis[moving], inverse[moving], working[moving]

    def _most_broken(self, least: Floats, own: _Own, x: Floats) -> tuple[Positions, Floats]:
        """Each programme's row, and its miss less what rounding alone could explain."""
        count, each = self.first_own[0], np.arange(len(x))
        rounding, misses = tolerances.ROUNDING * np.sqrt(np.vecdot(x, x)), own.least - _times(own.rows, x)
        # A programme with only rows of its own has short ones, between near plants, which count for their length.
        rows = (misses if count else (misses - rounding[:, None] - SIMPLEX_FEASIBILITY / 2) * own.weights).argmax(
            axis=1
        )
        rows, worst = own.first + rows, misses[each, rows]
        for start in range(0, len(x), step := max(BLOCK // (count + 1), 16)) if count else ():
            block = slice(start, start + step)
            misses = least[:count] - x[block] @ self._shared
            misses[each[: len(misses), None], own.skips[block]] = -np.inf
            shared = misses.argmax(axis=1)
            miss = misses[each[: len(misses)], shared]
            np.copyto(rows[block], shared, where=miss > worst[block])
            np.maximum(worst[block], miss, out=worst[block])
        return rows, worst - rounding


def _inverses(matrices: Floats) -> np.ndarray:
    try:
        return np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        matrices[np.linalg.det(matrices) == 0] = np.nan
        return np.linalg.inv(matrices)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _combination(vectors: Floats, matrices: Floats) -> Floats:
    return (vectors[:, None, :] @ matrices)[:, 0]
