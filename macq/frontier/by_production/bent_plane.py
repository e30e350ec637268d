"""By-production where the emissions plane bends, but only at some of the plants.

The rest keep to one plane, which makes the programme little larger than with a shared one. The proof is that of the
shared plane. Where a bend would still gain, the plants that it moves are let off the plane too.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy

from macq.arrays import Floats, Mask
from macq.frontier.by_production.planes import Minimiser, off_the_line
from macq.frontier.by_production.shared_plane import Bend, best_bend, on_shared_plane
from macq.frontier.form import Objective
from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.problem.planes import Planes, lend_planes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.generation import Search
from macq.frontier.search.working_set import Duals, Pairs, WorkingSet
from macq.frontier.solving.rows import Rows
from macq.frontier.tolerances import BENT_SHARE

_MAX_ROUNDS = 6
# Past this share of the plants, little is saved.
_MOST_BENT = 0.4
# Of the sharpest turn. A lesser one is mostly for want of pairs.
_TURNED_SHARE = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class _PartlyShared(FleetProblem):
    bent: Mask

    def planes(self, x: Floats, owners: Mask) -> Planes:
        planes, omega = Planes(x[self.residuals], x[self.slopes]), self.rules.layout["omega"]
        planes.slopes[~self.bent, omega] = self.rules.lower[omega]
        lend_planes(self.rules, planes, owners)
        return planes


class _BentPairs(WorkingSet):
    """The shared plane needs no pairs."""

    def __init__(self, rules: PlaneRules, has: Mask, bent: Mask) -> None:
        super().__init__(rules, has)
        self._bent = bent

    @property
    def pairs(self) -> Pairs:
        self.has[1, ~self._bent] = False
        return super().pairs


def minimiser_with_few_bent(search: Search, objective: Objective, bend: Bend) -> Minimiser | None:
    """From a bend that gains on the shared plane. None if too many plants leave that, or for another kind of model."""
    rules, has = search.working.rules, search.working.has
    is_plain = objective.estimator == "expectile" and not objective.smoothing and not rules.value_rules
    if not is_plain or rules.layout.widths["fuels"] > 1:
        return None
    near, is_edge = _triangulated(rules.points[:, rules.parts[1]])
    bent, own = is_edge, np.stack([has[0], np.zeros_like(has[1])])
    # The proof runs faster on these than on the first plane's pairs, which reach far in fuel and emissions.
    has[1] = (near.astype(np.float32) @ near > 0) & ~np.eye(len(near), dtype=bool)
    for round_ in range(_MAX_ROUNDS):
        more = _off_the_plane(rules, bend.planes, is_edge)
        more = (more if (more & ~bent).any() else near[more].any(axis=0)) & ~bent
        bent = bent | more
        if not more.any() or bent.mean() > _MOST_BENT:
            break
        own[1, bent] |= near[bent]
        partly = replace(search, working=_BentPairs(rules, own, bent))
        solve = partly.solve if round_ else partly.solve_from_afar
        planes, duals, _ = solve(_partly_shared(search.problem(objective), bent))
        has[0] = own[0]
        of_first = duals.pairs.plane == 0
        first = Duals(Pairs(*(each[of_first] for each in duals.pairs)), duals.multipliers[of_first], duals.at_zero)
        if (bend := best_bend(search, first)).flat is not None:
            # Where plants nearly coincide, the proof can tie them across the crease.
            return Minimiser(planes.residuals, planes.slopes, ~bend.flat | bent)
    has[1] = has[0] | own[1]
    return None


def _off_the_plane(rules: PlaneRules, bend: Planes, is_edge: Mask) -> Mask:
    """A plant on the crease doesn't move, and may yet take the slopes of the other side."""
    turns = np.abs(bend.slopes - np.median(bend.slopes, axis=0)).max(axis=1)
    moved = off_the_line(rules, bend.residuals[0], BENT_SHARE * np.ptp(bend.residuals))
    return np.asarray(moved | (turns > _TURNED_SHARE * turns[~is_edge].max(initial=0.0)))


def _triangulated(points: Floats) -> tuple[Mask, Mask]:
    """Which plants are neighbours in fuel and emissions, (plants, plants), and which are at the edge of them all."""
    mesh = scipy.spatial.Delaunay(
        np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[0], qhull_options="QJ"
    )
    near = np.zeros((len(points), len(points)), dtype=bool)
    near[mesh.simplices[:, :, None], mesh.simplices[:, None, :]] = True
    np.fill_diagonal(near, False)
    return near, np.isin(np.arange(len(points)), mesh.convex_hull)


def _partly_shared(problem: FleetProblem, bent: Mask) -> _PartlyShared:
    second, shared = problem.residuals[1, :, None], on_shared_plane(problem.rules)
    on_it, under_it = (Rows(second[plants], 1.0, shared[plants]) for plants in (~bent, bent))
    problem = replace(problem, equal=(*problem.equal, on_it), below=(*problem.below, under_it))
    return _PartlyShared(**vars(problem.with_zero(problem.slopes[~bent, problem.rules.parts[1]])), bent=bent)
