"""The least and greatest ratio of two slopes over all the planes that fit a plant equally well."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sparse

from macq.arrays import Floats, Positions
from macq.errors import SolveError
from macq.frontier.fitting import SLACK, Frontier
from macq.frontier.plant_planes import PlantPlanes
from macq.frontier.technologies import Technology

# A slope below this in size counts as zero.
ZERO_SLOPE = 1e-4
# HiGHS now and then can't prove that a programme is infeasible. Dual simplex (1) from the last basis, then
# afresh, then primal simplex (4), then each after presolving.
_ATTEMPTS = ((1, "off"), (1, "off"), (4, "off"), (1, "on"), (4, "on"))


def ratio_ends(technology: Technology, frontier: Frontier, plants: Positions) -> Floats:
    """The ends of ω/γ for each output, then of |ω/η| for each fuel: (plants, pollutants, levers, 2)."""
    columns = np.arange(technology.width)
    outputs, fuels = columns[technology.output], columns[technology.fuel]
    ends = np.empty((len(plants), len(columns[technology.emissions]), len(outputs) + len(fuels), 2))
    plant_planes = PlantPlanes(technology, frontier.residuals, envelops=frontier.envelops)
    ratios = _Ratios(technology.width)
    for at, plant in enumerate(plants):
        ratios.load(*plant_planes.cone(plant, SLACK))
        for lever, denominator in enumerate((*outputs, *fuels)):
            signs = (1.0,) if technology.lower[denominator] >= 0 else (1.0, -1.0)
            for pollutant, numerator in enumerate(columns[technology.emissions]):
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
        options = {"output_flag": False, "threads": 1}
        tolerances = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-9}
        for name, value in (options | tolerances | {"small_matrix_value": 1e-12}).items():
            self._solver.setOptionValue(name, value)

    def load(self, rows: Floats, equalities: int) -> None:
        """rows @ (…, z, t) ≥ 0, the last `equalities` of them with equality."""
        count, self._size = rows.shape
        matrix = sparse.csc_matrix(rows)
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
        denominator_vanishes = t * ZERO_SLOPE > 1 - 1e-6
        opens = ratio >= 0 if side > 0 else ratio < 0
        return side * np.inf if denominator_vanishes and opens else float(ratio)

    def _run(self) -> str:
        for strategy, presolve in _ATTEMPTS:
            self._solver.setOptionValue("simplex_strategy", strategy)
            self._solver.setOptionValue("presolve", presolve)
            self._solver.run()
            status: str = self._solver.getModelStatus().name
            if status in ("kOptimal", "kInfeasible", "kUnbounded"):
                return status
            self._solver.clearSolver()
        raise SolveError("An identified range could not be found: its linear programme did not solve.")
