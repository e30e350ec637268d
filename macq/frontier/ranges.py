"""The least and greatest ratio of two slopes over all the planes that fit a plant equally well."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from macq.arrays import Floats, Positions
from macq.errors import SolveError
from macq.frontier.layout import Ratios
from macq.frontier.problem.plant import Cone, PlantPlanes
from macq.frontier.solving.simplex import Simplex, Status
from macq.frontier.tolerances import DENOMINATOR_AT_BOUND, HELD_SLACK, SIMPLEX_FEASIBILITY, ZERO_SLOPE

# A plant's programmes start from this many pairs for each plane, so that their cost hardly grows with the fleet.
_FIRST_PAIRS = 32


def ratio_ends(plant_planes: PlantPlanes, slopes: Floats, plants: Positions, ratios: Ratios) -> Floats:
    """The ends of each ratio: (plants, pollutants, levers, 2).

    They are NaN where a plant's programme can't be solved. `slopes` are the chosen ones, and only save time.
    """
    rules = plant_planes.rules
    ends = np.full((len(plants), len(ratios.numerators), len(ratios.denominators), 2), np.nan)
    programmes = _CharnesCooper(len(rules.parts), len(rules))
    for at, plant in enumerate(plants):
        programmes.load(plant_planes.cone(plant, HELD_SLACK), slopes[plant])
        with suppress(SolveError):
            for lever, denominator in enumerate(ratios.denominators):
                if denominator is None:
                    ends[at, :, lever] = np.inf
                    continue
                signs = (1.0,) if rules.lower[denominator] >= 0 else (1.0, -1.0)
                for pollutant, numerator in enumerate(ratios.numerators):
                    spans = [span for sign in signs if (span := programmes.span(numerator, denominator, sign))]
                    if denominator in ratios.unsigned:
                        spans = [(max(low, -high, 0.0), max(-low, high)) for low, high in spans]
                    lows, highs = zip(*spans or [(np.inf, np.inf)], strict=True)
                    ends[at, pollutant, lever] = min(lows), max(highs)
    return ends


class _CharnesCooper:
    """Programmes on one plant's planes: with z = t·slopes and t = 1/|denominator|, a ratio is linear.

    The solver starts from the pairs that are tightest at the chosen plane, and gets each other once it is broken.
    """

    def __init__(self, planes: int, plants: int) -> None:
        self._simplex = Simplex("range")
        self._has_mattered = np.zeros((planes, plants), dtype=bool)

    def load(self, cone: Cone, chosen: Floats) -> None:
        self._pairs, size = cone.pairs, cone.pairs.shape[1]
        self._first_slope = size - 1 - len(chosen)
        free = np.full(size - 1, np.inf)
        self._simplex.start(np.append(-free, 0.0), np.append(free, 1 / ZERO_SLOPE))
        self._simplex.add_rows(cone.rules, 0.0)
        self._simplex.add_rows(cone.equalities, 0.0, 0.0)
        self._is_given = np.zeros(len(cone.pairs), dtype=bool)
        slack = cone.pairs[:, self._first_slope :] @ np.append(chosen, 1)
        self._give(self._first_pairs(slack.reshape(self._has_mattered.shape)))

    def span(self, numerator: int, denominator: int, sign: float) -> tuple[float, float] | None:
        """The ratio's ends over the planes whose denominator has this sign; None if none has."""
        column = self._first_slope + denominator
        try:
            with self._simplex.fixing(column, sign):
                low = self._end(self._first_slope + numerator, sign, -1.0)
                high = None if low is None else self._end(self._first_slope + numerator, sign, 1.0)
        except SolveError:
            if self._reaches(column, sign):
                raise
            return None
        if low is None:
            return None
        # Feasible for one end and not the other, the denominator is on the edge of counting as zero.
        return (low, np.inf) if high is None else (min(low, high), max(low, high))

    def _reaches(self, column: int, sign: float) -> bool:
        """Whether a slope can count as more than zero. Where it can't, HiGHS may fail to prove that with t free."""
        costs = -sign * np.eye(self._pairs.shape[1])[column]
        with self._simplex.fixing(len(costs) - 1, 1.0):
            status, slopes = self._minimise(costs)
        return status != "optimal" or sign * slopes[column] >= ZERO_SLOPE

    def _end(self, numerator: int, sign: float, side: float) -> float | None:
        costs = np.zeros(self._pairs.shape[1])
        costs[numerator] = -side * sign
        status, z = self._minimise(costs)
        if status != "optimal":
            return None if status == "infeasible" else side * np.inf
        ratio, t = sign * z[numerator], z[-1]
        if abs(ratio) < max(ZERO_SLOPE * t, SIMPLEX_FEASIBILITY):  # t is 0 where planes steepen without end
            ratio = 0.0
        denominator_vanishes = t * ZERO_SLOPE > 1 - DENOMINATOR_AT_BOUND
        opens = ratio >= 0 if side > 0 else ratio < 0
        return side * np.inf if denominator_vanishes and opens else float(ratio)

    def _minimise(self, costs: Floats) -> tuple[Status, Floats]:
        """The status under all the pairs, and the optimum if there is one."""
        while True:
            status = self._simplex.minimise(costs)
            if status == "infeasible" or (status == "unbounded" and self._is_given.all()):
                return status, costs
            if (z := self._simplex.x if status == "optimal" else self._simplex.ray) is None:
                self._give(np.flatnonzero(~self._is_given))
                continue
            values = np.where(self._is_given, 0, self._pairs @ z)
            if values.min() >= -SIMPLEX_FEASIBILITY:
                return status, z
            self._has_mattered.flat[values.argmin()] = True
            self._give(np.array([values.argmin()]))

    def _first_pairs(self, slack: Floats) -> Positions:
        """The tightest, and the tightest of those that have mattered, since on a wide facet all are equally tight."""
        wanted = np.full(slack.shape, slack.shape[1] <= 3 * _FIRST_PAIRS)
        if not wanted.any():
            for among in (self._has_mattered, np.ones_like(wanted)):
                tightest = np.argpartition(np.where(among, slack, np.inf), _FIRST_PAIRS)[:, :_FIRST_PAIRS]
                np.put_along_axis(wanted, tightest, np.take_along_axis(among | wanted, tightest, 1), 1)
        return np.flatnonzero(wanted)

    def _give(self, rows: Positions) -> None:
        self._simplex.add_rows(self._pairs[rows], 0.0)
        self._is_given[rows] = True
