"""A short cut for a large by-production fleet, with a proof that it gave the optimum.

At the optimum all plants often share one emissions plane, with every ω at its bound. Assuming so leaves one plane
a plant, which is over ten times less work than two. The assumption is then tested: the fit is the optimum with
two planes if no bend of the emissions plane would lower its objective.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from macq.arrays import Floats, Mask
from macq.frontier.afriat import Optimum, narrow, solve_all_pairs
from macq.frontier.fleet_programme import FleetProgramme
from macq.frontier.pair_choice import add_broken, pulls
from macq.frontier.planes import Pairs, Planes
from macq.frontier.solvers import EXACT, Solvers
from macq.frontier.technologies import Technology

Objective = Callable[[Technology], FleetProgramme]

_MAX_ROUNDS = 6
# The gap within which the solver calls the shared fit itself optimal.
_NO_GAIN = 10 * EXACT
# Far above a multiplier that is only the solver's rounding. To miss a binding constraint costs time, and no more.
_BINDING = 1e-3
# Plants must spread this far, in every direction that is open, to fix a plane.
_SPREAD = 1e-4


class _Proof(NamedTuple):
    """The emissions plane's pairs, (plants, plants), and bounds, (plants, slopes), that bind at every optimum."""

    ties: Mask
    at_bound: Mask


def sharing_one_plane(technology: Technology) -> Technology:
    """By-production with η̄ = 0 and each ω at its bound. Emissions become one column, whose slope is fixed."""
    economic, unit = technology.planes[0], technology.unit
    emissions = technology.points[:, technology.emissions] @ technology.lower[technology.emissions] / unit
    lower = np.append(np.maximum(technology.lower[economic], 0), -np.inf)
    return _one_plane(np.column_stack([technology.points[:, economic], emissions]), lower, np.isinf(lower) / unit)


def optimum_with_shared_plane(
    objective: Objective, technology: Technology, pairs: Pairs, solvers: Solvers
) -> tuple[Planes, Mask] | None:
    """The optimum, and the plants that some other split of it might take off the shared plane.

    None if the emissions plane might bend; `pairs` is then a good start for the programme with two planes.
    """
    programme = objective(sharing_one_plane(technology))
    narrow(programme, pairs[:1])
    shared = solve_all_pairs(programme, pairs[:1], solvers)
    pairs[1] = pairs[0]
    if (proof := _proof_of_no_bend(technology, shared, programme.smoothing_weight, pairs[1:], solvers)) is None:
        return None
    economic, least = technology.planes[0], technology.lower[technology.emissions]
    slopes = np.zeros(technology.points.shape)
    slopes[:, economic], slopes[:, technology.emissions] = shared.planes.slopes[:, economic], least
    from_emissions = technology.points[:, technology.emissions] @ least
    planes = Planes(np.stack([shared.planes.residuals[0] - from_emissions, from_emissions]), slopes)
    # What smoothing made bind need not bind in step 2, which ignores it.
    return planes, np.ones(len(technology), dtype=bool) if programme.slopes_matter else ~_held_flat(technology, proof)


def _proof_of_no_bend(
    technology: Technology, shared: Optimum, smoothing: float, pairs: Pairs, solvers: Solvers
) -> _Proof | None:
    """Whether the emissions plane's pairs can bear the loads that the shared fit puts on it.

    A bend's gain is linear in it, so with squares added the best bend is none exactly when none gains. Showing
    that under some of the pairs shows it under all, and the multipliers are those that the optimum lacked.
    """
    part = technology.planes[1]
    bends = _one_plane(technology.points[:, part], np.where(np.isinf(technology.lower[part]), -np.inf, 0.0), None)
    of_residuals, of_fuel = _costs_of_bending(bends, shared, pairs)
    of_slopes = np.where(np.isinf(bends.lower), of_fuel, 2 * smoothing * np.maximum(technology.lower[part], 0))
    programme = FleetProgramme(bends).add_squares(1.0).smooth(1e-6)
    programme.add_costs(technology.unit * of_residuals, technology.unit * of_slopes)
    for _ in range(_MAX_ROUNDS):
        written = programme.with_pairs(pairs)
        for solution in solvers.answers(written.programme):
            if -written.programme.objective(solution.x) > _NO_GAIN:
                break
            if solution.converged:
                ties = np.zeros_like(pairs[0])
                ties.flat[written.pairs[written.forces(solution) > _BINDING]] = True
                return _Proof(ties, programme.bound_forces(written, solution) > _BINDING)
        bend = programme.planes(written, solution)
        steepness = np.abs(bend.slopes).max(axis=1)
        bent = np.flatnonzero(steepness >= 1e-3 * steepness.max())
        add_broken(pairs, bends, bend, bend.residuals, bent, len(bends) // 4, None)
    return None


def _costs_of_bending(bends: Technology, shared: Optimum, pairs: Pairs) -> tuple[Floats, Floats]:
    """What the shared fit's objective pays for a rise in each residual, and in each η̄.

    Both are read off its multipliers. A rise in η̄ costs what it takes from η.
    """
    owner, other = np.divmod(shared.pairs, len(bends))
    moments = np.zeros(bends.points.shape)
    np.add.at(moments, owner, shared.forces[:, None] * (bends.points[other] - bends.points[owner]))
    return pulls(pairs, shared.pairs, shared.forces), moments


def _held_flat(technology: Technology, proof: _Proof) -> Mask:
    """The plants that binding pairs tie to one emissions plane, however ε is split.

    An owner's plane is that one once enough of the plants that it must pass through are known to be on it.
    """
    points, fuels = technology.points[:, technology.planes[1]], technology.points[:, technology.fuel].shape[1]
    flat = np.zeros(len(technology), dtype=bool)
    waiting = sorted(np.flatnonzero(proof.ties.any(axis=1)).tolist(), key=lambda owner: -proof.ties[owner].sum())

    def joins(owner: int) -> bool:
        tied, open_slopes = np.append(np.flatnonzero(proof.ties[owner]), owner), ~proof.at_bound[owner]
        # The first to join defines the plane, so it may do no more than tilt with fuel.
        known = tied if not flat.any() and open_slopes.sum() == fuels else tied[flat[tied]]
        spread = (points[known] - points[known[:1]])[:, open_slopes]
        is_fixed = len(known) > open_slopes.sum() and np.linalg.svd(spread, compute_uv=False).min() > _SPREAD
        flat[tied] |= is_fixed
        return bool(is_fixed)

    while len(left := [owner for owner in waiting if not joins(owner)]) < len(waiting):
        waiting = left
    return flat


def _one_plane(points: Floats, lower: Floats, normal: Floats | None) -> Technology:
    n, d = points.shape
    unpriced = slice(0, 0)
    return Technology(
        points=points,
        planes=(slice(0, d),),
        lower=lower,
        normal=normal,
        rules=np.zeros((n, 0, d)),
        fuel=unpriced,
        emissions=unpriced,
        output=unpriced,
        smoothed=np.eye(d),
        centred=np.zeros(d, dtype=bool),
    )
