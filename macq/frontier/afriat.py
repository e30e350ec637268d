"""Solves a fleet programme under all n² Afriat pairs while writing down only those that matter.

After each solve, a plant whose plane breaks a pair is first offered another plane at the same residuals. Only
if it has none are pairs added: those that hold its lowest plane up. Adding every broken pair instead chases
planes that are merely undetermined, and on a large fleet never settles.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from macq.arrays import Floats, Positions
from macq.errors import SolveError
from macq.frontier.fleet_programme import Binding, FleetProgramme, Pairs
from macq.frontier.plant_planes import PlantPlanes
from macq.frontier.solvers import EXACT, ROUGH, Solvers
from macq.frontier.technologies import Technology

SETTLED = 1e-8
_NEIGHBOURS = 10
_MOST_ADDED = 30
_MAX_ROUNDS = 40
_BLOCK = 256  # plants checked at a time, which keeps memory linear in the fleet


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


def supporting_pairs(technology: Technology, *, envelops: bool) -> Pairs:
    """The pairs that hold up the full frontier."""
    n, planes = len(technology), len(technology.planes)
    pairs = np.zeros((planes, n, n), dtype=bool)
    plant_planes = PlantPlanes(technology, np.zeros((planes, n)), envelops=envelops)
    for plant in range(n):
        if found := plant_planes.lowest(plant):
            _add(pairs, plant, found[2])
    return pairs


def scouted_pairs(technology: Technology, smoothing: float, solvers: Solvers) -> Pairs:
    """The pairs that a rough fit at τ = 0.5 needs. Every other frontier needs nearly the same ones."""
    n = len(technology)
    pairs = supporting_pairs(technology, envelops=False)
    for plane, part in enumerate(technology.planes):
        points = technology.points[:, part]
        _, nearest = KDTree(points).query(points, min(_NEIGHBOURS + 1, n))
        pairs[plane, np.arange(n)[:, None], nearest] = True
    programme = FleetProgramme(technology).minimise_expectile_loss(0.5).smooth(smoothing).fix_split()
    for _ in range(_MAX_ROUNDS):
        if _round(programme, pairs, solvers, ROUGH)[1] <= n // 10:
            break
    return pairs


def solve_all_pairs(programme: FleetProgramme, pairs: Pairs, solvers: Solvers) -> Planes:
    """The optimum under every pair, to within SETTLED. `pairs` is where to start, and grows in place."""
    for _ in range(_MAX_ROUNDS):
        planes, unsettled = _round(programme, pairs, solvers, EXACT)
        if not unsettled:
            return planes
    raise SolveError(f"its planes did not settle in {_MAX_ROUNDS} rounds")


def _round(programme: FleetProgramme, pairs: Pairs, solvers: Solvers, tolerance: float) -> tuple[Planes, int]:
    """Solve, and add pairs for the plants whose planes can't be mended. Returns how many those are."""
    n = len(programme.technology)
    pairs[:, np.arange(n), np.arange(n)] = False
    solution = solvers.solve(programme.with_pairs(pairs), tolerance)
    planes = Planes(*programme.split(solution.x), programme.binding(solution, pairs))
    broken = _mend(programme, planes, pairs, SETTLED if tolerance == EXACT else 10 * ROUGH)
    # A round costs the same however few are unsettled, so the last few get many pairs each.
    each = int(np.clip(2 * n / max(len(broken), 1), 2, _MOST_ADDED))
    for plant, worst in broken.items():
        _add(pairs, plant, worst[:each])
    return planes, len(broken)


def _mend(programme: FleetProgramme, planes: Planes, pairs: Pairs, allowed: float) -> dict[int, Positions]:
    """Replace the planes that break a pair. For each plant where that can't be done, its worst unwritten pairs."""
    technology = programme.technology
    plant_planes = PlantPlanes(technology, planes.residuals, envelops=programme.envelops)
    floor = 0.0 if programme.envelops else planes.residuals[:, None, :]
    broken = {}
    for owners, values in plane_values(technology, planes):
        shortfalls = floor - values
        for offset in np.flatnonzero(shortfalls.max(axis=(0, 2)) > allowed):
            plant = owners.start + int(offset)
            lowest = plant_planes.lowest(plant)
            if lowest:
                _add(pairs, plant, lowest[2])
            may_swap = not programme.slopes_matter and (lowest is None or lowest[0].sum() <= 100 * allowed)
            if may_swap and (flattest := plant_planes.flattest(plant, allowed / 2)):
                planes.slopes[plant] = flattest[1]
                continue
            shortfall = np.where(pairs[:, plant], 0, shortfalls[:, offset]).ravel()
            worst = np.argsort(-shortfall)[:_MOST_ADDED]
            broken[plant] = worst[shortfall[worst] > allowed]
    return broken


def _add(pairs: Pairs, plant: int, rows: Positions) -> None:
    plane, other = np.divmod(rows, pairs.shape[1])
    pairs[plane, plant, other] = True
