"""Small programmes over one plant's plane, with every residual held.

They go to DAQP, an active-set solver: with a handful of unknowns it is exact to rounding, where an
interior-point solver would blur a region that is only 1e-7 wide.
"""

from __future__ import annotations

import daqp
import numpy as np
import scipy.sparse as sparse

from macq.arrays import Floats, Positions
from macq.frontier.solvers import Programme
from macq.frontier.technologies import Technology

_INFINITY = 1e30  # DAQP's
_EQUALITY = 5  # DAQP's code for such a row
_TOLERANCE = 1e-11
# DAQP needs a strictly convex programme, so an unknown that costs nothing is given this weight.
_RIDGE = 1e-7
# That is too slight for an exact answer. There, such an unknown is tethered to its last value until it stays put.
_TETHER, _UNTETHERED, _MAX_TETHERINGS = 1e-2, 1e-8, 8
# In a larger fleet a programme starts from the rows that have mattered so far, so that its cost grows
# with the frontier and not with the fleet.
_ALL_ROWS = 100


class PlantPlanes:
    """The planes that each plant could have, given all the residuals, shape (planes, plants).

    Row p·n + i asks plane p to be at or above a floor at plant i. The floor is i's residual (the Afriat
    constraint), or 0 for a frontier that only `envelops` the fleet; then only a plant's total residual is held.
    """

    def __init__(self, technology: Technology, residuals: Floats, *, envelops: bool = False) -> None:
        self._technology = technology
        self._residuals = residuals
        self._envelops = envelops
        n, d = technology.points.shape
        planes = len(technology.planes)
        self._member = np.zeros((planes, d))
        for plane, part in enumerate(technology.planes):
            self._member[plane, part] = 1
        self._points = (self._member[:, None, :] * technology.points).reshape(planes * n, d)
        self._plane_of = np.repeat(np.arange(planes), n)
        self._floor = np.zeros(planes * n) if envelops else residuals.ravel()
        self._kept = np.full(planes * n, n <= _ALL_ROWS)
        self._normal = np.zeros((0, d)) if technology.normal is None else technology.normal[None]

    def lowest(self, plant: int) -> tuple[Floats, Floats, Positions] | None:
        """Nearly the lowest planes at a plant: their lifts above its residuals, slopes, and supporting rows."""
        planes, d = self._member.shape
        weights = np.full(planes + d, _RIDGE)
        cost = np.concatenate([np.ones(planes), np.zeros(d)])
        found = self._solve(plant, np.eye(planes), 0.0, weights, cost, np.inf)
        return None if found is None else (found[0][:planes], found[0][planes:], found[1])

    def flattest(self, plant: int, slack: float) -> tuple[Floats, Floats, Positions] | None:
        """The least sum of squared slopes among the planes that miss the residuals by at most `slack`.

        Returns each plane's value at the plant, the slopes and the supporting rows.
        """
        lifts, rise = self._freedom(slack)
        free = lifts.shape[1]
        weights = np.concatenate([np.full(free, _TETHER), np.ones(self._technology.width)])
        anchor = np.zeros(len(weights))
        for _ in range(_MAX_TETHERINGS):
            if (found := self._solve(plant, lifts, rise, weights, -weights * anchor, slack / 10)) is None:
                return None
            if not free or _TETHER * abs(found[0][0] - anchor[0]) < _UNTETHERED:
                return *self.unpack(plant, slack, found[0]), found[1]
            anchor[0] = found[0][0]
        return None

    def unpack(self, plant: int, slack: float, x: Floats) -> tuple[Floats, Floats]:
        """A solution of `choices` as each plane's value at the plant, and the slopes."""
        lifts, rise = self._freedom(slack)
        free = lifts.shape[1]
        return self._residuals[:, plant] + rise - slack + lifts @ x[:free], x[free:]

    def choices(self, plant: int, slack: float) -> Programme:
        """All the planes among which `flattest` chooses, as a programme whose last unknowns are the slopes."""
        lifts, rise = self._freedom(slack)
        free = lifts.shape[1]
        rows, least, lower = self._constraints(plant, lifts, rise, np.arange(len(self._floor)))
        split = len(rows) - len(self._normal)
        return Programme(
            quadratic=sparse.diags(np.r_[np.zeros(free), np.ones(self._technology.width)]).tocsc(),
            linear=np.zeros(len(lower)),
            equal=sparse.csc_matrix(rows[split:]),
            equal_to=least[split:],
            below=sparse.csc_matrix(-rows[:split]),
            limit=-least[:split],
            lower=lower,
        )

    def cone(self, plant: int, slack: float) -> tuple[Floats, int]:
        """The same planes, scaled by t ≥ 0: rows @ (…, slopes, t) ≥ 0, and how many last rows are equalities."""
        rows, least, lower = self._constraints(plant, *self._freedom(slack), np.arange(len(self._floor)))
        bounded = np.isfinite(lower)
        rows, least = np.vstack([np.eye(len(lower))[bounded], rows]), np.concatenate([lower[bounded], least])
        return np.column_stack([rows, -least]), len(self._normal)

    def _freedom(self, slack: float) -> tuple[Floats, float]:
        """How a plant's planes may trade height, and how far each may rise relative to its floor."""
        planes = len(self._member)
        if self._envelops and planes == 2:
            return np.array([[1.0], [-1.0]]), 1.5 * slack
        return np.zeros((planes, 0)), 2 * slack

    def _constraints(self, plant: int, lifts: Floats, rise: float, kept: Positions) -> tuple[Floats, Floats, Floats]:
        """rows @ x ≥ least and x ≥ lower, for x = (lifts, slopes); the normal's row is last, and an equality."""
        technology, free, count = self._technology, lifts.shape[1], len(kept)
        plane_of, rules = self._plane_of[kept], technology.rules[plant]
        rows = np.zeros((count + len(rules) + len(self._normal), free + technology.width))
        rows[:count, :free] = lifts[plane_of]
        rows[:count, free:] = self._points[kept] - (self._member * technology.points[plant])[plane_of]
        rows[count : count + len(rules), free:] = rules
        rows[count + len(rules) :, free:] = self._normal
        least = np.zeros(len(rows))
        least[:count] = self._floor[kept] - self._residuals[plane_of, plant] - rise
        least[count + len(rules) :] = 1
        return rows, least, np.concatenate([np.full(free, -np.inf), technology.lower])

    def _solve(
        self, plant: int, lifts: Floats, rise: float, weights: Floats, cost: Floats, allowed: float
    ) -> tuple[Floats, Positions] | None:
        """None if there is no solution, or if DAQP's misses a row by more than `allowed`."""
        n, free = len(self._technology), lifts.shape[1]
        own_rows = slice(plant, None, n)
        while True:
            wanted = self._kept.copy()
            wanted[own_rows] = True
            kept = np.flatnonzero(wanted)
            rows, least, lower = self._constraints(plant, lifts, rise, kept)
            below = np.concatenate([np.maximum(lower, -_INFINITY), least])
            above, kinds = np.full(len(below), _INFINITY), np.zeros(len(below), dtype=np.intc)
            if len(self._normal):
                above[-1], kinds[-1] = 1, _EQUALITY
            x, _, flag, info = daqp.solve(np.diag(weights), cost, rows, above, below, kinds, primal_tol=_TOLERANCE)
            if flag < 1 or (rows @ x - least).min() < -allowed:
                return None
            if len(kept) < len(wanted):
                values = (self._points @ x[free:]).reshape(-1, n)
                heights = self._residuals[:, plant] + rise + lifts @ x[:free] - values[:, plant]
                shortfall = self._floor - (values + heights[:, None]).ravel()
                shortfall[kept] = 0
                worst = shortfall.argmax()
                if shortfall[worst] > 10 * _TOLERANCE:
                    self._kept[worst] = True
                    continue
            return x, kept[np.flatnonzero(info["lam"][len(lower) : len(lower) + len(kept)])]
