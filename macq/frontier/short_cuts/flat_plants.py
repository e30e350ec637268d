"""Which plants active pairs tie to one emissions plane, however their residuals are split."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.frontier.tolerances import SPREAD


class _Group(NamedTuple):
    """Plants that lie on one plane, and the slopes of it that no bound fixes."""

    plants: Positions
    open_slopes: Mask


def held_flat(points: Floats, ties: Mask, at_bound: Mask, zero: Floats | None = None) -> Mask:
    """The largest group on one plane whose last slope, ω, is at its bound.

    An owner's plane passes through it and the plants that it `ties`. Two groups that share enough plants are one.
    Under constant returns, every plane also passes through `zero`.
    """
    if zero is not None:
        with_zero = np.pad(np.column_stack([ties, np.ones(len(ties), dtype=bool)]), ((0, 1), (0, 0)))
        return held_flat(np.vstack([points, zero]), with_zero, at_bound)[:-1]
    owners = np.flatnonzero(ties.any(axis=1))
    groups = [_Group(np.append(np.flatnonzero(ties[owner]), owner), ~at_bound[owner]) for owner in owners]

    def is_seed(group: _Group) -> bool:
        return not group.open_slopes[-1]

    while True:
        waiting, grown = sorted(groups, key=lambda group: (not is_seed(group), -len(group.plants))), []
        while waiting and is_seed(waiting[0]):
            group, waiting = _grown(points, waiting[0], waiting[1:])
            grown.append(group)
        if len(grown) + len(waiting) == len(groups):
            break
        groups = grown + waiting
    flat = np.zeros(len(points), dtype=bool)
    if grown:
        flat[grown[0].plants] = True
    return flat


def _grown(points: Floats, seed: _Group, others: list[_Group]) -> tuple[_Group, list[_Group]]:
    """The seed with every group whose plane its plants fix, and the groups that are left."""
    on_plane = np.zeros(len(points), dtype=bool)
    on_plane[seed.plants] = True

    def joins(group: _Group) -> bool:
        if on_plane[group.plants].all():
            return True
        shared = points[group.plants[on_plane[group.plants]]][:, group.open_slopes]
        if len(shared) <= shared.shape[1] or np.linalg.svd(shared - shared[0], compute_uv=False).min() <= SPREAD:
            return False
        on_plane[group.plants] = True
        return True

    while len(left := [group for group in others if not joins(group)]) < len(others):
        others = left
    return _Group(np.flatnonzero(on_plane), seed.open_slopes), others
