"""The share by which a plant could raise every output and cut every emission (Chung, Färe & Grosskopf 1997).

    max d    where    Σ λ·x ≤ x_o,    Σ λ·y ≥ (1 + d)·y_o,    Σ λ·b = (1 − d)·b_o,    λ ≥ 0

The data are physical, and x has the fuels too. Variable returns add Σ λ = 1.
"""

from __future__ import annotations

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.costs.model import rows_by_year
from macq.costs.parts import plant_groups
from macq.costs.settings import Settings
from macq.data.plants import Plants
from macq.errors import InputError, SolveError
from macq.execution.runner import Runner, run_tasks
from macq.frontier.form import Envelope, Peer
from macq.frontier.solving.simplex import Simplex
from macq.frontier.tolerances import LEAST_WEIGHT_SHARE, SIMPLEX_OPTIMALITY

SECONDS_A_PLANT = 0.002
# The rows that are compared with each other, and what that found.
Fleets = list[tuple[Positions, Envelope]]


def measure(plants: Plants, settings: Settings, runner: Runner | None) -> Fleets:
    """Each group, year by year unless those are pooled. The steps have a column for each of the plants' `variables`."""
    groups = plant_groups(plants, settings).values()
    fleets = [rows[of_year] for rows in groups for of_year in rows_by_year(plants.take(rows), settings).values()]
    figures = np.column_stack([each.values for each in plants.variables])
    moves = np.repeat([0, 1, -1], [len(plants.inputs + plants.fuels), len(plants.outputs), len(plants.emissions)])
    if settings.returns == "constant" and len(free := np.flatnonzero(~figures[:, moves < 1].any(axis=1))):
        cause = f'"{plants.titles[free[0]]}" uses no input and emits nothing, so its output has no limit. Leave it out.'
        raise InputError(cause, fix="leave_out")
    tasks = [(figures[rows], moves, settings.returns) for rows in fleets]
    found = run_tasks(runner, _envelope, tasks, seconds=SECONDS_A_PLANT * len(plants))
    return [(fleets[at], envelope) for at, envelope in sorted(found)]


def _envelope(figures: Floats, moves: Floats, returns: str) -> Envelope:
    # Sorted and without copies, so that the order of the rows can't show.
    points, firsts, copy_of = np.unique(figures, return_index=True, return_inverse=True, axis=0)
    programmes, copy_of = _Programmes(points, moves, returns), copy_of.ravel()
    distances, weights = zip(*map(programmes.solve, range(len(points))), strict=True)
    peers = [
        Peer(plant, firsts[peer], weight, 0, False) for plant, at in enumerate(copy_of) for peer, weight in weights[at]
    ]
    shares = np.array(distances)[copy_of]
    return Envelope(shares, np.outer(shares, np.abs(moves)) * figures, tuple(peers))


class _Programmes:
    """Each starts from the plants that were peers before, and takes in any other that would do as well."""

    def __init__(self, points: Floats, moves: Floats, returns: str) -> None:
        self._points, self._moves, self._simplex = points, moves, Simplex("distance")
        self._limits = np.array([np.where(moves == 0, -np.inf, 1), np.where(moves > 0, np.inf, 1)])
        if returns == "variable":
            self._points, self._moves = np.column_stack([points, np.ones(len(points))]), np.append(moves, 0)
            self._limits = np.column_stack([self._limits, [1, 1]])
        spans = np.ptp(points, axis=0)
        self._scaled, self._were_peers = points[:, spans > 0] / spans[spans > 0], np.zeros(len(points), dtype=bool)

    def solve(self, own: int) -> tuple[float, list[tuple[int, float]]]:
        """A point's distance, and each of its peers with its weight."""
        points, has = self._points, self._points[own] > 0
        may_count = ~points[:, ~has & (self._moves < 1)].any(axis=1)  # not if it uses or emits what this one doesn't
        # Plants differ in size by orders of magnitude. So rows are over this one's values, and columns at most 1.
        columns, limits = points[:, has] / points[own, has], self._limits[:, has]
        sizes = np.where(columns.any(axis=1), columns.max(axis=1), 1)
        columns /= sizes[:, None]
        tried, wanted = np.zeros_like(may_count), may_count & (self._were_peers | (np.arange(len(points)) == own))
        while (wanted & ~tried).any():
            tried |= wanted
            distance = self._minimise(np.append(-1, np.zeros(tried.sum())), columns[tried], has, limits)[0]
            prices = self._simplex.row_multipliers
            wanted = may_count & (columns @ prices > -SIMPLEX_OPTIMALITY)
        if distance < SIMPLEX_OPTIMALITY:
            return 0.0, [(own, 1.0)]
        # Any mix of those that meets the priced rows exactly does as well, and the nearest counts.
        limits[:, np.abs(prices) > SIMPLEX_OPTIMALITY] = 1
        apart = ((self._scaled[wanted] - self._scaled[own]) ** 2).sum(axis=1) / sizes[wanted]
        weights = self._minimise(np.append(0, apart), columns[wanted], has, limits)[1:]
        counts = weights > LEAST_WEIGHT_SHARE * weights.sum()
        peers = np.flatnonzero(wanted)[counts]
        self._were_peers[peers] = True
        return distance, list(zip(peers, weights[counts] / sizes[peers], strict=True))

    def _minimise(self, costs: Floats, columns: Floats, has: Mask, limits: Floats) -> Floats:
        """The distance, and then the columns' weights."""
        self._simplex.start(np.zeros(len(costs)), np.full(len(costs), np.inf))
        self._simplex.add_rows(np.vstack([-self._moves[has], columns]).T.copy(), *limits)
        if self._simplex.minimise(costs) != "optimal":
            raise SolveError("A distance from best practice could not be found.")
        return self._simplex.x
