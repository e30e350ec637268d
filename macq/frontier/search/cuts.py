"""A small fleet's expectile fit, with the slopes left out.

A plant has planes exactly when its residuals are no less than certain weighted sums of the others'. Each such
inequality is a cut, and a small linear programme finds the one that a plant breaks most. The loss is minimised under
the cuts so far, by an active-set method that starts from its last answer, until none is broken.
"""

from __future__ import annotations

from typing import NamedTuple, Self

import daqp
import numpy as np

from macq.arrays import Floats, Positions
from macq.frontier.problem.planes import Planes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.working_set import Duals, Pairs
from macq.frontier.solving.batch import Batch, Vertices
from macq.frontier.tolerances import CUT_SETTLED, DAQP_INFINITY, PLANT_FEASIBILITY

BY_CUTS = "daqp"
# The active-set method is dense, so past this many residuals the search over pairs is quicker.
_MOST_RESIDUALS = 160
_MAX_ROUNDS = 80
_RUNGS = (0.2, 0.35, 0.5, 0.65, 0.8)
_STARTS_ACTIVE = 3  # DAQP's code for a row that starts at its least
# Keeping more cuts saves rounds, and makes each slower.
_KEPT_A_RESIDUAL = 4


class Cuts(NamedTuple):
    """rows @ ε ≥ least, with each plane's residuals in turn. Each has its plant, and its last multiplier."""

    owners: Positions
    rows: Floats
    least: Floats
    multipliers: Floats

    def shortfalls(self, residuals: Floats) -> Floats:
        return self.least - self.rows @ residuals.ravel()

    def take(self, which: np.ndarray) -> Cuts:
        return Cuts(*(array[which] for array in self))

    def plus(self, more: Cuts) -> Cuts:
        arrays: list[np.ndarray] = [np.concatenate(both) for both in zip(self, more, strict=True)]
        return Cuts(*arrays)


class CutFit(NamedTuple):
    """A fit, and all that the next one starts from. Cuts hold at every τ."""

    planes: Planes
    cuts: Cuts
    lowest: Vertices | None = None
    violation: float = 0.0

    @classmethod
    def at(cls, planes: Planes) -> Self:
        """A start that has no cuts."""
        rows = np.zeros((0, planes.residuals.size))
        return cls(planes, Cuts(np.zeros(0, dtype=np.intp), rows, np.zeros(0), np.zeros(0)))

    def duals(self, scale: float) -> Duals:
        """Those of one plane's Afriat pairs, for the loss times `scale`."""
        cuts, n = self.cuts.take(self.cuts.multipliers > 0), len(self.planes.slopes)
        of_pairs = -scale * (np.arange(n)[:, None] == cuts.owners) * cuts.multipliers @ cuts.rows
        owner, other = np.nonzero(of_pairs > 0)
        return Duals(Pairs(np.zeros_like(owner), owner, other), of_pairs[owner, other], np.zeros(n))


class Moves(NamedTuple):
    """How the residuals may change: `steps` is (planes, plants, unknowns). The loss is of the `counted` planes' sum.

    An unknown that the loss ignores needs some `inertia`, a cost on each round's change. It is 0 once they settle.
    """

    steps: Floats
    counted: slice = slice(None)
    inertia: Floats | float = 0.0
    relaxation: float = 0.0


class Ladder:
    """Each fit starts from that of the next rung towards τ = 0.5, whatever the grid, so it is the same in any."""

    def __init__(self, rules: PlaneRules, moves: Moves | None = None) -> None:
        self._rules, self._moves = rules, moves
        # A cut only keeps a residual up. Under constant returns it may have a ceiling too.
        suits = len(rules) * len(rules.parts) <= _MOST_RESIDUALS and rules.zero is None
        self._fits = {0.5: fit_by_cuts(rules, 0.5, moves=moves) if suits else None}

    def fit(self, tau: float) -> CutFit | None:
        if tau not in self._fits:
            passed = (rung for rung in _RUNGS if tau < rung <= 0.5 or 0.5 <= rung < tau)
            start = self.fit(min(passed, key=lambda rung: abs(rung - tau))) or self._fits[0.5]
            self._fits[tau] = start and fit_by_cuts(self._rules, tau, start, self._moves)
        return self._fits[tau]


