"""Which Afriat pairs to write down next, and which to rub out. This bears on the time, never on the answer.

The solver's work grows steeply with how widely the pairs tie plants together, so few and near is best.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from macq.arrays import Floats, Mask, Positions
from macq.frontier.planes import Pairs, Planes, plane_values
from macq.frontier.plant_planes import PlantPlanes
from macq.frontier.technologies import Technology

# A residual within this share of a typical one is on the frontier, which counts as both sides of it.
_ON_FRONTIER = 0.01
# A pair stays if it has this share of the heaviest load that rests on its other plant.
_BEARS_ON_OTHER = 0.1
# A plant needs no plane if it passes on under this share of the load that rests on it.
_PASSES_ON = 0.05


class Sides(NamedTuple):
    """The loss pulls the planes of plants `inside` the frontier down, and only plants `beyond` it hold them up.

    So pairs that cross the frontier, from inside to beyond, are nearly always enough.
    """

    inside: Mask
    beyond: Mask

    @classmethod
    def of(cls, residuals: Floats) -> Sides:
        total, near = residuals.sum(axis=0), _ON_FRONTIER * typical_residual(residuals)
        return cls(total >= -near, total <= near)


def typical_residual(residuals: Floats) -> float:
    return float(np.sqrt(np.mean(residuals.sum(axis=0) ** 2)))


def neighbour_pairs(technology: Technology, count: int) -> Pairs:
    n = len(technology)
    pairs = np.zeros((len(technology.planes), n, n), dtype=bool)
    _, nearest = KDTree(technology.points).query(technology.points, min(count + 1, n))
    pairs[:, np.arange(n)[:, None], nearest] = nearest != np.arange(n)[:, None]
    return pairs


def supporting_pairs(technology: Technology, *, envelops: bool) -> Pairs:
    """The pairs that hold up the full frontier."""
    n, planes = len(technology), len(technology.planes)
    pairs = np.zeros((planes, n, n), dtype=bool)
    plant_planes = PlantPlanes(technology, np.zeros((planes, n)), envelops=envelops)
    add_supports(pairs, {plant: found[2] for plant in range(n) if (found := plant_planes.lowest(plant))})
    return pairs


def add_supports(pairs: Pairs, supports: dict[int, Positions]) -> None:
    """`supports` has each plant's rows, as `PlantPlanes` numbers them."""
    for plant, rows in supports.items():
        plane, other = np.divmod(rows, pairs.shape[1])
        pairs[plane, plant, other] = other != plant


def pulls(pairs: Pairs, written: Positions, forces: Floats) -> Floats:
    """How hard the objective pulls each plant's residual down: the load on its own pairs, less what rests on it."""
    planes, n, _ = pairs.shape
    _, owner, other = np.unravel_index(written, pairs.shape)
    return (np.bincount(owner, forces, n) - np.bincount(other, forces, n)) / np.float64(planes)


def add_broken(
    pairs: Pairs,
    technology: Technology,
    planes: Planes,
    floor: Floats,
    plants: Positions,
    in_all: int,
    sides: Sides | None,
) -> None:
    """The pairs that these plants' planes break most for their length: about `in_all`, and one at every plant.

    A plane breaks a pair where it lies below `floor`, (planes, plants). With `sides`, an inside plant gets only
    pairs that cross the frontier.
    """
    # A round costs the same however few plants need pairs, so the last few get many each.
    each = min(max(in_all // max(len(plants), 1), 2), 30, len(technology) - 1)
    best, best_owner = np.zeros(floor.shape), np.zeros(floor.shape, dtype=np.intp)
    for block, values in plane_values(technology, planes, plants):
        nearness = 1 / (cdist(technology.points[block], technology.points, "sqeuclidean") + 1e-18)
        nearness[np.arange(len(block)), block] = 0
        if sides:
            nearness *= sides.beyond | ~sides.inside[block, None]
        for plane, scores in enumerate((floor[:, None, :] - values) * nearness * ~pairs[:, block]):
            worst = np.argpartition(-scores, each, axis=1)[:, :each]
            pairs[plane, block[:, None], worst] |= np.take_along_axis(scores, worst, axis=1) > 0
            better = scores.max(axis=0) > best[plane]
            best_owner[plane, better] = block[scores.argmax(axis=0)[better]]
            best[plane, better] = scores.max(axis=0)[better]
    broken_plane, other = np.nonzero(best)
    pairs[broken_plane, best_owner[broken_plane, other], other] = True


def add_bridges(pairs: Pairs, technology: Technology, group: Mask) -> None:
    """Pairs from each owner to its nearest plants on the other side of a group's edge."""
    for side in (group, ~group):
        owners, others = np.flatnonzero(side & pairs.any(axis=(0, 2))), np.flatnonzero(~side)
        if len(owners) and len(others):
            ranks = range(1, min(3, len(others)) + 1)
            _, nearest = KDTree(technology.points[others]).query(technology.points[owners], list(ranks))
            pairs[:, owners[:, None], others[nearest]] = True


def drop_idle(
    pairs: Pairs, technology: Technology, written: Positions, forces: Floats, share: float, sides: Sides | None
) -> None:
    """Rub out the written pairs that bear under `share` of their plane's heaviest load, as a force and as a lever.

    With `sides`, also those of plants that hardly need a plane.
    """
    n, count = len(technology), pairs.shape[0] * len(technology)
    plane, owner, other = np.unravel_index(written, pairs.shape)
    held, holding = plane * n + owner, plane * n + other

    def shares(loads: Floats, groups: Positions) -> Floats:
        heaviest = np.full(count, np.finfo(float).tiny)
        np.maximum.at(heaviest, groups, loads)
        return loads / heaviest[groups]

    steps = technology.points[other] - technology.points[owner]
    lengths = np.choose(plane, [np.linalg.norm(steps[:, part], axis=1) for part in technology.planes])
    idle = (shares(forces, held) < share) & (shares(forces * lengths, held) < 3 * share)
    needed = shares(forces, holding) >= _BEARS_ON_OTHER
    if sides:
        passed_on, resting = (np.bincount(groups, forces, count)[held] for groups in (held, holding))
        idle |= passed_on < _PASSES_ON * resting
        needed &= sides.inside[owner] & sides.beyond[other]
    pairs.flat[written[idle & ~needed]] = False
