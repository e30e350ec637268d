"""The Afriat pairs that the solver is given, and the ways to add and to drop them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy

from macq.arrays import Floats, Mask, Positions
from macq.frontier.problem.planes import Planes, plane_values
from macq.frontier.problem.plant import PlantPlanes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.tolerances import BOTH_SIDES, COINCIDENT, MATTERS_TO_OTHER, NEEDS_NO_PLANE

_LEAST_PAIRS_EACH, _MOST_PAIRS_EACH = 2, 30
_BRIDGES_EACH = 3


class Pairs(NamedTuple):
    """Each asks one plane of its owner to be no lower at the other plant than that plant's own."""

    plane: Positions
    owner: Positions
    other: Positions


class Duals(NamedTuple):
    """A solve's pairs, and the multiplier of each. Under constant returns, a plane also has a pair with the origin."""

    pairs: Pairs
    multipliers: Floats
    at_zero: Floats

    def loss_gradient(self, plants: int) -> Floats:
        """What the objective pays for a rise in each residual: its own pairs' multipliers, less those at it."""
        _, owner, other = self.pairs
        own, at_it = (np.bincount(end, self.multipliers, plants) for end in (owner, other))
        return own - at_it + self.at_zero


class Sides(NamedTuple):
    """The loss presses the planes of plants `inside` the frontier down, and only plants `beyond` it hold them up.

    So pairs that cross the frontier, from inside to beyond, are nearly always enough.
    """

    inside: Mask
    beyond: Mask

    @classmethod
    def of(cls, residuals: Floats) -> Sides:
        total, near = residuals.sum(axis=0), BOTH_SIDES * typical_residual(residuals)
        return cls(total >= -near, total <= near)


def typical_residual(residuals: Floats) -> float:
    return float(np.sqrt(np.mean(residuals.sum(axis=0) ** 2)))


class WorkingSet:
    """`has[plane, owner, other]` says whether a pair is in the set. It changes in place."""

    def __init__(self, rules: PlaneRules, has: Mask | None = None) -> None:
        self.rules = rules
        self.has = np.zeros((len(rules.parts), len(rules), len(rules)), dtype=bool) if has is None else has

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.has))

    @property
    def pairs(self) -> Pairs:
        return Pairs(*np.unravel_index(np.flatnonzero(self.has), self.has.shape))  # far quicker than np.nonzero

    @property
    def owners(self) -> Mask:
        return np.asarray(self.has.any(axis=(0, 2)))

    def add_neighbours(self, count: int) -> None:
        points, plants = self.rules.points, np.arange(len(self.rules))[:, None]
        _, nearest = scipy.spatial.KDTree(points).query(points, min(count + 1, len(points)))
        self.has[:, plants, nearest] |= nearest != plants

    def add_envelope(self, *, envelops: bool) -> None:
        """The pairs that are active at the full frontier."""
        plant_planes = PlantPlanes(self.rules, np.zeros(self.has.shape[:2]), envelops=envelops)
        lowest = {plant: plant_planes.lowest(plant) for plant in range(len(self.rules))}
        self.add_active({plant: found.active for plant, found in lowest.items() if found})

    def add_active(self, active: Mapping[int, Positions]) -> None:
        """`active` has each plant's rows, as `PlantPlanes` numbers them."""
        for plant, rows in active.items():
            plane, other = np.divmod(rows, len(self.rules))
            self.has[plane, plant, other] = other != plant

    def add_violated(self, planes: Planes, floor: Floats, plants: Positions, in_all: int, sides: Sides | None) -> None:
        """The pairs that these plants' planes violate most for their length: about `in_all`, and one at every plant.

        A plane violates a pair where it lies below `floor`, (planes, plants). With `sides`, an inside plant gets only
        pairs that cross the frontier.
        """
        points, has = self.rules.points, self.has
        # A round costs the same however few plants need pairs, so the last few get many each.
        each = min(max(in_all // max(len(plants), 1), _LEAST_PAIRS_EACH), _MOST_PAIRS_EACH, len(points) - 1)
        best, best_owner = np.zeros(floor.shape), np.zeros(floor.shape, dtype=np.intp)
        for block, values in plane_values(self.rules, planes, plants):
            nearness = 1 / (scipy.spatial.distance.cdist(points[block], points, "sqeuclidean") + COINCIDENT)
            nearness[np.arange(len(block)), block] = 0
            if sides:
                nearness *= sides.beyond | ~sides.inside[block, None]
            for plane, scores in enumerate((floor[:, None, :] - values) * nearness * ~has[:, block]):
                worst = np.argpartition(-scores, each, axis=1)[:, :each]
                has[plane, block[:, None], worst] |= np.take_along_axis(scores, worst, axis=1) > 0
                better = scores.max(axis=0) > best[plane]
                best_owner[plane, better] = block[scores.argmax(axis=0)[better]]
                best[plane, better] = scores.max(axis=0)[better]
        violated_plane, other = np.nonzero(best)
        has[violated_plane, best_owner[violated_plane, other], other] = True

    def add_bridges(self, group: Mask) -> None:
        """Pairs from each owner to its nearest plants on the other side of a group's edge."""
        points = self.rules.points
        for side in (group, ~group):
            owners, others = np.flatnonzero(side & self.owners), np.flatnonzero(~side)
            if len(owners) and len(others):
                ranks = list(range(1, min(_BRIDGES_EACH, len(others)) + 1))
                _, nearest = scipy.spatial.KDTree(points[others]).query(points[owners], ranks)
                self.has[:, owners[:, None], others[nearest]] = True

    def drop_inactive(self, duals: Duals, share: float, sides: Sides | None) -> None:
        """Drop the pairs with under `share` of their plane's largest multiplier, also when weighted by their length.

        With `sides`, also those of plants that hardly need a plane.
        """
        (plane, owner, other), multipliers, _ = duals
        n, count = len(self.rules), len(self.has) * len(self.rules)
        of_owner, at_other = plane * n + owner, plane * n + other

        def shares(values: Floats, groups: Positions) -> Floats:
            largest = np.full(count, np.finfo(float).tiny)
            np.maximum.at(largest, groups, values)
            return values / largest[groups]

        steps = self.rules.points[other] - self.rules.points[owner]
        lengths = np.choose(plane, [np.linalg.norm(steps[:, part], axis=1) for part in self.rules.parts])
        inactive = (shares(multipliers, of_owner) < share) & (shares(multipliers * lengths, of_owner) < 3 * share)
        needed = shares(multipliers, at_other) >= MATTERS_TO_OTHER
        if sides:
            own, at_it = (np.bincount(groups, multipliers, count)[of_owner] for groups in (of_owner, at_other))
            inactive |= own < NEEDS_NO_PLANE * at_it
            needed &= sides.inside[owner] & sides.beyond[other]
        self.has[plane, owner, other] &= needed | ~inactive
