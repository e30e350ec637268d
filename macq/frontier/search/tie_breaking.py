"""One objective, solved again with each of step 1's tie-breaks."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.search.generation import Optimum, Search
from macq.frontier.tolerances import FACE_PENALTY, HELD_SLACK


class TieBreaking:
    """A row that has a multiplier at a linear loss's optimum is met exactly by every minimiser.

    So to charge for slack in those rows changes none of the minimisers, and lets a strong tie-break hold the loss.
    Mostly that shows that there is no tie, and spares ever slighter tie-breaks, on which the solver stalls.
    """

    def __init__(self) -> None:
        self._first: Optimum | None = None

    def solve(self, search: Search, problem: FleetProblem) -> Optimum:
        if first := self._first:
            self._first, found = None, _on_the_face(search, problem, first)
            # The charges blur a real tie-break.
            if np.abs(found.planes.residuals - first.planes.residuals).max() <= HELD_SLACK:
                return found
        optimum = search.solve_from_afar(problem)
        if search.policy.keeps_to_the_face and not problem.squares and problem.expectile is None:
            self._first = optimum
        return optimum


def _on_the_face(search: Search, problem: FleetProblem, first: Optimum) -> Optimum:
    """Its multipliers are less the charges, and so may be negative."""
    face, pairs = first.face, first.duals.pairs
    assert face is not None
    charged = replace(problem, linear=problem.linear + FACE_PENALTY * face.slack)
    planes, duals, _ = replace(search, policy=replace(search.policy, drops_inactive_pairs=False)).solve(charged)
    charges = np.zeros(search.working.has.shape)
    charges[*pairs] = FACE_PENALTY * problem.scale * face.has_pair
    return Optimum(planes, duals._replace(multipliers=duals.multipliers - charges[*duals.pairs]))
