"""By-production with one emissions plane for all plants, and the proof that no bend of it would lower the loss.

At the optimum all plants often share that plane, with every ω at its bound, which leaves one plane a plant to fit.
The bends form a cone, and the loss is convex. So a fit is the optimum if its multipliers show no gain from any bend.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy

from macq.arrays import Floats, Mask
from macq.frontier import tolerances
from macq.frontier.rules import PlaneRules, Planes
from macq.frontier.short_cuts.cuts import CutFit
from macq.frontier.short_cuts.flat_plants import held_flat
from macq.frontier.short_cuts.pairs import PairFit, add_broken, as_planes, listed, under
from macq.frontier.solving.programme import Matrix
from macq.frontier.solving.solvers import Solvers

_MAX_ROUNDS = 12
# A gain that more pairs would close shrinks much faster than this.
_LASTING_SHARE = 0.6
# The line that most plants follow is fitted this many times, each to the share of plants nearest to the last.
_REFITS, _NEAREST_SHARE = 5, 0.8


class Bend(NamedTuple):
    """If it `gains`, it moves these `plants`. If none does, only they can leave the plane in an equally good fit."""

    gains: bool
    plants: Mask
    pairs: Mask


def economic_plane(rules: PlaneRules) -> PlaneRules:
    """With η̄ = 0, the rule η ≥ 0 is a bound."""
    return rules.of_plane(0).at_least(eta=0)


def second_residuals(rules: PlaneRules) -> Floats:
    """Each plant's ε2 on the shared plane."""
    omega = rules.layout["omega"]
    return (rules.points[:, omega] - (0 if rules.zero is None else rules.zero[omega])) @ rules.lower[omega]


def both_planes(rules: PlaneRules, planes: Planes) -> Planes:
    """With the shared plane, if these are the economic planes alone."""
    if len(planes.residuals) == len(rules.parts):
        return planes
    slopes = np.zeros(rules.points.shape)
    slopes[:, rules.parts[0]], slopes[:, rules.layout["omega"]] = planes.slopes, rules.lower[rules.layout["omega"]]
    return Planes(np.vstack([planes.residuals, second_residuals(rules)]), slopes)


def with_both_planes(rules: PlaneRules, fit: CutFit | PairFit) -> CutFit | PairFit:
    """The same fit, as the start of one that lets plants off the shared plane."""
    if (planes := both_planes(rules, fit.planes)) is fit.planes:
        return fit
    if isinstance(fit, PairFit):
        return PairFit(planes, fit.pairs.repeat(2, axis=0))
    # A cut whose plants don't balance in fuel rests on η̄ = 0, and holds no longer.
    assert fit.cuts is not None
    cuts = fit.cuts.take(np.abs(fit.cuts.times(_fuels(rules))).max(axis=1) <= tolerances.BALANCED)
    wider = (0, 0), (0, 1 + rules.width - rules.parts[0].stop)
    return CutFit(planes, cuts._replace(columns=np.pad(cuts.columns, wider), weights=np.pad(cuts.weights, wider)))


def _fuels(rules: PlaneRules) -> Floats:
    """Under constant returns, measured from zero."""
    eta = rules.layout["eta"]
    return rules.points[:, eta] - (0 if rules.zero is None else rules.zero[eta])


def lines_in_fuel(rules: PlaneRules) -> Floats:
    """The linear functions of fuel, (plants, lines), that the two planes can trade with no pair noticing."""
    return np.column_stack([np.ones(len(rules)), _fuels(rules)]) if rules.zero is None else _fuels(rules)


def best_bend(
    rules: PlaneRules, multipliers: Matrix, smoothing: float, pairs: Mask | None, bent: Mask | None, solvers: Solvers
) -> Bend:
    """`multipliers` are those of the economic plane's constraints, (owners, plants). The `bent` have left the plane.

    To show that no bend gains under some of the pairs is to show it under all.
    """
    bends, n = rules.of_plane(1), len(rules)
    bends = replace(bends, lower=np.where(np.isfinite(bends.lower), 0.0, -np.inf))
    pairs = _near_pairs(bends.points) if pairs is None else pairs.copy()
    # A rise in a residual costs its column's sum, and a rise in η̄ costs what it takes from η.
    of_residuals = multipliers.sum(axis=0)
    of_omega = np.full((n, 1), 2 * smoothing * rules.lower[rules.layout["omega"]])
    linear = np.append(of_residuals, np.hstack([multipliers @ _fuels(rules), of_omega]))
    linear *= tolerances.OBJECTIVE_SCALE / (np.sqrt(np.mean(of_residuals**2)) or 1.0)
    # The gain is linear in the bend, so with squares added the best bend is none exactly when none gains.
    squares = np.append(np.ones(n), np.full(n * bends.width, tolerances.SLIGHT_SMOOTHING))
    quadratic, gained = scipy.sparse.diags_array(2 * tolerances.OBJECTIVE_SCALE * squares), np.inf
    for _ in range(_MAX_ROUNDS):
        programme = replace(under(bends, pairs), quadratic=quadratic, linear=linear)
        for solution in solvers.answers(programme):
            if (gain := -programme.objective(solution.x)) > tolerances.NO_GAIN:
                break
        ties = np.zeros_like(pairs)
        ties[listed(pairs)] = solution.multipliers[programme.equalities :] > tolerances.ACTIVE_PAIR
        at_bound = as_planes(bends, solution.bound_multipliers).slopes > tolerances.ACTIVE_BOUND
        loose = ~held_flat(bends.points, ties[0], at_bound, bends.zero)
        if gain <= tolerances.NO_GAIN:
            return Bend(False, loose, pairs)
        bend, given = as_planes(bends, solution.x), pairs.sum()
        loose |= off_the_line(rules, bend.residuals[0], tolerances.BENT_SHARE * np.ptp(bend.residuals))
        steepness = np.abs(bend.slopes).max(axis=1)
        add_broken(bends, pairs, bend, np.flatnonzero(steepness >= tolerances.BENT_SHARE * steepness.max()), n // 4)
        if gain > _LASTING_SHARE * gained or pairs.sum() == given:
            if bent is None or (loose & ~bent).any():
                return Bend(True, loose, pairs)
            if gain <= tolerances.ROUNDED_GAIN:
                return Bend(False, loose, pairs)
        gained = gain
    return Bend(True, np.ones(n, dtype=bool), pairs)


def _near_pairs(points: Floats) -> Mask:
    """Plants within two steps in a triangulation. Such pairs leave the solver's factors sparse, and mostly suffice."""
    spread = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[0]
    corners = scipy.spatial.Delaunay(spread[:, :3], qhull_options="QJ").simplices
    near = np.zeros((len(points), len(points)), dtype=np.float32)
    near[corners[:, :, None], corners[:, None, :]] = 1
    return np.asarray((near @ near > 0) & ~np.eye(len(points), dtype=bool))[None]


def off_the_line(rules: PlaneRules, moves: Floats, allowed: float) -> Mask:
    """The plants that move by more than is `allowed`, beside the line in fuel that most follow."""
    lines, rest = lines_in_fuel(rules), np.ones(len(moves), dtype=bool)
    for _ in range(_REFITS):
        off_line = np.abs(moves - lines @ np.linalg.lstsq(lines[rest], moves[rest])[0])
        rest = off_line <= np.quantile(off_line, _NEAREST_SHARE)
    return np.asarray(off_line > allowed)
