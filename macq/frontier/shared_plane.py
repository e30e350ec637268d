"""A short cut for by-production, with a proof that it gave the optimum.

At the optimum all plants often share one emissions plane, with every ω at its bound. Assuming so leaves one plane
a plant, which in a large fleet is a tenth of the work. The assumption is then tested: the fit is the optimum with
two planes if no bend of the emissions plane would lower its objective.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from macq.arrays import Floats, Mask
from macq.frontier.afriat import Optimum, solve_from_scouted
from macq.frontier.flat_plants import held_flat
from macq.frontier.fleet_programme import FleetProgramme
from macq.frontier.pair_choice import add_bridges, add_broken, pulls
from macq.frontier.planes import Pairs, Planes
from macq.frontier.solvers import EXACT, Solvers
from macq.frontier.split import FEW_FREE
from macq.frontier.technologies import Technology, one_plane

Objective = Callable[[Technology], FleetProgramme]

_MAX_ROUNDS = 8
# The gap within which the solver calls the shared fit itself optimal.
_NO_GAIN = 10 * EXACT
# Far above a multiplier that is only the solver's rounding. To miss a binding constraint costs time, and no more.
_BINDING_PAIR, _BINDING_BOUND = 1e-3, 1e-6


def sharing_one_plane(technology: Technology) -> Technology:
    """By-production with η̄ = 0 and each ω at its bound. Emissions become one column, whose slope is fixed."""
    economic, unit = technology.planes[0], technology.unit
    emissions = technology.points[:, technology.emissions] @ technology.lower[technology.emissions] / unit
    lower = np.append(np.maximum(technology.lower[economic], 0), -np.inf)
    return one_plane(np.column_stack([technology.points[:, economic], emissions]), lower, np.isinf(lower) / unit)


def optimum_with_shared_plane(
    objective: Objective, technology: Technology, pairs: Pairs, solvers: Solvers
) -> tuple[Planes, Mask] | None:
    """The optimum, and the plants that some other split of it might take off the shared plane.

    None if the emissions plane might bend; `pairs` is then a good start for the programme with two planes.
    """
    programme = objective(sharing_one_plane(technology))
    shared = solve_from_scouted(programme, pairs[:1], solvers)
    pairs[1] = pairs[0]
    if (flat := _proved_flat(technology, shared, programme.smoothing_weight, pairs[1:], solvers)) is None:
        return None
    economic, least = technology.planes[0], technology.lower[technology.emissions]
    slopes = np.zeros(technology.points.shape)
    slopes[:, economic], slopes[:, technology.emissions] = shared.planes.slopes[:, economic], least
    from_emissions = technology.points[:, technology.emissions] @ least
    planes = Planes(np.stack([shared.planes.residuals[0] - from_emissions, from_emissions]), slopes)
    return planes, ~flat


def _proved_flat(
    technology: Technology, shared: Optimum, smoothing: float, pairs: Pairs, solvers: Solvers
) -> Mask | None:
    """The plants known to be on one emissions plane in every split; None if a bend might gain.

    A bend's gain is linear in it, so with squares added the best bend is none exactly when none gains. Showing
    that under some of the pairs shows it under all, and the multipliers are those that the optimum lacked.
    """
    part = technology.planes[1]
    bends = one_plane(technology.points[:, part], np.where(np.isinf(technology.lower[part]), -np.inf, 0.0), None)
    of_residuals, of_fuel = _costs_of_bending(bends, shared, pairs)
    of_slopes = np.where(np.isinf(bends.lower), of_fuel, 2 * smoothing * np.maximum(technology.lower[part], 0))
    programme = FleetProgramme(bends).add_squares(1.0).smooth(1e-6)
    programme.add_costs(technology.unit * of_residuals, technology.unit * of_slopes)
    flat = None
    for _ in range(_MAX_ROUNDS):
        written = programme.with_pairs(pairs)
        for solution in solvers.answers(written.programme):
            if (gains := -written.programme.objective(solution.x) > _NO_GAIN) or solution.converged:
                break
        if gains:
            bend = programme.planes(written, solution)
            steepness = np.abs(bend.slopes).max(axis=1)
            bent = np.flatnonzero(steepness >= 1e-3 * steepness.max())
            add_broken(pairs, bends, bend, bend.residuals, bent, len(bends) // 4, None)
            continue
        if smoothing:  # what it made bind need not bind in step 2, which ignores it
            return np.zeros(len(bends), dtype=bool)
        ties = np.zeros_like(pairs[0])
        ties.flat[written.pairs[written.forces(solution) > _BINDING_PAIR]] = True
        at_bound = programme.bound_forces(written, solution) > _BINDING_BOUND
        before, flat = flat, held_flat(bends.points, np.isfinite(bends.lower).sum(), ties, at_bound)
        if np.sum(~flat) <= FEW_FREE or (before is not None and flat.sum() <= before.sum()):
            break
        # So many are free mostly because the written pairs fall into groups that hardly touch.
        add_bridges(pairs, bends, flat)
    return flat


def _costs_of_bending(bends: Technology, shared: Optimum, pairs: Pairs) -> tuple[Floats, Floats]:
    """What the shared fit's objective pays for a rise in each residual, and in each η̄.

    Both are read off its multipliers. A rise in η̄ costs what it takes from η.
    """
    owner, other = np.divmod(shared.pairs, len(bends))
    moments = np.zeros(bends.points.shape)
    np.add.at(moments, owner, shared.forces[:, None] * (bends.points[other] - bends.points[owner]))
    return pulls(pairs, shared.pairs, shared.forces), moments
