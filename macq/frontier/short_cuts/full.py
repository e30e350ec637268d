"""The full frontier, as one small linear programme for each plant.

At a very small plant, or one that emits none of a pollutant, ever steeper planes fit equally well. One programme over
the fleet then has no bounded set of answers, and an interior-point solver never arrives. The simplex method does.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy

from macq.arrays import Floats, Positions
from macq.errors import SolveError
from macq.frontier.rules import PlaneRules, Planes, worst_shortfalls
from macq.frontier.solving.simplex import Simplex
from macq.frontier.tolerances import SETTLED, SIMPLEX_FEASIBILITY

_MAX_ROUNDS = 200
# Plants are sorted by size, so a stretch of them rests on few others. Past this many rows, a fresh start is quicker.
_MOST_ROWS = 80


class _Lowest(NamedTuple):
    """A plant's lowest planes: each one's value there, and their slopes. The `peers`' floors hold them up."""

    values: Floats
    slopes: Floats
    peers: Positions
    weights: Floats


def full_frontier(rules: PlaneRules) -> Planes:
    lowest = _LowestPlanes(rules, np.zeros((len(rules.parts), len(rules))))
    found = [lowest.of(plant) for plant in range(len(rules))]
    planes = Planes(np.array([each.values for each in found]).T, np.array([each.slopes for each in found]))
    return planes if rules.are_shared else _raised_to_every_pair(rules, planes.slopes, found)


def _raised_to_every_pair(rules: PlaneRules, slopes: Floats, first: list[_Lowest]) -> Planes:
    """Where plants have rules of their own, a plane must clear the others' residuals too, and not only 0.

    This is policy iteration. Each residual is at least a weighted sum of its peers' plus a constant. Solving those
    equations together gives residuals that are no higher than the least possible, and each round finds better peers.
    """
    n = len(rules)
    residuals, constants = np.zeros(n), np.zeros(n)
    held_up = dict(enumerate(first))
    peers: dict[int, _Lowest] = {}
    for _ in range(_MAX_ROUNDS):
        rising = {plant: found for plant, found in held_up.items() if found.values[0] > residuals[plant] + SETTLED}
        for plant, found in rising.items():
            peers[plant], constants[plant] = found, found.values[0] - found.weights @ residuals[found.peers]
        if rising:
            rows = np.repeat(list(peers), [len(found.peers) for found in peers.values()])
            columns, weights = (np.concatenate(part) for part in list(zip(*peers.values(), strict=True))[2:])
            system = scipy.sparse.identity(n) - scipy.sparse.csc_matrix((weights, (rows, columns)), (n, n))
            residuals = np.maximum(residuals, scipy.sparse.linalg.spsolve(system.tocsc(), constants))
        planes = Planes(residuals[None], slopes)
        # A plane that only rose with its residual clears every pair, but has left the point where it must be 0.
        broken = rules.value_violations(planes.residuals, slopes)
        unsettled = np.flatnonzero(np.maximum(worst_shortfalls(rules, planes, planes.residuals), broken) > SETTLED)
        if not len(unsettled) or (not rising and held_up.keys() >= set(unsettled)):
            return planes
        lowest = _LowestPlanes(rules, planes.residuals)
        held_up = {plant: lowest.of(plant) for plant in unsettled.tolist()}
        slopes[unsettled] = [found.slopes for found in held_up.values()]
    raise SolveError(f"its planes did not settle in {_MAX_ROUNDS} rounds")


class _LowestPlanes:
    """Planes that are nowhere below `floor`, (planes, plants). The unknowns are their intercepts, then the slopes.

    Row p·n + i keeps plane p at or above its floor at plant i. The solver gets a row only once an answer breaks it.
    """

    def __init__(self, rules: PlaneRules, floor: Floats) -> None:
        self._rules, self._floor, self._simplex = rules, floor.ravel(), Simplex("loss")
        self._rows = np.vstack(
            [rules.value_rows(plane, rules.points[:, part]) for plane, part in enumerate(rules.parts)]
        )
        self._are_shared, self._given = rules.are_shared, list[int]()

    def of(self, plant: int) -> _Lowest:
        n, planes = len(self._rules), len(self._rules.parts)
        own = list(range(plant, planes * n, n))
        if not 0 < len(self._given) <= _MOST_ROWS:
            self._start(plant)
        elif not self._are_shared:
            for at, row in enumerate(self._slope_rows(plant)):
                self._simplex.change_row(at, row)
        self._give(own)  # they bound the programme
        while True:
            if self._simplex.minimise(self._rows[own].sum(axis=0)) != "optimal":
                raise SolveError("a plant has no plane that obeys the rules")
            x = self._simplex.x
            shortfalls = (self._floor - self._rows @ x).reshape(planes, n)
            worst = shortfalls.argmax(axis=1) + n * np.arange(planes)
            if not self._give(worst[shortfalls.max(axis=1) > SIMPLEX_FEASIBILITY].tolist()):
                break
        weights = self._simplex.row_multipliers[-len(self._given) :]
        # Steep planes magnify the solver's rounding, so each is lifted until it clears every floor exactly.
        values = self._rows[own] @ x + np.maximum(shortfalls.max(axis=1), 0)
        return _Lowest(values, x[planes:], np.array(self._given)[weights > 0], weights[weights > 0])

    def _start(self, plant: int) -> None:
        rules, simplex, free = self._rules, self._simplex, np.full(len(self._rules.parts), -np.inf)
        simplex.start(np.concatenate([free, rules.lower]), np.full(len(free) + rules.width, np.inf))
        simplex.add_rows(self._slope_rows(plant), 0.0)
        if rules.normal is not None:
            simplex.add_rows(np.concatenate([np.zeros(len(free)), rules.normal])[None], 1.0, 1.0)
        for rule in rules.value_rules:
            simplex.add_rows(rules.value_rows(rule.plane, rule.points), 0.0, 0.0 if rule.is_equality else np.inf)
        self._given = []

    def _give(self, rows: list[int]) -> bool:
        """Returns whether any is new."""
        if new := [row for row in rows if row not in self._given]:
            self._simplex.add_rows(self._rows[new], self._floor[new])
            self._given += new
        return bool(new)

    def _slope_rows(self, plant: int) -> Floats:
        own = self._rules.slope_rules[plant]
        return np.hstack([np.zeros((len(own), len(self._rules.parts))), own])
