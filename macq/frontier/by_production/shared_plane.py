"""A short cut for by-production, with a proof that it gave the optimum.

At the optimum all plants often share one emissions plane, with every ω at its bound. Assuming so leaves one plane
a plant, which in a large fleet is a tenth of the work. The assumption is then tested: the fit is the optimum with
two planes if no bend of the emissions plane would lower its objective.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from macq.arrays import Floats, Mask
from macq.frontier import tolerances
from macq.frontier.by_production.flat_plants import held_flat
from macq.frontier.by_production.planes import ECONOMIC, ENVIRONMENTAL, Minimiser
from macq.frontier.by_production.split import FEW_FREE
from macq.frontier.form import Objective
from macq.frontier.layout import Layout, Term
from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.problem.losses import plus_smoothing
from macq.frontier.problem.planes import Planes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.generation import Search
from macq.frontier.search.subproblem import Subproblem
from macq.frontier.search.tie_breaking import TieBreaking
from macq.frontier.search.working_set import Duals, WorkingSet

_MAX_ROUNDS = 8
# A gain that more pairs would close shrinks much faster than this.
_LASTING_SHARE = 0.6


class Bend(NamedTuple):
    """A change to the emissions planes. If none gains, the `flat` plants are on one plane in every split."""

    planes: Planes
    flat: Mask | None


def sharing_one_plane(rules: PlaneRules) -> PlaneRules:
    """By-production with η̄ = 0 and ω at its bound, as one plane whose slope on emissions is fixed."""
    layout = Layout.of(((*ECONOMIC, Term("omega", "emissions")),), rules.layout.widths)
    points = np.column_stack([rules.points[:, rules.parts[0]], on_shared_plane(rules) / rules.unit])
    shared = PlaneRules.none(layout, points).normalised(omega=1 / rules.unit)
    shared = shared if rules.zero is None else shared.zero_at(np.append(rules.zero[rules.parts[0]], 0))
    return shared.at_least(beta=0, eta=0, gamma=rules.lower[rules.layout["gamma"]])


def minimiser_with_shared_plane(
    search: Search, objective: Objective, tie_break: float, solves: TieBreaking, free: Mask | None
) -> Minimiser | Bend:
    """Or else a bend that might gain; the working set is then a good start for the problem with two planes.

    Only the `free` plants can bend it, if an earlier solve of this objective has shown that.
    """
    rules, has = search.working.rules, search.working.has
    sharing = replace(search, working=WorkingSet(sharing_one_plane(rules), has[:1]))
    problem = sharing.problem(objective, tie_break)
    optimum = solves.solve(sharing, problem)
    has[1] = has[0] | (has[1] & (free is not None))
    bend = best_bend(search, optimum.duals, problem.scale * objective.smoothing, free)
    return bend if bend.flat is None else with_two_planes(rules, optimum.planes, bend.flat)


def best_bend(search: Search, duals: Duals, smoothing: float = 0.0, free: Mask | None = None) -> Bend:
    """From the multipliers of the first plane's pairs. `smoothing` is on their scale."""
    bending = _bending(search.working.rules, duals, smoothing)
    proof = replace(search.for_step("shared plane"), working=WorkingSet(bending.rules, search.working.has[1:]))
    if free is None:
        # What smoothing made active need not be so in step 2, which ignores it.
        return _proved_flat(proof, bending, np.zeros(len(bending.rules), dtype=bool) if smoothing else None)
    return _proved_flat(proof, bending.with_zero(bending.residuals[0, ~free]), ~free)


def with_two_planes(rules: PlaneRules, shared: Planes, flat: Mask) -> Minimiser:
    economic, omega = rules.parts[0], rules.layout["omega"]
    slopes = np.zeros(rules.points.shape)
    slopes[:, economic], slopes[:, omega] = shared.slopes[:, economic], rules.lower[omega]
    second = on_shared_plane(rules)
    return Minimiser(np.stack([shared.residuals[0] - second, second]), slopes, ~flat)


def on_shared_plane(rules: PlaneRules) -> Floats:
    """Each plant's ε2."""
    omega = rules.layout["omega"]
    return (rules.points[:, omega] - (0 if rules.zero is None else rules.zero[omega])) @ rules.lower[omega]


def _bending(rules: PlaneRules, shared: Duals, smoothing: float) -> FleetProblem:
    """The best bend of the emissions plane. Its gain is linear in it, so with squares added that is none if none gains.

    The shared fit's multipliers say what a rise in each residual costs. A rise in η̄ costs what it takes from η.
    """
    part = rules.parts[1]
    bends = PlaneRules.none(Layout.of((ENVIRONMENTAL,), rules.layout.widths), rules.points[:, part]).at_least(omega=0)
    _, owner, other = shared.pairs
    of_slopes = np.zeros(bends.points.shape)
    np.add.at(of_slopes, owner, shared.multipliers[:, None] * (bends.points[other] - bends.points[owner]))
    if rules.zero is not None:
        bends = bends.zero_at(rules.zero[part])
        of_slopes += shared.at_zero[:, None] * (rules.zero[part] - bends.points)
    of_slopes[:, bends.layout["omega"]] = 2 * smoothing * rules.lower[rules.layout["omega"]]
    problem = FleetProblem.of(bends)
    problem = problem.plus_linear(problem.residuals, rules.unit * shared.loss_gradient(len(rules)))
    problem = problem.plus_linear(problem.slopes, rules.unit * of_slopes)
    problem = problem.plus_squares(tolerances.OBJECTIVE_SCALE, problem.residuals.T)
    return plus_smoothing(problem, tolerances.OBJECTIVE_SCALE * tolerances.SLIGHT_SMOOTHING)


def _proved_flat(search: Search, bending: FleetProblem, known_flat: Mask | None) -> Bend:
    """To show that no bend gains under some of the pairs is to show it under all."""
    bends, flat, gained = bending.rules, None, np.inf
    for _ in range(_MAX_ROUNDS):
        solved = Subproblem.of(bending, search.working, search.policy)
        for solution in search.solvers.answers(solved.programme):
            if (gain := -solved.programme.objective(solution.x)) > tolerances.NO_GAIN or solution.converged:
                break
        bend = solved.planes(solution)
        if gain > tolerances.NO_GAIN:
            if gain > _LASTING_SHARE * gained:
                break
            gained = gain
            steepness = np.abs(bend.slopes).max(axis=1)
            bent = np.flatnonzero(steepness >= tolerances.BENT_SHARE * steepness.max())
            search.working.add_violated(bend, bend.residuals, bent, len(bends) // 4, None)
            continue
        if known_flat is not None:
            return Bend(bend, known_flat)
        (_, owner, other), multipliers, _ = solved.duals(solution)
        ties = np.zeros((len(bends), len(bends)), dtype=bool)
        ties[owner, other] = multipliers > tolerances.ACTIVE_PAIR
        at_bound = solved.spread(solution.bound_multipliers)[bending.slopes] > tolerances.ACTIVE_BOUND
        before, flat = flat, held_flat(bends.points, ties, at_bound, bends.zero)
        if np.sum(~flat) <= FEW_FREE or (before is not None and flat.sum() <= before.sum()):
            break
        # So many are free mostly because the working set falls into groups that hardly touch.
        search.working.add_bridges(flat)
    return Bend(bend, flat)
