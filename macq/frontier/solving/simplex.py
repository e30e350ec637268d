"""A small linear programme that is solved many times over, by HiGHS.

HiGHS keeps its basis from one solve to the next, so that most take a pivot or two. Its answer is a vertex, so it
stays exact and finite where the equally good answers run off to infinity, and an interior-point solver follows them.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import numpy as np

from macq.arrays import Floats
from macq.errors import SolveError, Try
from macq.frontier import tolerances

SIMPLEX = "highs"
Status = Literal["optimal", "infeasible", "unbounded"]

_STATUSES: dict[str, Status] = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}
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
    "primal_feasibility_tolerance": tolerances.SIMPLEX_FEASIBILITY,
    "dual_feasibility_tolerance": tolerances.SIMPLEX_OPTIMALITY,
    "small_matrix_value": tolerances.SIMPLEX_LEAST_COEFFICIENT,
}


class Simplex:
    """Minimises costs · x within bounds on x and on rows @ x. `step` names it in the record of a failure."""

    def __init__(self, step: str) -> None:
        import highspy  # slow to load, and a grid's fit does without it

        self._step, self._highs = step, highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._use(*_ATTEMPTS[0])

    def start(self, lower: Floats, upper: Floats) -> None:
        """A new programme, with these bounds and no rows."""
        self._highs.clearModel()
        self._highs.addVars(len(lower), lower, upper)
        self._columns, self._lower, self._upper = np.arange(len(lower), dtype=np.int32), lower, upper

    def add_rows(self, rows: Floats, least: Floats | float, most: Floats | float = np.inf) -> None:
        count, width = rows.shape
        starts, columns = np.arange(count, dtype=np.int32) * width, np.tile(self._columns, count)
        self._highs.addRows(
            count, np.full(count, least), np.full(count, most), rows.size, starts, columns, rows.ravel()
        )

    def change_row(self, at: int, row: Floats) -> None:
        for column, value in enumerate(row):
            self._highs.changeCoeff(at, column, value)

    @contextmanager
    def fixing(self, column: int, value: float) -> Iterator[None]:
        self._highs.changeColBounds(column, value, value)
        try:
            yield
        finally:
            self._highs.changeColBounds(column, self._lower[column], self._upper[column])

    def minimise(self, costs: Floats) -> Status:
        self._highs.changeColsCost(len(costs), self._columns, costs)
        tries: list[Try] = []
        try:
            for attempt in _ATTEMPTS:
                if tries:
                    self._highs.clearSolver()
                    self._use(*attempt)
                self._highs.run()
                status = self._highs.getModelStatus().name
                if status in _STATUSES and not (status == "kUnbounded" and self._ray_is_level(costs)):
                    return _STATUSES[status]
                if status == "kUnboundedOrInfeasible" and costs.any():
                    return "unbounded" if self.minimise(0 * costs) == "optimal" else "infeasible"
                tries.append(Try(self._step, SIMPLEX, status, self._highs.getInfo().max_primal_infeasibility))
        finally:
            if tries:
                self._use(*_ATTEMPTS[0])
        raise SolveError("a plant's linear programme did not solve", tries=tries)

    @property
    def x(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    @property
    def ray(self) -> Floats | None:
        """A direction in which an unbounded programme's cost falls for ever, if the solver has one."""
        _, is_known, ray = self._highs.getPrimalRay()
        return np.array(ray) / np.abs(ray).max() if is_known else None

    @property
    def row_multipliers(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual)

    def _ray_is_level(self, costs: Floats) -> bool:
        """Where ever steeper planes are equally good, rounding can pass for a fall in cost along them."""
        return (ray := self.ray) is not None and bool(costs @ ray > -tolerances.PROVED_COSTS)

    def _use(self, method: str, strategy: int, presolve: str) -> None:
        self._highs.setOptionValue("solver", method)
        self._highs.setOptionValue("simplex_strategy", strategy)
        self._highs.setOptionValue("presolve", presolve)
