"""Each plant's DEA programme: the plants that the full frontier measures it against, and its step to the frontier.

That programme is the dual of the one for the plant's lowest plane. Its optima are all the ways to give weight only to
the constraints that this plane meets exactly. Of those, macq takes the one with the nearest peers: the least sum of
weight times squared distance, in scaled units.
"""

from __future__ import annotations

import numpy as np

from macq.arrays import Floats
from macq.errors import SolveError
from macq.frontier.form import Envelope, Peer
from macq.frontier.rules import PlaneRules
from macq.frontier.short_cuts.full import full_frontier
from macq.frontier.solving.simplex import Simplex
from macq.frontier.tolerances import LEAST_WEIGHT_SHARE, MET_EXACTLY, ON_FRONTIER, SIMPLEX_FEASIBILITY


def envelope(rules: PlaneRules) -> Envelope:
    planes, programmes = full_frontier(rules), _Programmes(rules)
    floor = np.zeros(planes.residuals.size) if rules.are_shared else planes.residuals.ravel()
    # Copies get the first one's answer to the last digit, or their order in the file would show.
    figures = np.hstack([rules.points, rules.slope_rules.reshape(len(rules), -1)])
    _, firsts, copy_of = np.unique(figures, return_index=True, return_inverse=True, axis=0)
    copy_of, found = copy_of.ravel(), []  # NumPy 2.0.0 gives it two axes
    for plant in firsts:
        slopes = planes.slopes[plant]
        heights = [slopes[part] @ rules.points[plant, part] for part in rules.parts]
        found.append(programmes.solve(plant, np.concatenate([planes.residuals[:, plant] - heights, slopes]), floor))
    peers = [peer._replace(plant=plant) for plant, at in enumerate(copy_of) for peer in found[at][0]]
    distances = _without_rounding(planes.residuals.sum(axis=0))[firsts[copy_of]]
    past_bounds = np.array([multipliers for _, multipliers in found])[copy_of]
    # With no normalisation, the direction is in the bounds on slopes, and each bound's multiplier is a step.
    steps = (
        _without_rounding(past_bounds) * (rules.lower > 0)
        if rules.normal is None
        else np.outer(distances, rules.normal)
    )
    return Envelope(distances, steps, tuple(peers))


def _without_rounding(values: Floats) -> Floats:
    return np.where(values < SIMPLEX_FEASIBILITY, 0.0, values)


class _Programmes:
    """Rows are the constraints on a plane, (intercepts, slopes): those at plants, at idle plants, and the bounds."""

    def __init__(self, rules: PlaneRules) -> None:
        self._rules, self._simplex = rules, Simplex("peers")
        n, planes = len(rules), len(rules.parts)
        at = [(plane, np.arange(n), rules.points[:, part]) for plane, part in enumerate(rules.parts)]
        at += [(rule.plane, rule.plants, rule.points) for rule in rules.value_rules if not rule.is_equality]
        self._rows = np.vstack([rules.value_rows(plane, points) for plane, _, points in at])
        self._plants = np.concatenate([plants for _, plants, _ in at])
        self._planes = np.concatenate([np.full(len(plants), plane) for plane, plants, _ in at])
        self._points = np.vstack([*[rules.points] * planes, self._rows[planes * n :, planes:]])
        self._bounded = np.flatnonzero(np.isfinite(rules.lower))
        equalities = [rules.value_rows(rule.plane, rule.points) for rule in rules.value_rules if rule.is_equality]
        self._equalities = np.vstack(
            [self._of_slopes(np.zeros((0, rules.width)) if rules.normal is None else rules.normal[None]), *equalities]
        )

    def solve(self, plant: int, plane: Floats, floor: Floats) -> tuple[list[Peer], Floats]:
        """The plant's peers, and the multiplier of each slope's bound."""
        rules, count = self._rules, len(self._rows)
        of_slopes = self._of_slopes(np.vstack([np.eye(rules.width)[self._bounded], rules.slope_rules[plant]]))
        rows = np.vstack([self._rows, of_slopes])
        least = np.zeros(len(rows))
        least[: len(floor)], least[count : count + len(self._bounded)] = floor, rules.lower[self._bounded]
        costs = np.append(((self._points - rules.points[plant]) ** 2).sum(axis=1), np.zeros(len(of_slopes)))
        slack = rows @ plane - least
        # Where a plane must clear residuals and not 0, it meets the plant's own, which is no reason for its distance.
        slack[:count][(costs[:count] == 0) & (least[:count] > ON_FRONTIER)] = np.inf
        own = self._rows[plant : len(floor) : len(rules)].sum(axis=0)
        for within in MET_EXACTLY:
            met, weights = np.flatnonzero(slack <= within), np.zeros(len(rows))
            free = np.full(len(self._equalities), np.inf)
            self._simplex.start(np.append(np.zeros(len(met)), -free), np.append(np.full(len(met), np.inf), free))
            self._simplex.add_rows(np.vstack([rows[met], self._equalities]).T.copy(), own, own)
            if self._simplex.minimise(np.append(costs[met], np.zeros(len(free)))) == "optimal":
                weights[met] = np.maximum(self._simplex.x[: len(met)], 0)
                break
        else:
            raise SolveError("a plant's peers could not be found")
        of_bounds = np.zeros(rules.width)
        of_bounds[self._bounded] = weights[count : count + len(self._bounded)]
        with_weight = np.flatnonzero(weights[:count] > LEAST_WEIGHT_SHARE * weights[:count].sum())
        return [
            Peer(plant, int(self._plants[row]), float(weights[row]), int(self._planes[row]), bool(row >= len(floor)))
            for row in with_weight
        ], of_bounds

    def _of_slopes(self, rows: Floats) -> Floats:
        return np.hstack([np.zeros((len(rows), len(self._rules.parts))), rows])
