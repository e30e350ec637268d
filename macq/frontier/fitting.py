"""One frontier, with the one set of planes that every solver must arrive at."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from macq.arrays import Floats, Mask
from macq.errors import SolveError
from macq.frontier.afriat import scouted_pairs, solve_all_pairs, solve_from_scouted
from macq.frontier.fleet_programme import FleetProgramme
from macq.frontier.pair_choice import supporting_pairs
from macq.frontier.planes import Pairs, Planes, worst_shortfalls
from macq.frontier.plant_planes import PlantPlanes
from macq.frontier.shared_plane import Objective, optimum_with_shared_plane, sharing_one_plane
from macq.frontier.solvers import Solvers
from macq.frontier.split import split_residuals
from macq.frontier.technologies import Technology

Estimator = Literal["expectile", "quantile", "full"]

# How far a later step may move what an earlier one fixed. At 1e-6 several MACs already move.
SLACK = 1e-7
# The chosen planes use the slack on both sides; the rest is rounding.
MAX_VIOLATION = 2.5 * SLACK


@dataclass(frozen=True, eq=False)
class Frontier:
    """`residuals` is (planes, plants) and `slopes` (plants, slopes). The full frontier has no `tau`."""

    tau: float | None
    residuals: Floats
    slopes: Floats
    envelops: bool
    loss: float
    solver: str
    max_violation: float

    @property
    def total(self) -> Floats:
        return self.residuals.sum(axis=0)


def loss(residuals: Floats, estimator: Estimator, tau: float | None) -> float:
    if tau is None:
        return float(np.sum(residuals**2))
    sizes = np.abs(residuals) if estimator == "quantile" else residuals**2
    return float(np.where(residuals > 0, 1 - tau, tau) @ sizes)


def scout(technology: Technology, smoothing: float) -> Pairs:
    """Where to start. It has no bearing on the answer, so the fastest solver finds it."""
    if len(technology.planes) == 2:
        return scouted_pairs(sharing_one_plane(technology), smoothing).repeat(2, axis=0)
    return scouted_pairs(technology, smoothing)


def fit_frontier(
    technology: Technology,
    estimator: Estimator,
    tau: float | None,
    *,
    solver: str | None = None,
    smoothing: float = 0.0,
    scouted: Pairs | None = None,
    raw: bool = False,
) -> Frontier:
    """Fit, choose among the minimisers, and check the answer against every constraint.

    Frontiers of one fleet can share what `scout` found; the answer is the same without it. `raw` keeps
    whichever minimiser the solver finds first, so that the simulation can test the choice.
    """
    solvers = Solvers(solver)
    envelops = tau is None and technology.shares_rules

    def objective(of: Technology) -> FleetProgramme:
        programme = FleetProgramme(of, envelops=envelops)
        programme.slopes_matter = raw
        if tau is None:
            return programme.minimise_distances()
        minimise = programme.minimise_expectile_loss if estimator == "expectile" else programme.minimise_quantile_loss
        return minimise(tau).smooth(smoothing).fix_split()

    if tau is None:
        planes = solve_all_pairs(objective(technology), supporting_pairs(technology, envelops=envelops), solvers).planes
    else:
        pairs = scout(technology, smoothing) if scouted is None else scouted.copy()
        if raw:
            planes = solve_from_scouted(objective(technology), pairs, solvers).planes
        else:
            planes, free = _optimum(objective, technology, pairs, solvers)
            if estimator == "quantile":
                planes, free = _least_squares_minimiser(objective, technology, tau, smoothing, planes, pairs, solvers)
            if len(technology.planes) == 2:
                planes = split_residuals(technology, tau, planes, free, pairs, solvers)
    chosen = planes if raw else _flattest_planes(technology, planes, envelops, solvers)
    violation = _violation(technology, chosen, planes.residuals, envelops)
    # Full by-production holds only the sum of its two residuals, and the chosen planes settle the split.
    shift = chosen.residuals - planes.residuals
    if not violation <= MAX_VIOLATION:
        raise SolveError(f"its planes break a constraint by {violation:.1e}")
    return Frontier(
        tau=tau,
        residuals=planes.residuals + envelops * (shift - shift.mean(axis=0)),
        slopes=chosen.slopes,
        envelops=envelops,
        loss=loss(planes.residuals.sum(axis=0), estimator, tau),
        solver="+".join(solvers.used),
        max_violation=violation,
    )


def _optimum(objective: Objective, technology: Technology, pairs: Pairs, solvers: Solvers) -> tuple[Planes, Mask]:
    """A minimiser, and the plants whose split of ε it leaves open."""
    if len(technology.planes) == 2:
        with suppress(SolveError):
            if found := optimum_with_shared_plane(objective, technology, pairs, solvers):
                return found
    return solve_from_scouted(objective(technology), pairs, solvers).planes, np.ones(len(technology), dtype=bool)


def _least_squares_minimiser(
    objective: Objective,
    technology: Technology,
    tau: float,
    smoothing: float,
    first: Planes,
    pairs: Pairs,
    solvers: Solvers,
) -> tuple[Planes, Mask]:
    """Step 1: of the quantile loss's minimisers, the one with the least Σ ε².

    A small enough multiple of Σ ε² added to a linear programme picks exactly that minimiser.
    """

    def value(planes: Planes) -> float:
        roughness = technology.roughness(planes.slopes) if smoothing else 0.0
        return loss(planes.residuals.sum(axis=0), "quantile", tau) + smoothing * roughness

    def with_squares(weight: float) -> Objective:
        return lambda of: objective(of).add_squares(weight)

    for weight in (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7):
        planes, free = _optimum(with_squares(weight), technology, pairs, solvers)
        if value(planes) <= value(first) + SLACK:
            return planes, free
    raise SolveError("its loss could not be held while choosing among equally good fits")


def _flattest_planes(technology: Technology, planes: Planes, envelops: bool, solvers: Solvers) -> Planes:
    """Step 3: holding the residuals, each plant's plane with the least sum of squared slopes."""
    plant_planes = PlantPlanes(technology, planes.residuals, envelops=envelops)
    chosen = Planes(np.empty_like(planes.residuals), np.empty_like(planes.slopes))
    for plant in range(len(technology)):
        if found := plant_planes.flattest(plant, SLACK):
            chosen.residuals[:, plant], chosen.slopes[plant], _ = found
        else:
            x = solvers.solve(plant_planes.choices(plant, SLACK)).x
            chosen.residuals[:, plant], chosen.slopes[plant] = plant_planes.unpack(plant, SLACK, x)
    return chosen


def _violation(technology: Technology, chosen: Planes, residuals: Floats, envelops: bool) -> float:
    """The most by which the planes miss a residual, any of the n² pairs or a rule of the technology."""
    gaps = [worst_shortfalls(technology, chosen, None if envelops else residuals).max()]
    gaps.append(np.abs((chosen.residuals - residuals).sum(axis=0)).max() / len(residuals))
    return float(np.max([*gaps, technology.violation(chosen.slopes)]))