def fit_by_cuts(
    rules: PlaneRules, tau: float, start: CutFit | None = None, moves: Moves | None = None
) -> CutFit | None:
    """None where a step can't be proved, as when plants nearly coincide. By default, one plane's residuals are free."""
    start = start or CutFit.at(Planes(np.zeros((len(rules.parts), len(rules))), np.zeros(rules.points.shape)))
    moves, finder = moves or Moves(np.eye(len(rules))[None]), _CutFinder(rules)
    residuals, cuts, lowest = start.planes.residuals, start.cuts, start.lowest
    allowed, has_new_cuts = moves.relaxation + CUT_SETTLED, False
    for _ in range(_MAX_ROUNDS):
        if (found := _least_loss(tau, residuals, moves, cuts)) is None:
            return None
        residuals, cuts, is_least = found
        if not (is_least or has_new_cuts):
            continue
        lowest, new = finder.find(residuals, lowest)
        broken = new.take(new.shortfalls(residuals) > allowed)
        if has_new_cuts := bool(len(broken.owners)):
            tightest = np.argsort(-cuts.shortfalls(residuals) - cuts.multipliers, kind="stable")
            cuts = cuts.take(tightest[: _KEPT_A_RESIDUAL * residuals.size]).plus(broken)
        elif is_least:
            violation = float(lowest.x[:, 0].max(initial=0.0))
            is_settled = lowest.is_feasible.all() and violation <= 2 * allowed
            return CutFit(Planes(residuals, lowest.x[:, 1:]), cuts, lowest, violation) if is_settled else None
    return None


def _least_loss(tau: float, residuals: Floats, moves: Moves, cuts: Cuts) -> tuple[Floats, Cuts, bool] | None:
    """The residuals with the least loss if each stays on its side, and whether they have the least of all."""

    def weights(values: Floats) -> Floats:
        return np.where(values > 0, 2 * (1 - tau), 2 * tau)

    before, terms = residuals[moves.counted].sum(axis=0), moves.steps[moves.counted].sum(axis=0)
    weighted = terms.T * weights(before)
    quadratic = weighted @ terms + np.eye(terms.shape[1]) * moves.inertia
    rows, least = cuts.rows @ moves.steps.reshape(residuals.size, -1), cuts.shortfalls(residuals) - moves.relaxation
    if len(least):
        kinds = np.where(cuts.multipliers > 0, _STARTS_ACTIVE, 0).astype(np.intc)
        limits = np.full(len(least), DAQP_INFINITY), least
        x, _, flag, info = daqp.solve(quadratic, weighted @ before, rows, *limits, kinds, primal_tol=PLANT_FEASIBILITY)
        cuts = cuts._replace(multipliers=np.maximum(-info["lam"], 0))
        if flag < 1 or np.abs(rows @ x - least)[cuts.multipliers > 0].max(initial=0.0) > CUT_SETTLED:
            return None
    else:
        x = np.linalg.solve(quadratic, -weighted @ before)
    after = before + terms @ x
    unexplained = terms.T @ (weights(after) * after) - cuts.multipliers @ rows
    return residuals + moves.steps @ x, cuts, bool(np.abs(unexplained).max() <= CUT_SETTLED * min(tau, 1 - tau) / 10)


class _CutFinder:
    """For each plant, the least rise in its residuals at which its planes clear all the others'.

    The unknowns are that rise and the slopes. Row p·n + i is for plane p at plant i, and the rules come after.
    """

    def __init__(self, rules: PlaneRules) -> None:
        n, width = rules.points.shape
        floors = [(plane, rules.points[:, part]) for plane, part in enumerate(rules.parts)]
        floors += [(rule.plane, rule.points) for rule in rules.value_rules]
        self._plane_of = np.concatenate([np.full(len(points), plane) for plane, points in floors])
        normal = np.zeros((0, width)) if rules.normal is None else np.array([rules.normal, -rules.normal])
        of_slopes = np.concatenate([rules.slope_rules, np.broadcast_to(normal, (n, *normal.shape))], axis=1)
        rows, end = np.zeros((n, len(self._plane_of) + of_slopes.shape[1], 1 + width)), 0
        for plane, points in floors:
            block, part = rows[:, end : (end := end + len(points))], rules.parts[plane]
            block[:, :, 0], block[:, :, 1:][:, :, part] = 1, points - rules.points[:, None, part]
        rows[:, end:, 1:] = of_slopes
        self._own = np.arange(n)[:, None], np.arange(len(rules.parts) * n).reshape(-1, n).T
        rows[self._own] = 0
        self._batch = Batch(rows, np.eye(1 + width)[0], np.append(-np.inf, rules.lower), np.full(1 + width, np.inf))
        limits = np.array([1.0, -1.0])[: len(normal)]
        self._constants = self._batch.least(np.append(np.zeros(rows.shape[1] - len(limits)), limits))

    def find(self, residuals: Floats, start: Vertices | None) -> tuple[Vertices, Cuts]:
        """Each plant's answer, and the cuts that are proved."""
        (planes, n), floors = residuals.shape, len(self._plane_of)
        least = self._constants.copy()
        least[:, : residuals.size] = residuals.ravel()
        least[:, :floors] -= residuals.T[:, self._plane_of]
        found = self._batch.minimise(least, start)
        multipliers, is_proved = self._batch.multipliers(found)
        weights = np.zeros(least.shape)
        weights[self._own[0], found.basis] = multipliers
        rows = -weights[:, : residuals.size]
        rows[self._own] = weights[:, :floors] @ np.eye(planes)[self._plane_of]
        cuts = Cuts(np.arange(n), rows, np.sum(weights * self._constants, axis=1), np.zeros(n))
        return found, cuts.take(is_proved)
