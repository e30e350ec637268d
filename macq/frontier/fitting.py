"""One frontier, with the one set of planes that every solver must arrive at."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from macq.data.plants import Floats
from macq.errors import SolveError
from macq.frontier.afriat import Planes, add_supports, nearest_neighbours, plane_values, solve_all_pairs
from macq.frontier.fleet_programme import FleetProgramme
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
    tau: float | None
    residuals: Floats
    slopes: Floats
    raw_slopes: Floats
    envelops: bool
    loss: float
    solver: str
    max_violation: float


def loss(residuals: Floats, estimator: Estimator, tau: float | None) -> float:
    if tau is None:
        return float(np.sum(residuals**2))
    sizes = np.abs(residuals) if estimator == "quantile" else residuals**2
    return float(np.where(residuals > 0, 1 - tau, tau) @ sizes)


def fit_frontier(technology, estimator, tau, *, solver=None, smoothing=0.0) -> Frontier:
    solvers = Solvers(solver)
    n = len(technology)
    envelops = estimator == "full" and technology.shares_rules
    pairs = nearest_neighbours(technology, 0) if estimator == "full" else nearest_neighbours(technology)
    add_supports(technology, pairs, np.zeros((len(technology.planes), n)), envelops=envelops)
    programme = FleetProgramme(technology, envelops=envelops)
    if estimator == "full":
        programme.minimise_distances()
    elif estimator == "expectile":
        programme.minimise_expectile_loss(tau).smooth(smoothing)
    else:
        programme.minimise_quantile_loss(tau).smooth(smoothing)
    planes = first = solve_all_pairs(programme, pairs, solvers, rough_start=estimator != "full")
    if estimator == "quantile":
        least = loss(planes.residuals.sum(axis=0), estimator, tau)
        programme = FleetProgramme(technology).minimise_squares().hold_quantile_loss(tau, least + SLACK)
        if smoothing:
            programme.hold_slopes(planes.slopes)
        planes = solve_all_pairs(programme, pairs, solvers, rough_start=False)
    if estimator != "full" and len(technology.planes) == 2:
        lowest = np.min([values.min(axis=1) for _, values in plane_values(technology, planes)], axis=0)
        programme = FleetProgramme(technology).minimise_expectile_loss(tau, plane=1).hold_residuals(lowest.sum(axis=0))
        planes = solve_all_pairs(programme, pairs, solvers, rough_start=False)
    plant_planes = PlantPlanes(technology, planes.residuals, envelops=envelops)
    found = [plant_planes.flattest(plant, SLACK) for plant in range(n)]
    if any(f is None for f in found):
        raise SolveError(f"step 3 {sum(f is None for f in found)}")
    chosen = Planes(np.array([f[0] for f in found]).T, np.array([f[1] for f in found]))
    floor = 0.0 if envelops else planes.residuals[:, None, :]
    violation = max((floor - values).max() for _, values in plane_values(technology, chosen))
    return Frontier(tau, planes.residuals, chosen.slopes, first.slopes, envelops, loss(planes.residuals.sum(axis=0), estimator, tau), "+".join(solvers.used), violation)
