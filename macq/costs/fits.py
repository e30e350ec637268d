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


# What this process scouted for the last grid that it worked on.
_scouted: dict[UUID, Any] = {}


def run_fit(fit: Fit, grid: UUID) -> Frontier | SolveError:
    """One fleet's fits in one estimate share a `grid`. A failure is a value, so that a study can count it and go on."""
    try:
        scouted = _scouted.get(grid)
        if scouted is None and fit.objective.tau is not None:
            scouted = fit.form.scout(fit.objective.smoothing)
            _scouted.clear()
            _scouted[grid] = scouted
        return fit.form.fit(fit.objective, fit.solver, scouted)
    except SolveError as error:
        return error
