"""A frontier of two planes for each plant: one for making output, and one for making emissions."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Self

import numpy as np

from macq.arrays import Mask
from macq.errors import SolveError
from macq.frontier.afriat import Afriat
from macq.frontier.by_production.planes import Minimiser, anchored
from macq.frontier.by_production.shared_plane import minimiser_with_shared_plane, sharing_one_plane
from macq.frontier.by_production.split import split_residuals
from macq.frontier.form import Objective
from macq.frontier.problem.planes import Planes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.generation import Search, scout


class TwoPlanes(Afriat):
    @classmethod
    def of(cls, rules: PlaneRules) -> Self:
        """The method's η is the solver's less η̄. Smoothing takes η̄ less its mean, as no ε depends on that mean."""
        multipliers, centred = np.eye(rules.width), np.zeros(rules.width, dtype=bool)
        multipliers[rules.layout["eta"]] -= multipliers[rules.layout["eta_bar"]]
        centred[rules.layout["eta_bar"]] = True
        return cls(replace(rules, multipliers=multipliers, centred=centred))

    def scout(self, smoothing: float) -> Mask:
        return scout(sharing_one_plane(self.rules), smoothing).has.repeat(2, axis=0)

    def _residuals(self, search: Search, objective: Objective) -> Planes:
        # Step 1's multipliers are slight, and can pass for ties. A plant that any solve leaves free stays so.
        free = np.zeros(len(self.rules), dtype=bool)

        def minimiser(search: Search, tie_break: float) -> Minimiser:
            if not objective.raw and all(rule.is_equality for rule in self.rules.value_rules):
                with suppress(SolveError):
                    if found := minimiser_with_shared_plane(search, objective, tie_break):
                        free[found.free] = True
                        return replace(found, free=free.copy())
            planes = search.solve_from_afar(anchored(search.problem(objective, tie_break))).planes
            return Minimiser(planes.residuals, planes.slopes, np.ones(len(self.rules), dtype=bool))

        first = self._least_squares_minimiser(search, objective, minimiser)
        assert objective.tau is not None
        return first if objective.raw else split_residuals(search.for_step("step 2"), objective.tau, first)
