"""Finds the identified ranges of a result's rates."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from macq.arrays import Floats, Positions
from macq.costs.result import Result
from macq.execution.runner import Runner, run_tasks
from macq.frontier.form import Form, Frontier
from macq.frontier.layout import LeverSlopes


def with_ranges(result: Result, *, runner: Runner | None = None) -> Result:
    """The same result with `mrt_low`, `mrt_high`, `mp_low`, `mp_high`, `mac_low` and `mac_high`. No refit."""
    if result.ends is not None:
        return result
    fitted, plants = result.fitted, result.data
    tasks, places = [], []
    for position, frontier in enumerate(fitted.frontiers):
        at, level = divmod(position, len(fitted.levels))
        fleet = fitted.model.fleets[at]
        users = np.flatnonzero(fitted.nearest[level, fleet.rows])
        tasks.append((fleet.form, frontier, users, fitted.model.technology.levers))
        places.append((level, fleet.rows[users]))
    ends = np.zeros((*fitted.nearest.shape, len(plants.emissions), len(plants.outputs) + len(plants.fuels), 2))
    for position, found in run_tasks(runner, _ratio_ends, tasks, seconds=0.01 * len(plants)):
        ends[places[position]] = (np.inf, -np.inf) if found is None else found  # none beside the chosen plane
    return replace(result, ends=ends)


def _ratio_ends(form: Form, frontier: Frontier, plants: Positions, levers: LeverSlopes) -> Floats | None:
    return form.ratio_ends(frontier, plants, levers)
