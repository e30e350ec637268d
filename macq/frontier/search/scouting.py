"""What a grid's frontiers all start from: a fit at τ = 0.5, whose constraints are much the same as theirs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from macq.arrays import Mask
from macq.frontier import tolerances
from macq.frontier.form import Objective
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.cuts import CutFit, Ladder
from macq.frontier.search.generation import Search
from macq.frontier.search.subproblem import Subproblem
from macq.frontier.search.unsettled import unsettled
from macq.frontier.search.working_set import WorkingSet
from macq.frontier.solving.calls import solve_roughly

_SMALL_SCOUT_ROUNDS, _LARGE_SCOUT_ROUNDS = 20, 3


@dataclass(frozen=True, eq=False)
class Scout:
    """For rules of one plane. It does nothing until it is asked."""

    rules: PlaneRules
    smoothing: float

    def by_cuts(self, objective: Objective) -> CutFit | None:
        """The fit itself, where cuts can find it."""
        if objective.estimator != "expectile" or objective.tau is None or objective.raw or self.smoothing:
            return None
        return self._ladder.fit(objective.tau)

    @cached_property
    def _ladder(self) -> Ladder:
        return Ladder(self.rules)

    @cached_property
    def pairs(self) -> Mask:
        """Those that a rough fit needs."""
        search = Search.start(WorkingSet(self.rules))
        search.working.add_neighbours(search.policy.neighbours)
        if search.policy.rough_rounds:
            steadied = Objective("expectile", 0.5, max(self.smoothing, tolerances.SCOUT_SMOOTHING))
            search.refine(search.problem(steadied), _LARGE_SCOUT_ROUNDS)
            return search.working.has
        # Where no rough rounds follow, the scout goes on until nine plants in ten have settled, and drops nothing.
        search.working.add_envelope(envelops=False)
        problem = search.problem(Objective("expectile", 0.5, self.smoothing))
        for _ in range(_SMALL_SCOUT_ROUNDS):
            solved = Subproblem.of(problem, search.working, search.policy)
            if not (solution := solve_roughly(solved.programme)):
                break
            planes = solved.planes(solution)
            found = unsettled(solved, planes, tolerances.ROUGHLY_SETTLED, None)
            search.add_pairs(problem, planes, found, None)
            if len(found.gaps) <= len(self.rules) // 10:
                break
        return search.working.has
