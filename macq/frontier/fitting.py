"""One frontier, with the one set of planes that every solver must arrive at."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from macq.arrays import Floats
from macq.errors import SolveError
from macq.frontier.afriat import Planes, plane_values, scouted_pairs, solve_all_pairs, supporting_pairs
from macq.frontier.fleet_programme import FleetProgramme, Pairs
from macq.frontier.plant_planes import PlantPlanes
from macq.frontier.solvers import Solvers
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
    return scouted_pairs(technology, smoothing, Solvers(None))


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
    if tau is None:
        pairs = supporting_pairs(technology, envelops=envelops)
    else:
        pairs = scout(technology, smoothing) if scouted is None else scouted.copy()
    programme = FleetProgramme(technology, envelops=envelops)
    if tau is None:
        programme.minimise_distances()
    elif estimator == "expectile":
        programme.minimise_expectile_loss(tau).smooth(smoothing).fix_split()
    else:
        programme.minimise_quantile_loss(tau).smooth(smoothing).fix_split()
    programme.slopes_matter |= raw
    planes = chosen = solve_all_pairs(programme, pairs, solvers)
    if not raw:
        if tau is not None and estimator == "quantile":
            planes = _least_squares_minimiser(technology, tau, smoothing, planes, pairs, solvers)
        if tau is not None and len(technology.planes) == 2:
            planes = _split_residuals(technology, tau, planes, pairs, solvers)
        chosen = _flattest_planes(technology, planes, envelops, solvers)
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


def _least_squares_minimiser(
    technology: Technology, tau: float, smoothing: float, first: Planes, pairs: Pairs, solvers: Solvers
) -> Planes:
    """Step 1: of the quantile loss's minimisers, the one with the least Σ ε².

    A small enough multiple of Σ ε² added to a linear programme picks exactly that minimiser.
    """

    def objective(planes: Planes) -> float:
        roughness = technology.roughness(planes.slopes) if smoothing else 0.0
        return loss(planes.residuals.sum(axis=0), "quantile", tau) + smoothing * roughness

    for weight in (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7):
        programme = FleetProgramme(technology).minimise_quantile_loss(tau).smooth(smoothing).fix_split()
        planes = solve_all_pairs(programme.add_squares(weight), pairs, solvers)
        if objective(planes) <= objective(first) + SLACK:
            return planes
    raise SolveError("its loss could not be held while choosing among equally good fits")


def _split_residuals(technology: Technology, tau: float, planes: Planes, pairs: Pairs, solvers: Solvers) -> Planes:
    """Step 2: holding ε, the split whose ε2 has the least expectile loss."""
    total = planes.residuals.sum(axis=0)
    for give, pinned in ((3e-4, True), (3e-5, True), (3e-4, False), (3e-5, False)):
        programme = FleetProgramme(technology).minimise_expectile_loss(tau, plane=1)
        programme.hold_residuals(total, give)
        if pinned and planes.binding:
            programme.pin(planes.binding)
        with suppress(SolveError):
            split = solve_all_pairs(programme, pairs, solvers.impatient() if pinned else solvers)
            if np.abs(split.residuals.sum(axis=0) - total).max() <= SLACK / 2:
                return split
    raise SolveError("its residuals could not be held while splitting them between the two planes")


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
    floor = 0.0 if envelops else residuals[:, None, :]
    gaps = [(floor - values).max() for _, values in plane_values(technology, chosen)]
    gaps.append(np.abs((chosen.residuals - residuals).sum(axis=0)).max() / len(residuals))
    return float(np.max([*gaps, technology.violation(chosen.slopes)]))
