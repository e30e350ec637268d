"""Step 3 as one small programme a plant, with every residual held."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from macq.arrays import Floats, Positions
from macq.frontier.rules import PlaneRules, Planes
from macq.frontier.solving import active_set
from macq.frontier.solving.active_set import Region
from macq.frontier.tolerances import PLANT_FEASIBILITY, PROXIMAL_SETTLED, PROXIMAL_WEIGHT

_MAX_PROXIMAL_STEPS = 8
# In a larger fleet a programme starts from the rows that have mattered so far, so that its cost grows
# with the frontier and not with the fleet.
_ALL_ROWS = 100
# Up to this size it is quicker still to write down every plant's rows in one go.
_ALL_AT_ONCE = 300


class Cone(NamedTuple):
    """Rows whose product with (…, slopes, t) is at least 0, or for the `equalities` is 0."""

    pairs: Floats
    rules: Floats
    equalities: Floats


class PlantPlanes:
    """The planes that each plant could have, given all the residuals, shape (planes, plants).

    Row p·n + i asks plane p to be at or above a floor at plant i. The floor is i's residual (the Afriat
    constraint), or 0 for a frontier that only `envelops` the fleet; then only a plant's total residual is held.
    """

    def __init__(self, rules: PlaneRules, residuals: Floats, *, envelops: bool = False) -> None:
        self.rules = rules
        self._residuals = residuals
        self._envelops = envelops
        n, d = rules.points.shape
        planes = len(rules.parts)
        self._member = np.zeros((planes, d))
        for plane, part in enumerate(rules.parts):
            self._member[plane, part] = 1
        self._points = (self._member[:, None, :] * rules.points).reshape(planes * n, d)
        self._plane_of = np.repeat(np.arange(planes), n)
        self._floor = np.zeros(planes * n) if envelops else residuals.ravel()
        self._kept = np.full(planes * n, n <= _ALL_ROWS)
        self._normal = np.zeros((0, d)) if rules.normal is None else rules.normal[None]

    def flattest(self, plant: int, slack: float) -> tuple[Floats, Floats] | None:
        """The least sum of squared slopes among the planes that miss the residuals by at most `slack`.

        Returns each plane's value at the plant, and the slopes.
        """
        lifts, rise = self._freedom(slack)
        free = lifts.shape[1]
        weights = np.concatenate([np.full(free, PROXIMAL_WEIGHT), np.ones(self.rules.width)])
        centre = np.zeros(len(weights))
        for _ in range(_MAX_PROXIMAL_STEPS):
            if (found := self._solve(plant, lifts, rise, weights, -weights * centre, slack / 10)) is None:
                return None
            if not free or PROXIMAL_WEIGHT * abs(found[0][0] - centre[0]) < PROXIMAL_SETTLED:
                return self._residuals[:, plant] + rise - slack + lifts @ found[0][:free], found[0][free:]
            centre[0] = found[0][0]
        return None

    def flattest_of(self, plants: Positions, slacks: Floats) -> Planes:
        """`flattest` for each of these plants with its own slack, and NaN where it finds none."""
        lifts, rise = self._freedom(1.0)
        slopes = np.full((len(plants), self.rules.width), np.nan)
        if len(self.rules) <= _ALL_AT_ONCE and not lifts.size:
            regions = self._region(plants, lifts, rise * slacks[:, None], np.arange(len(self._floor)))
            slopes = active_set.nearest_to_zero(regions, slacks / 10)
        is_left = np.isnan(slopes[:, 0])
        planes = Planes(np.where(is_left, np.nan, self._residuals[:, plants] + rise * slacks - slacks), slopes)
        for at in np.flatnonzero(is_left):
            if found := self.flattest(plants[at], slacks[at]):
                planes.residuals[:, at], planes.slopes[at] = found
        return planes

    def cone(self, plants: int | Positions, slack: float) -> Cone:
        """All the planes among which `flattest` chooses, scaled by t ≥ 0. Several plants add a first axis."""
        pairs = len(self._floor)
        rows, least, lower, equalities = self._region(plants, *self._freedom(slack), np.arange(pairs))
        rows, split = np.concatenate([rows, -least[..., None]], axis=-1), rows.shape[-2] - equalities
        bounds = np.column_stack([np.eye(len(lower)), -lower])[np.isfinite(lower)]
        rules = np.concatenate(
            [np.broadcast_to(bounds, (*rows.shape[:-2], *bounds.shape)), rows[..., pairs:split, :]], -2
        )
        return Cone(rows[..., :pairs, :], rules, rows[..., split:, :])

    def _freedom(self, slack: float) -> tuple[Floats, float]:
        """How a plant's planes may trade height, and how far each may rise relative to its floor."""
        planes = len(self._member)
        if self._envelops and planes == 2:
            return np.array([[1.0], [-1.0]]), 1.5 * slack
        return np.zeros((planes, 0)), 2 * slack

    def _region(self, plants: int | Positions, lifts: Floats, rise: Floats | float, kept: Positions) -> Region:
        """For x = (lifts, slopes). The `kept` rows come first. Several plants add a first axis."""
        rules, free, plane_of = self.rules, lifts.shape[1], self._plane_of[kept]
        # A rule on the value is one more floor, of 0. An equality has a ceiling too: the residual is not exact.
        points, floor, ceilings = self._points[kept], self._floor[kept], []
        for rule in rules.value_rules:
            ruled = np.zeros((len(rule.points), rules.width))
            ruled[:, rules.parts[rule.plane]] = rule.points
            for is_ceiling in (False, True)[: 1 + rule.is_equality]:
                ceilings += list(range(len(floor), len(floor) + len(ruled))) * is_ceiling
                points, floor = np.vstack([points, ruled]), np.append(floor, np.zeros(len(ruled)))
                plane_of = np.append(plane_of, np.full(len(ruled), rule.plane))
        count, own = len(floor), rules.slope_rules[plants]
        rows = np.zeros((*own.shape[:-2], count + own.shape[-2] + len(self._normal), free + rules.width))
        least, first_equality = np.zeros(rows.shape[:-1]), count + own.shape[-2]
        rows[..., :count, :free] = lifts[plane_of]
        rows[..., :count, free:] = points - (self._member * rules.points[plants, None])[..., plane_of, :]
        rows[..., count:first_equality, free:] = own
        rows[..., first_equality:, free:] = self._normal
        least[..., :count] = floor - self._residuals.T[plants][..., plane_of] - rise
        least[..., first_equality:] = 1
        if ceilings:
            rows[..., ceilings, :] *= -1
            least[..., ceilings] = -least[..., ceilings] - 1.5 * rise
        return Region(rows, least, np.concatenate([np.full(free, -np.inf), rules.lower]), len(self._normal))

    def _solve(
        self, plant: int, lifts: Floats, rise: float, weights: Floats, cost: Floats, allowed: float
    ) -> tuple[Floats, Positions] | None:
        """None if there is no solution, or if those found miss a row by more than `allowed`."""
        n, free = len(self.rules), lifts.shape[1]
        own_rows = slice(plant, None, n)
        while True:
            wanted = self._kept.copy()
            wanted[own_rows] = True
            kept = np.flatnonzero(wanted)
            region = self._region(plant, lifts, rise, kept)
            for solve in (active_set.by_daqp, active_set.by_least_squares):
                if (found := solve(weights, cost, region)) and active_set.violation(region, found[0]) <= allowed:
                    break
            else:
                return None
            x, is_active = found
            if len(kept) < len(wanted):
                values = (self._points @ x[free:]).reshape(-1, n)
                heights = self._residuals[:, plant] + rise + lifts @ x[:free] - values[:, plant]
                shortfall = self._floor - (values + heights[:, None]).ravel()
                shortfall[kept] = 0
                worst = shortfall.argmax()
                if shortfall[worst] > 10 * PLANT_FEASIBILITY:
                    self._kept[worst] = True
                    continue
            return x, kept[is_active[: len(kept)]]
