"""Constraint generation: solves a fleet's problem under all n² Afriat pairs, with only those that matter.

Each round solves with the working set, and adds pairs for the plants that are left without a plane.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from macq.frontier import tolerances
from macq.frontier.form import Objective
from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.problem.losses import minimising
from macq.frontier.problem.planes import Planes
from macq.frontier.search.expectile_sides import ExpectileSides
from macq.frontier.search.policy import SearchPolicy
from macq.frontier.search.subproblem import Face, Subproblem, needs_every_plane
from macq.frontier.search.unsettled import Unsettled, roughly_unsettled, unsettled
from macq.frontier.search.working_set import Duals, Sides, WorkingSet, typical_residual
from macq.frontier.solving.calls import solve_roughly
from macq.frontier.solving.solvers import Solvers

_MAX_ROUNDS, _MAX_DROPPING_ROUNDS = 60, 20


class Optimum(NamedTuple):
    planes: Planes
    duals: Duals
    face: Face | None = None


@dataclass(frozen=True)
class Search:
    """One frontier's search. Each of its solves starts from the pairs that the last one left in `working`."""

    working: WorkingSet
    policy: SearchPolicy
    solvers: Solvers

    @classmethod
    def start(cls, working: WorkingSet, solver: str | None = None) -> Search:
        return cls(working, SearchPolicy.for_fleet(len(working.rules)), Solvers.preferring(solver))

    def for_step(self, step: str) -> Search:
        return replace(self, solvers=self.solvers.for_step(step))

    def problem(self, objective: Objective, tie_break: float = 0.0) -> FleetProblem:
        rules = self.working.rules
        return minimising(objective, rules, self.policy.scale(objective.estimator, rules), tie_break)

    def solve_from_afar(self, problem: FleetProblem) -> Optimum:
        """The optimum under every pair, where the working set was chosen for some other objective."""
        self.refine(problem, self.policy.rough_rounds)
        return self.solve(problem)

    def solve(self, problem: FleetProblem, is_enough: Callable[[Planes], bool] | None = None) -> Optimum:
        """The optimum under every pair, to within the problem's tolerance, or one under some that `is_enough`."""
        expectile, highest = ExpectileSides.of(problem), -np.inf
        for round_ in range(_MAX_ROUNDS):
            solved = Subproblem.of(problem, self.working, self.policy, expectile)
            for solution in self.solvers.answers(solved.programme):
                planes = solved.planes(solution)
                if is_enough and solution.converged and is_enough(planes):
                    return Optimum(planes, solved.duals(solution))
                sides = self._sides(problem, planes)
                allowed = problem.tolerance if solution.converged else tolerances.DRAFT_SETTLED
                found = unsettled(solved, planes, allowed, sides, self.policy.most_examined)
                if found.gaps and self.add_pairs(problem, planes, found, sides):
                    break
                if solution.converged and not found.gaps:
                    break
            else:
                raise self.solvers.failure("its planes did not settle")
            is_blurred = expectile is not None and expectile.refine(solved.spread(solution.x))
            if not is_blurred and not found.gaps:
                face = solved.face(solution) if self.policy.keeps_to_the_face else None
                return Optimum(planes, solved.duals(solution), face)
            # Dropping only while the objective rises keeps the rounds from going in a circle.
            objective = solved.programme.objective(solution.x)
            is_early = round_ < _MAX_DROPPING_ROUNDS and len(found.gaps) > len(problem.rules) / 20
            if self.policy.drops_inactive_pairs and not problem.envelops and is_early and objective > highest:
                self.working.drop_inactive(solved.duals(solution), tolerances.INACTIVE, None)
            highest = max(highest, objective)
        raise self.solvers.failure(f"its planes did not settle in {_MAX_ROUNDS} rounds")

    def refine(self, problem: FleetProblem, rounds: int) -> None:
        """Bring the working set near to the pairs that the problem needs, by rough rounds."""
        rules = problem.rules
        for _ in range(rounds):
            solved = Subproblem.of(problem, self.working, self.policy)
            if not (solution := solve_roughly(solved.programme)):
                return
            planes, duals = solved.planes(solution), solved.duals(solution)
            sides, size = self._sides(problem, planes), typical_residual(planes.residuals)
            allowed = max(tolerances.ROUGHLY_SETTLED_SHARE * size, 2 * problem.relaxation)
            found = roughly_unsettled(solved, planes, allowed, sides)
            self.add_pairs(problem, planes, found, sides)
            self.working.drop_inactive(duals, tolerances.ROUGHLY_INACTIVE, sides)
            gradient = np.maximum(duals.loss_gradient(len(rules)) / len(rules.parts), 0)
            rise = sum(gradient[plant] * gap for plant, gap in found.gaps.items())
            if rise <= tolerances.NEAR_ENOUGH * solved.programme.objective(solution.x):
                return
            problem = replace(problem, relaxation=tolerances.ROUGH_RELAXATION_SHARE * size if sides else 0.0)

    def add_pairs(self, problem: FleetProblem, planes: Planes, found: Unsettled, sides: Sides | None) -> bool:
        """Returns whether any is new."""
        working, policy, before = self.working, self.policy, self.working.size
        worst = sorted(found.gaps, key=lambda plant: -found.gaps[plant])[: policy.most_new_owners]
        gaining = found.active if policy.anticipates else found.active.keys() & worst
        working.add_active({plant: found.active[plant] for plant in gaining})
        if policy.most_new_owners and working.size > before:
            return True
        plants, in_all = np.array(sorted(worst), dtype=np.intp), len(problem.rules) * policy.pairs_a_plant
        floor = np.zeros_like(planes.residuals) if problem.envelops else planes.residuals
        working.add_violated(planes, floor, plants, in_all, sides)
        if sides and working.size == before:
            working.add_violated(planes, floor, plants, in_all, None)
        return working.size > before

    def _sides(self, problem: FleetProblem, planes: Planes) -> Sides | None:
        uses_sides = self.policy.prefers_crossing_pairs and not needs_every_plane(problem, self.policy)
        return Sides.of(planes.residuals) if uses_sides else None
