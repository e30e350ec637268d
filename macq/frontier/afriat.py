"""Solves a fleet programme under all n² Afriat pairs while writing down only those that matter.

After each solve, a plant whose plane breaks a pair is first offered another plane at the same residuals. Only
if it has none are pairs added: those that hold its lowest plane up. Adding every broken pair instead chases
planes that are merely undetermined, and on a large fleet never settles.
"""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from macq.arrays import Floats, Mask, Positions
from macq.errors import SolveError
from macq.frontier.fleet_programme import Binding, FleetProgramme, Pairs
from macq.frontier.plant_planes import PlantPlanes
from macq.frontier.solvers import EXACT, ROUGH, Solvers
from macq.frontier.technologies import Technology

SETTLED = 1e-8
_NEIGHBOURS = int(os.environ.get("NB", 10))
_NB2 = int(os.environ.get("NB2", 10))
_WORST = int(os.environ.get("WORST", 2))
_MAX_ROUNDS = 60
_BLOCK = 256  # plants checked at a time, which keeps memory linear in the fleet
V = os.environ.get("V")


@dataclass(frozen=True, eq=False)
class Planes:
    """Each plant's residuals, (planes, plants), and slopes, (plants, slopes)."""

    residuals: Floats
    slopes: Floats
    binding: Binding | None = None


def plane_values(technology: Technology, planes: Planes) -> Iterator[tuple[slice, Floats]]:
    """D_h(i) for a block of owners h at a time, shape (planes, owners, plants)."""
    for start in range(0, len(technology), _BLOCK):
        owners = slice(start, start + _BLOCK)
        values = np.stack([planes.slopes[owners, part] @ technology.points[:, part].T for part in technology.planes])
        own = np.diagonal(values, offset=start, axis1=1, axis2=2)
        yield owners, values + (planes.residuals[:, owners] - own)[:, :, None]


def starting_pairs(technology: Technology, *, full: bool, envelops: bool) -> Pairs:
    """The pairs that hold up the full frontier and, for the others, each plant's nearest neighbours."""
    n = len(technology)
    pairs = np.zeros((len(technology.planes), n, n), dtype=bool)
    for plane, part in enumerate(() if full else technology.planes):
        points = technology.points[:, part]
        _, nearest = KDTree(points).query(points, min((_NEIGHBOURS if plane == 0 else _NB2) + 1, n))
        pairs[plane, np.arange(n)[:, None], nearest] = True
    plant_planes = PlantPlanes(technology, np.zeros((len(pairs), n)), envelops=envelops)
    for plant in range(n):
        if found := plant_planes.lowest(plant):
            _add(pairs, plant, found[2])
    return pairs


def solve_all_pairs(programme: FleetProgramme, pairs: Pairs, solvers: Solvers, *, rough_start: bool) -> Planes:
    """The optimum under every pair, to within SETTLED. `pairs` is where to start, and grows in place."""
    n = len(programme.technology)
    tolerance = ROUGH if rough_start else EXACT
    for _ in range(_MAX_ROUNDS):
        pairs[:, np.arange(n), np.arange(n)] = False
        t = time.time(); m = pairs.sum()
        solution = solvers.solve(programme.with_pairs(pairs), tolerance)
        planes = Planes(*programme.split(solution.x), programme.binding(solution, pairs))
        t1 = time.time()
        unsettled = _mend(programme, planes, pairs, SETTLED if tolerance == EXACT else 10 * ROUGH)
        if V: print(m, tolerance, f"{t1-t:.3f} {time.time()-t1:.3f}", unsettled, solvers.used, f"{abs(planes.slopes).max():.0f}", flush=True)
        if tolerance == EXACT and not unsettled:
            return planes
        if unsettled <= n // 5:
            tolerance = EXACT
    raise SolveError(f"the planes did not settle in {_MAX_ROUNDS} rounds")


def _mend(programme: FleetProgramme, planes: Planes, pairs: Pairs, allowed: float) -> int:
    """Replace the planes that break a pair where that can be done, else add pairs. Returns how many are left."""
    technology = programme.technology
    plant_planes = PlantPlanes(technology, planes.residuals, envelops=programme.envelops)
    floor = 0.0 if programme.envelops else planes.residuals[:, None, :]
    unsettled = 0
    for owners, values in plane_values(technology, planes):
        shortfalls = floor - values
        for offset in np.flatnonzero(shortfalls.max(axis=(0, 2)) > allowed):
            plant = owners.start + int(offset)
            lowest = plant_planes.lowest(plant)
            if lowest:
                _add(pairs, plant, lowest[2])
            if not programme.slopes_matter and (lowest is None or lowest[0].sum() <= 100 * allowed):
                if flattest := plant_planes.flattest(plant, allowed / 2):
                    planes.slopes[plant] = flattest[1]
                    continue
            unsettled += 1
            shortfall = np.where(pairs[:, plant], 0, shortfalls[:, offset]).ravel()
            worst = np.argpartition(shortfall, -_WORST)[-_WORST:]
            _add(pairs, plant, worst[shortfall[worst] > allowed])
    return unsettled


def _add(pairs: Pairs, plant: int, rows: Positions) -> None:
    plane, other = np.divmod(rows, pairs.shape[1])
    pairs[plane, plant, other] = True
