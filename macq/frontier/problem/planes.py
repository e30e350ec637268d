"""A fleet's planes, and their values at every plant."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.frontier.problem.rules import PlaneRules

_BLOCK = 100_000  # values at a time: they stay in the processor's cache, and memory is linear in the fleet


@dataclass(frozen=True, eq=False)
class Planes:
    """Each plant's residuals, (planes, plants), and slopes, (plants, slopes)."""

    residuals: Floats
    slopes: Floats


def plane_values(rules: PlaneRules, planes: Planes, plants: Positions) -> Iterator[tuple[Positions, Floats]]:
    """D_h(i) for a block of these plants h at a time, shape (planes, block, all plants)."""
    n, size = len(rules), max(_BLOCK // len(rules), 16)
    points = np.ascontiguousarray(rules.points.T)
    for start in range(0, len(plants), size):
        block = plants[start : start + size]
        values = np.empty((len(rules.parts), len(block), n))
        for plane, part in enumerate(rules.parts):
            np.matmul(planes.slopes[block, part], points[part], out=values[plane])
        values += (planes.residuals[:, block] - values[:, np.arange(len(block)), block])[:, :, None]
        yield block, values


def worst_shortfalls(rules: PlaneRules, planes: Planes, floor: Floats | None) -> Floats:
    """The most by which each plant's planes lie below `floor`, (planes, plants), or below 0, at any plant."""
    worst = np.empty(len(rules))
    for block, values in plane_values(rules, planes, np.arange(len(rules))):
        if floor is not None:
            values -= floor[:, None, :]
        worst[block] = -values.min(axis=2).min(axis=0)
    return worst


def lend_planes(rules: PlaneRules, planes: Planes, owners: Mask) -> None:
    """Give every other plant the slopes of the owners' planes that are lowest where it stands."""
    others = np.flatnonzero(~owners)
    lowest = np.full((len(rules.parts), len(others)), np.inf)
    for block, values in plane_values(rules, planes, np.flatnonzero(owners)) if len(others) else ():
        for part, at_others, so_far in zip(rules.parts, values[:, :, others], lowest, strict=True):
            lower = at_others.min(axis=0) < so_far
            planes.slopes[others[lower], part] = planes.slopes[block[at_others.argmin(axis=0)[lower]], part]
            np.minimum(so_far, at_others.min(axis=0), out=so_far)
