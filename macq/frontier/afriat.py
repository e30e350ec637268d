"""A frontier of one plane for each plant, and the steps that choose among equally good ones."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.errors import SolveError
from macq.frontier.form import Envelope, Form, Frontier, Objective, least_squares_minimiser
from macq.frontier.layout import Ratios
from macq.frontier.peers import envelope
from macq.frontier.problem.losses import envelops
from macq.frontier.problem.planes import Planes, worst_shortfalls
from macq.frontier.problem.plant import PlantPlanes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.ranges import ratio_ends
from macq.frontier.search.cuts import BY_CUTS, CutFit
from macq.frontier.search.full import full_frontier
from macq.frontier.search.generation import Search
from macq.frontier.search.policy import SearchPolicy
from macq.frontier.search.scouting import Scout
from macq.frontier.search.working_set import WorkingSet
from macq.frontier.solving.simplex import SIMPLEX
from macq.frontier.solving.solvers import SOLVERS, Solvers
from macq.frontier.tolerances import (
    FULL_ERROR_SHARE,
    HELD_SLACK,
    MAX_VIOLATION,
    RESIDUAL_ERROR,
    STEEP_RESIDUAL_ERROR,
    ZERO_SLOPE,
)

Found = TypeVar("Found", bound=Planes)


@dataclass(frozen=True, eq=False)
class Afriat(Form):
    """Each plant's plane obeys the `rules`, and is the lowest of all the planes where that plant stands."""

    rules: PlaneRules

    @property
    def least_slopes(self) -> Floats:
        return self.rules.lower

    def scout(self, smoothing: float) -> Scout:
        return Scout(self.rules, smoothing)

    def fit(self, objective: Objective, solver: str | None = None, scouted: Scout | None = None) -> Frontier:
        if objective.tau is None:
            return self._full(objective, solver)
        scout = scouted or self.scout(objective.smoothing)
        if solver is None and (found := scout.by_cuts(objective)):
            search = Search.start(WorkingSet(self.rules))
            search.solvers.accept(BY_CUTS, found.violation)
            with suppress(SolveError):
                return self._chosen(self._after_cuts(search, objective, scout, found), objective, search.solvers)

        policy, solvers = SearchPolicy.for_fleet(len(self.rules)), Solvers.preferring(solver)

        def fitted(policy: SearchPolicy, solvers: Solvers) -> Frontier:
            search = Search(WorkingSet(self.rules, scout.pairs.repeat(len(self.rules.parts), axis=0)), policy, solvers)
            return self._chosen(self._residuals(search, objective), objective, solvers)

        if objective.estimator == "quantile" and policy.lends_planes and len(self.rules.parts) > 1:
            with suppress(SolveError):
                return fitted(replace(policy, keeps_to_the_face=True), solvers)
        with suppress(SolveError):
            return fitted(policy, solvers)
        # A later step stalls on one solver's rounding of the first, and seldom on another's.
        return fitted(policy, solvers.second_first())

    def envelope(self) -> Envelope:
        return envelope(self.rules)

    def seconds(self, objective: Objective, solver: str | None) -> float:
        plants, planes = len(self.rules), len(self.rules.parts)
        if objective.tau is None:
            return 0.0003 * plants * planes
        slowness = (2 if objective.estimator == "quantile" else 1) * (1 if solver in (None, SOLVERS[0]) else 4)
        return 0.04 * planes**0.5 * slowness * (2 if objective.smoothing else 1) * (plants / 71) ** 2.1

    def multipliers(self, slopes: Floats) -> Floats:
        return slopes @ self.rules.multipliers.T

    def blurred_slopes(self, frontier: Frontier, plants: Positions) -> Floats:
        held, chosen = self._held(frontier), frontier.slopes[plants]
        errors = np.maximum(RESIDUAL_ERROR, STEEP_RESIDUAL_ERROR * np.abs(chosen).max(axis=1))
        slacks = HELD_SLACK + errors * (FULL_ERROR_SHARE if frontier.tau is None else 1)
        blurred = held.flattest_of(plants, slacks).slopes
        # Any slack tilts a flat plane in proportion, which is no sign of an unsteady one.
        is_flat = (np.abs(chosen) < ZERO_SLOPE) & (np.abs(blurred) < ZERO_SLOPE * slacks[:, None] / HELD_SLACK)
        return np.where(is_flat, 0.0, blurred)

    def ratio_ends(self, frontier: Frontier, plants: Positions, ratios: Ratios) -> Floats:
        return ratio_ends(self._held(frontier), frontier.slopes, plants, ratios)

    def _held(self, frontier: Frontier) -> PlantPlanes:
        return PlantPlanes(self.rules, frontier.residuals, envelops=envelops(self.rules, frontier.tau))

    def _full(self, objective: Objective, solver: str | None) -> Frontier:
        """By the simplex method, plant by plant. A solver that was asked for is first given the whole fleet."""
        if solver or objective.raw:
            search = Search.start(WorkingSet(self.rules), solver)
            search.working.add_envelope(envelops=envelops(self.rules, None))
            with suppress(SolveError):
                frontier = self._chosen(search.solve(search.problem(objective)).planes, objective, search.solvers)
                if not frontier.unsolved.any():
                    return frontier
        solvers = Solvers.preferring(solver)
        planes = full_frontier(self.rules)
        solvers.accept(SIMPLEX, self.rules.slope_violation(planes.slopes))
        return self._chosen(planes, objective, solvers)

    def _chosen(self, planes: Planes, objective: Objective, solvers: Solvers) -> Frontier:
        """The frontier with these residuals, checked against every constraint."""
        is_envelope = envelops(self.rules, objective.tau)
        chosen, unsolved = planes, np.zeros(len(self.rules), dtype=bool)
        if not objective.raw:
            chosen, unsolved = self._flattest(planes, is_envelope)
        violation = self._violation(chosen, planes.residuals, is_envelope)
        if not violation <= MAX_VIOLATION:
            raise solvers.failure(f"its planes break a constraint by {violation:.1e}")
        # An envelope holds only the sum of a plant's residuals, and the chosen planes settle each one's part.
        shift = chosen.residuals - planes.residuals
        return Frontier(
            tau=objective.tau,
            residuals=planes.residuals + (shift - shift.mean(axis=0)) if is_envelope else planes.residuals,
            slopes=np.where(unsolved[:, None], np.nan, chosen.slopes),
            loss=objective.loss(planes.residuals.sum(axis=0)),
            max_violation=violation,
            tries=tuple(solvers.tries),
        )

    def _after_cuts(self, search: Search, objective: Objective, scout: Scout, found: CutFit) -> Planes:
        """As `_residuals`, given the optimum for the scout's one plane."""
        return found.planes

    def _residuals(self, search: Search, objective: Objective) -> Planes:
        """Planes whose residuals are final."""

        def minimiser(search: Search, tie_break: float) -> Planes:
            return search.solve_from_afar(search.problem(objective, tie_break)).planes

        return self._least_squares_minimiser(search, objective, minimiser)

    def _least_squares_minimiser(
        self, search: Search, objective: Objective, minimiser: Callable[[Search, float], Found]
    ) -> Found:
        """Only the quantile loss has several minimisers."""

        def value(planes: Planes) -> float:
            roughness = self.rules.roughness(planes.slopes) if objective.smoothing else 0.0
            return objective.loss(planes.residuals.sum(axis=0)) + objective.smoothing * roughness

        if objective.estimator != "quantile" or objective.raw:
            return minimiser(search, 0.0)
        return least_squares_minimiser(
            lambda weight: minimiser(search.for_step("step 1") if weight else search, weight), value, search.solvers
        )

    def _flattest(self, planes: Planes, is_envelope: bool) -> tuple[Planes, Mask]:
        """Step 3: holding the residuals, each plant's plane with the least sum of squared slopes.

        A plant whose programme can't be solved is marked. It keeps its plane, to prove its residual by.
        """
        held = PlantPlanes(self.rules, planes.residuals, envelops=is_envelope)
        chosen = held.flattest_of(np.arange(len(self.rules)), np.full(len(self.rules), HELD_SLACK))
        unsolved = np.isnan(chosen.slopes[:, 0])
        chosen.residuals[:, unsolved], chosen.slopes[unsolved] = planes.residuals[:, unsolved], planes.slopes[unsolved]
        return chosen, unsolved

    def _violation(self, chosen: Planes, residuals: Floats, is_envelope: bool) -> float:
        """The most by which the planes miss a residual, any of the n² pairs or a rule."""
        gaps = [
            np.abs((chosen.residuals - residuals).sum(axis=0)).max() / len(residuals),
            worst_shortfalls(self.rules, chosen, None if is_envelope else residuals).max(),
            self.rules.slope_violation(chosen.slopes),
            self.rules.value_violations(chosen.residuals, chosen.slopes).max(),
        ]
        return float(np.max(gaps))
