"""One round's programme: a fleet's problem with only the pairs of the working set."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from macq.arrays import Floats, Mask
from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.problem.planes import Planes
from macq.frontier.search.conditioning import for_constant_returns
from macq.frontier.search.expectile_sides import ExpectileSides
from macq.frontier.search.policy import SearchPolicy
from macq.frontier.search.working_set import Duals, Pairs, WorkingSet
from macq.frontier.solving.programme import Programme, Solution
from macq.frontier.solving.rows import stack
from macq.frontier.tolerances import ON_THE_FACE


def needs_every_plane(problem: FleetProblem, policy: SearchPolicy) -> bool:
    return problem.keeps_slopes or problem.envelops or not policy.lends_planes


class Face(NamedTuple):
    """The rows and bounds that an optimum presses on: `slack` · x is their total slack, but for a constant."""

    slack: Floats
    has_pair: Mask


@dataclass(frozen=True, eq=False)
class Subproblem:
    """`pairs` are the programme's last rows. It has only the unknowns that are `used`, and the `owners`' planes."""

    problem: FleetProblem
    programme: Programme
    pairs: Pairs
    used: Mask
    owners: Mask

    @classmethod
    def of(
        cls, problem: FleetProblem, working: WorkingSet, policy: SearchPolicy, sides: ExpectileSides | None = None
    ) -> Subproblem:
        pairs, owners = working.pairs, working.owners | needs_every_plane(problem, policy)
        if problem.rules.value_rules:  # they bind a plant's residual even if it owns no pair
            owners |= ~problem.is_zero[problem.residuals].all(axis=0)
        used = ~problem.is_zero
        used[problem.slopes[~owners]] = False
        equal_rows, below_rows = problem.rule_rows(np.flatnonzero(owners))
        equal_rows, below_rows = [*equal_rows, *problem.equal], [*below_rows, *problem.below]
        squared_rows = list(problem.squares)
        if sides := sides or ExpectileSides.of(problem):
            used[sides.unused] = False
            below_rows.append(sides.below())
            squared_rows += sides.squares()
        for plane in range(len(problem.rules.parts)):
            below_rows.append(problem.pair_rows(plane, *(end[pairs.plane == plane] for end in pairs[1:])))
        (equal, equal_to), (below, limit) = stack(equal_rows, used), stack(below_rows, used)
        squares, _ = stack(squared_rows, used)
        programme = Programme(
            quadratic=(2 * problem.scale * (squares.T @ squares)).tocsc(),
            linear=problem.scale * problem.linear[used],
            equal=equal.tocsc(),
            equal_to=equal_to,
            below=below.tocsc(),
            limit=limit,
            lower=problem.lower[used],
            unit=problem.rules.unit,
            conditioning=None if problem.rules.zero is None else for_constant_returns(problem, used, equal, below),
        )
        return cls(problem, problem.restated(programme, used), pairs, used, owners)

    def spread(self, values: Floats) -> Floats:
        """One value for each used unknown, as one for each of the problem's."""
        spread = np.zeros(len(self.used))
        spread[self.used] = values
        return spread

    def planes(self, solution: Solution) -> Planes:
        return self.problem.planes(self.spread(solution.x), self.owners)

    def duals(self, solution: Solution) -> Duals:
        multipliers = solution.row_multipliers[len(solution.row_multipliers) - len(self.pairs.owner) :]
        rules, at_zero = self.problem.rules, np.zeros(len(self.owners))
        if rules.zero is not None and len(rules.parts) == 1:  # those rows are then the last equalities
            at_zero[self.owners] = solution.equality_multipliers[-self.owners.sum() :]
            at_zero -= np.bincount(self.pairs.owner, multipliers, len(at_zero))  # each pair's row has that one in it
        return Duals(self.pairs, multipliers, at_zero)

    def face(self, solution: Solution) -> Face:
        """An interior-point solver leaves each row with a slack or a multiplier, many digits above the other."""
        p, x = self.programme, solution.x
        rows = solution.row_multipliers > ON_THE_FACE * np.abs(p.limit - p.below @ x)
        slack = (solution.bound_multipliers > ON_THE_FACE * np.abs(x - p.lower)) - p.below.T @ rows.astype(float)
        return Face(self.spread(slack), rows[len(rows) - len(self.pairs.owner) :])
