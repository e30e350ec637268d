"""A frontier as a task for the runner."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from macq.errors import SolveError
from macq.execution.cache import digest
from macq.frontier.form import Form, Frontier, Objective


@dataclass(frozen=True, eq=False)
class Fit:
    """Everything that a frontier depends on, and no more. Prices, units and names are not here, so they never refit."""

    form: Form
    objective: Objective
    solver: str | None

    @property
    def key(self) -> str:
        return digest(self)

    @property
    def seconds(self) -> float:
        return self.form.seconds(self.objective, self.solver)


# This process's, for the last grid that it worked on.
_warm_starts: dict[UUID, dict[Any, Any]] = {}


def run_fit(fit: Fit, grid: UUID) -> Frontier | SolveError:
    """One fleet's fits in one estimate share a `grid`. A failure is a value, so that a study can count it and go on."""
    if grid not in _warm_starts:
        _warm_starts.clear()
    try:
        return fit.form.fit(fit.objective, fit.solver, _warm_starts.setdefault(grid, {}))
    except SolveError as error:
        return error
