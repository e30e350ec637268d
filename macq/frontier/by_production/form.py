"""A frontier of two planes for each plant: one for making output, and one for making emissions."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Self

import numpy as np

from macq.arrays import Mask
from macq.errors import SolveError
from macq.frontier.afriat import Afriat
from macq.frontier.by_production.bent_plane import minimiser_with_few_bent
from macq.frontier.by_production.by_cuts import TwoPlaneScout, split_by_cuts
from macq.frontier.by_production.planes import Minimiser, anchored
from macq.frontier.by_production.shared_plane import (
    best_bend,
    minimiser_with_shared_plane,
    sharing_one_plane,
    with_two_planes,
)
from macq.frontier.by_production.split import split_residuals
from macq.frontier.form import Objective
from macq.frontier.problem.planes import Planes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.cuts import BY_CUTS, CutFit
from macq.frontier.search.generation import Search
from macq.frontier.search.scouting import Scout
from macq.frontier.search.tie_breaking import TieBreaking


class TwoPlanes(Afriat):
    @classmethod
    def of(cls, rules: PlaneRules) -> Self:
        """The method's η is the solver's less η̄. Smoothing takes η̄ less its mean, as no ε depends on that mean."""
        multipliers, centred = np.eye(rules.width), np.zeros(rules.width, dtype=bool)
        multipliers[rules.layout["eta"]] -= multipliers[rules.layout["eta_bar"]]
        centred[rules.layout["eta_bar"]] = True
        return cls(replace(rules, multipliers=multipliers, centred=centred))

    def scout(self, smoothing: float) -> TwoPlaneScout:
        return TwoPlaneScout(sharing_one_plane(self.rules), smoothing, self.rules)

    def _after_cuts(self, search: Search, objective: Objective, scout: Scout, found: CutFit) -> Planes:
        assert isinstance(scout, TwoPlaneScout)
        assert objective.tau is not None
        duals = found.duals(search.policy.scale("expectile", scout.rules))
        search.working.add_neighbours(search.policy.neighbours)
        search.working.has[:, duals.pairs.owner, duals.pairs.other] = True
        flat = best_bend(search, duals).flat
        start: CutFit | None
        if flat is not None:
            first = with_two_planes(self.rules, found.planes, flat)
            start = CutFit.at(first)
        elif start := scout.by_cuts_with_both_planes(objective.tau):
            first = _all_free(start.planes)
        else:
            first = _with_both_planes(search, objective, 0.0)
        search = search.for_step("step 2")
        if start and (split := split_by_cuts(self.rules, objective.tau, start, first.free)):
            search.solvers.accept(BY_CUTS, split.violation)
            return split.planes
        return split_residuals(search, objective.tau, first)

    def _residuals(self, search: Search, objective: Objective) -> Planes:
        solves = TieBreaking()
        free: Mask | None = None
        may_share = not objective.raw and all(rule.is_equality for rule in self.rules.value_rules)

        def minimiser(search: Search, tie_break: float) -> Minimiser:
            nonlocal free
            if may_share and (free is not None or not tie_break):
                with suppress(SolveError):
                    known = free if search.policy.keeps_to_the_face else None
                    found = minimiser_with_shared_plane(search, objective, tie_break, solves, known)
                    if isinstance(found, Minimiser):
                        # Step 1's multipliers are slight, and can pass for ties. A plant that is once free stays so.
                        free = found.free if free is None else found.free | free
                        return replace(found, free=free)
                    if search.policy.lends_planes and (bent := minimiser_with_few_bent(search, objective, found)):
                        return bent
            return _with_both_planes(search, objective, tie_break)

        first = self._least_squares_minimiser(search, objective, minimiser)
        assert objective.tau is not None
        return first if objective.raw else split_residuals(search.for_step("step 2"), objective.tau, first)


def _with_both_planes(search: Search, objective: Objective, tie_break: float) -> Minimiser:
    return _all_free(search.solve_from_afar(anchored(search.problem(objective, tie_break))).planes)


def _all_free(planes: Planes) -> Minimiser:
    return Minimiser(planes.residuals, planes.slopes, np.ones(len(planes.slopes), dtype=bool))
