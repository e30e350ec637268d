"""The least and greatest ratio of two slopes over all the planes that fit a plant equally well."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from macq.arrays import Floats, Positions
from macq.errors import SolveError
from macq.frontier.flattest import Cone, PlantPlanes
from macq.frontier.layout import Ratios
from macq.frontier.solving import batch
from macq.frontier.solving.simplex import Simplex, Status
from macq.frontier.tolerances import DENOMINATOR_AT_BOUND, HELD_SLACK, SIMPLEX_FEASIBILITY, ZERO_SLOPE

# A plant's programmes start from this many pairs for each plane, so that their cost hardly grows with the fleet.
_FIRST_PAIRS = 32
# A batch has every pair, so it is the quicker only up to this many. It takes plants until it has the second.
_MOST_PAIRS_IN_A_BATCH, _ROWS_A_BATCH = 600, 25_000
_STATUSES: dict[int, Status] = {batch.OPTIMAL: "optimal", batch.INFEASIBLE: "infeasible", batch.UNBOUNDED: "unbounded"}

Span = tuple[float, float] | None


class _Ratio(NamedTuple):
    """Of two slopes, over the planes whose denominator has this sign."""

    numerator: int
    denominator: int
    sign: float


def ratio_ends(plant_planes: PlantPlanes, slopes: Floats, plants: Positions, ratios: Ratios) -> Floats:
    """The ends of each ratio: (plants, pollutants, levers, 2).

    They are NaN where a plant's programme can't be solved. `slopes` are the chosen ones, and only save time.
    """
    rules = plant_planes.rules
    ends = np.full((len(plants), len(ratios.numerators), len(ratios.denominators), 2), np.nan)
    ends[:, :, [denominator is None for denominator in ratios.denominators]] = np.inf
    wanted = {
        (pollutant, lever): [_Ratio(numerator, under, sign) for sign in (1.0, -1.0)[: 1 + int(rules.lower[under] < 0)]]
        for lever, under in enumerate(ratios.denominators)
        if under is not None
        for pollutant, numerator in enumerate(ratios.numerators)
    }
    proved = _proved_spans(plant_planes, plants, [ratio for signed in wanted.values() for ratio in signed])
    programmes = cache(lambda: _CharnesCooper(len(rules.parts), len(rules)))
    for at, plant in enumerate(plants.tolist()):
        is_loaded = False
        with suppress(SolveError):
            for (pollutant, lever), signed in wanted.items():
                for ratio in (ratio for ratio in signed if (plant, ratio) not in proved):
                    if not is_loaded:
                        programmes().load(plant_planes.cone(plant, HELD_SLACK), slopes[plant])
                        is_loaded = True
                    proved[plant, ratio] = programmes().span(*ratio)
                spans = [span for ratio in signed if (span := proved[plant, ratio])]
                if signed[0].denominator in ratios.unsigned:
                    spans = [(max(low, -high, 0.0), max(-low, high)) for low, high in spans]
                lows, highs = zip(*spans or [(np.inf, np.inf)], strict=True)
                ends[at, pollutant, lever] = min(lows), max(highs)
    return ends


def _proved_spans(plant_planes: PlantPlanes, plants: Positions, ratios: list[_Ratio]) -> dict[tuple[int, _Ratio], Span]:
    """Those that a batch of the same programmes can prove."""
    rules, proved = plant_planes.rules, dict[tuple[int, _Ratio], Span]()
    if (pairs := len(rules) * len(rules.parts)) > _MOST_PAIRS_IN_A_BATCH or not ratios:
        return proved
    asked = list(product(ratios, (-1.0, 1.0)))
    step = max(_ROWS_A_BATCH // (pairs * len(asked)), 1)
    for some in (plants[start : start + step] for start in range(0, len(plants), step)):
        cone = plant_planes.cone(some, HELD_SLACK)
        rows = np.concatenate([*cone, -cone.equalities], axis=1)
        size = rows.shape[2]
        first = size - 1 - rules.width
        costs, lower, upper = (np.full((len(asked), size), value) for value in (0.0, -np.inf, np.inf))
        lower[:, first:-1], lower[:, -1], upper[:, -1] = np.where(rules.lower >= 0, 0, -np.inf), 0, 1 / ZERO_SLOPE
        for at, ((numerator, denominator, sign), side) in enumerate(asked):
            costs[at, first + numerator] = -side * sign
            lower[at, first + denominator] = upper[at, first + denominator] = sign
        of_each = (np.tile(array, (len(some), 1)) for array in (costs, lower, upper))
        programmes = batch.Batch(rows.repeat(len(asked), axis=0), *of_each)
        found = programmes.minimise(programmes.least)
        statuses, z = programmes.statuses(found).reshape(-1, 2).tolist(), found.x.reshape(-1, 2, size).tolist()
        for (plant, ratio), (of_low, of_high), (at_low, at_high) in zip(
            product(some.tolist(), ratios), statuses, z, strict=True
        ):
            if batch.INFEASIBLE in (of_low, of_high) and not {batch.OPTIMAL, batch.UNBOUNDED} & {of_low, of_high}:
                proved[plant, ratio] = None
            elif {of_low, of_high} <= {batch.OPTIMAL, batch.UNBOUNDED}:
                column = first + ratio.numerator
                low = _end(_STATUSES[of_low], ratio.sign * at_low[column], at_low[-1], -1.0)
                proved[plant, ratio] = _span(
                    low, _end(_STATUSES[of_high], ratio.sign * at_high[column], at_high[-1], 1.0)
                )
    return proved


def _end(status: Status, ratio: float, t: float, side: float) -> float | None:
    """The low end, where `side` is −1, or the high one, from how its programme ended."""
    if status != "optimal":
        return None if status == "infeasible" else side * np.inf
    if abs(ratio) < max(ZERO_SLOPE * t, SIMPLEX_FEASIBILITY):  # t is 0 where planes steepen without end
        ratio = 0.0
    denominator_vanishes = t * ZERO_SLOPE > 1 - DENOMINATOR_AT_BOUND
    opens = ratio >= 0 if side > 0 else ratio < 0
    return side * np.inf if denominator_vanishes and opens else float(ratio)


def _span(low: float | None, high: float | None) -> Span:
    if low is None:
        return None
    # Feasible for one end and not the other, the denominator is on the edge of counting as zero.
    return (low, np.inf) if high is None else (min(low, high), max(low, high))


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

    def span(self, numerator: int, denominator: int, sign: float) -> Span:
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
        return _span(low, high)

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
        return _end(status, sign * z[numerator], z[-1], side)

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
