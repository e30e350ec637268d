"""The least and greatest ratio of two slopes over all the planes that fit a plant equally well."""

from __future__ import annotations

import numpy as np
import scipy

from macq.arrays import Floats, Positions
from macq.errors import SolveError, Try
from macq.frontier import tolerances
from macq.frontier.layout import LeverSlopes
from macq.frontier.problem.plant import PlantPlanes
from macq.frontier.tolerances import HELD_SLACK, ZERO_SLOPE

# HiGHS now and then can't prove that a programme is infeasible. Dual simplex (1) from the last basis, then afresh,
# then primal simplex (4), then each after presolving, and last its interior-point method.
_ATTEMPTS = (
    *(("simplex", strategy, "off") for strategy in (1, 1, 4)),
    *(("simplex", strategy, "on") for strategy in (1, 4)),
    *(("ipm", 1, presolve) for presolve in ("on", "off")),
)
# "threads" is left alone: it holds for the whole process, and HiGHS refuses to run once another value has been used.
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": tolerances.RANGE_FEASIBILITY,
    "dual_feasibility_tolerance": tolerances.RANGE_OPTIMALITY,
    "small_matrix_value": tolerances.RANGE_LEAST_COEFFICIENT,
}


def ratio_ends(plant_planes: PlantPlanes, plants: Positions, levers: LeverSlopes) -> Floats:
    """The ends of ω/γ for each output, then of |ω/η| for each fuel: (plants, pollutants, levers, 2)."""
    rules = plant_planes.rules
    pollutants, outputs, fuels = (np.arange(rules.width)[rules.layout[slope]] for slope in levers)
    ends = np.empty((len(plants), len(pollutants), len(outputs) + len(fuels), 2))
    ratios = _Ratios(rules.width)
    for at, plant in enumerate(plants):
        ratios.load(*plant_planes.cone(plant, HELD_SLACK))
        for lever, denominator in enumerate((*outputs, *fuels)):
            signs = (1.0,) if rules.lower[denominator] >= 0 else (1.0, -1.0)
            for pollutant, numerator in enumerate(pollutants):
                spans = [span for sign in signs if (span := ratios.span(numerator, denominator, sign))]
                if denominator in fuels:
                    spans = [(max(low, -high, 0.0), max(-low, high)) for low, high in spans]
                lows, highs = zip(*spans or [(np.inf, np.inf)], strict=True)
                ends[at, pollutant, lever] = min(lows), max(highs)
    return ends


class _Ratios:
    """Charnes–Cooper programmes on one plant's planes.

    With z = t·slopes and t = 1/|denominator|, a ratio is linear in z. HiGHS keeps its basis from one
    programme to the next, so that most take a pivot or two.
    """

    def __init__(self, width: int) -> None:
        import highspy  # only ranges need it

        self._highspy = highspy
        self._width = width
        self._solver = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._solver.setOptionValue(name, value)

    def load(self, rows: Floats, equalities: int) -> None:
        """rows @ (…, z, t) ≥ 0, the last `equalities` of them with equality."""
        count, self._size = rows.shape
        matrix = scipy.sparse.csc_matrix(rows)
        lp = self._highspy.HighsLp()
        lp.num_row_, lp.num_col_ = count, self._size
        lp.col_cost_ = np.zeros(self._size)
        lp.col_lower_ = np.append(np.full(self._size - 1, -np.inf), 0.0)
        lp.col_upper_ = np.append(np.full(self._size - 1, np.inf), 1 / ZERO_SLOPE)
        lp.row_lower_ = np.zeros(count)
        lp.row_upper_ = np.where(np.arange(count) < count - equalities, np.inf, 0.0)
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = (
            matrix.indptr,
            matrix.indices,
            matrix.data,
        )
        self._solver.passModel(lp)

    def span(self, numerator: int, denominator: int, sign: float) -> tuple[float, float] | None:
        """The ratio's ends over the planes whose denominator has this sign; None if none has."""
        first_slope = self._size - 1 - self._width
        self._solver.changeColBounds(first_slope + denominator, sign, sign)
        low = self._end(first_slope + numerator, sign, -1.0)
        high = None if low is None else self._end(first_slope + numerator, sign, 1.0)
        self._solver.changeColBounds(first_slope + denominator, -np.inf, np.inf)
        if low is None:
            return None
        # Feasible for one end and not the other, the denominator is on the edge of counting as zero.
        return (low, np.inf) if high is None else (min(low, high), max(low, high))

    def _end(self, numerator: int, sign: float, side: float) -> float | None:
        costs = np.zeros(self._size)
        costs[numerator] = -side * sign
        self._solver.changeColsCost(self._size, np.arange(self._size, dtype=np.int32), costs)
        status = self._run()
        if status != "kOptimal":
            return None if status == "kInfeasible" else side * np.inf
        z = self._solver.getSolution().col_value
        ratio, t = sign * z[numerator], z[-1]
        if abs(ratio) < ZERO_SLOPE * t:
            ratio = 0.0
        denominator_vanishes = t * ZERO_SLOPE > 1 - tolerances.DENOMINATOR_AT_BOUND
        opens = ratio >= 0 if side > 0 else ratio < 0
        return side * np.inf if denominator_vanishes and opens else float(ratio)

    def _run(self) -> str:
        tries = []
        for method, strategy, presolve in _ATTEMPTS:
            self._solver.setOptionValue("solver", method)
            self._solver.setOptionValue("simplex_strategy", strategy)
            self._solver.setOptionValue("presolve", presolve)
            self._solver.run()
            status: str = self._solver.getModelStatus().name
            if status in ("kOptimal", "kInfeasible", "kUnbounded"):
                return status
            tries.append(Try("range", "highs", status, self._solver.getInfo().max_primal_infeasibility))
            self._solver.clearSolver()
        raise SolveError("An identified range could not be found: its linear programme did not solve.", tries=tries)
