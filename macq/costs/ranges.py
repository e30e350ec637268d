"""Finds what else fits a plant as well as the plane that was chosen for it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.costs.rates import Fitted
from macq.execution.cache import Task, digest, run_cached
from macq.execution.runner import Runner
from macq.frontier.form import Form, Frontier
from macq.frontier.layout import Ratios

_PLANTS_A_TASK = 600
_SECONDS_A_PLANT = 0.001


@dataclass(frozen=True, eq=False)
class Alternatives:
    """For a model's plants, on their nearest frontiers.

    `ends` are the identified ranges of ratios of slopes: (levels, plants, pollutants, levers, low and
    high). `blurred_slopes` are those that a less exact solver might have chosen: (levels, plants, slopes).
    """

    ends: Floats
    blurred_slopes: Floats


def find_alternatives(wanted: Sequence[tuple[Fitted, Mask]], runner: Runner | None) -> list[Alternatives]:
    """For each model, at the plants that its mask picks. Nothing is refitted."""
    found, tasks, places = [], {}, defaultdict(list)
    for fitted, plants in wanted:
        model = fitted.model
        ends = np.zeros((*fitted.nearest.shape, len(model.plants.emissions), len(model.ratios.denominators), 2))
        found.append(Alternatives(ends, fitted.slopes.copy()))
        for position, frontier in enumerate(fitted.frontiers):
            at, level = divmod(position, len(fitted.levels))
            fleet = model.fleets[at]
            users = np.flatnonzero((fitted.nearest[level] & plants)[fleet.rows] & ~frontier.unsolved)
            for some in np.split(users, range(_PLANTS_A_TASK, len(users), _PLANTS_A_TASK)) if len(users) else ():
                arguments = fleet.form, frontier, some, model.ratios
                tasks[key := digest(arguments)] = Task(arguments, _SECONDS_A_PLANT * len(some))
                places[key].append((found[-1], (level, fleet.rows[some])))
    for key, (its_ends, slopes) in run_cached(runner, _alternatives, tasks):
        for alternatives, place in places[key]:
            alternatives.ends[place] = (np.inf, -np.inf) if its_ends is None else its_ends  # none beside the chosen
            alternatives.blurred_slopes[place] = slopes
    return found


def _alternatives(form: Form, frontier: Frontier, plants: Positions, ratios: Ratios) -> tuple[Floats | None, Floats]:
    return form.ratio_ends(frontier, plants, ratios), form.blurred_slopes(frontier, plants)
