"""One model along the path of directions from more output to less emissions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import gcd
from typing import NamedTuple

import numpy as np

from macq.arguments import whole_number
from macq.arrays import Floats
from macq.costs.estimation import estimate_all, expected_seconds
from macq.costs.findings import fleets_of
from macq.costs.model import idle_weights
from macq.costs.parts import only_priced
from macq.costs.result import Result
from macq.costs.summaries import percentile
from macq.execution.local import POOL
from macq.execution.runner import Runner, in_stages
from macq.technologies.entry import WEIGHTS
from macq.wording import count, in_a_list, money

MOST_STEPS = 64
# A path has the most of these steps that fit in so many seconds of one core, and else the fewest.
_STEPS, _BUDGET = (20, 10, 4), 90
# On the large real fleets, a stop takes about this many times the guess for the usual direction.
_SLOWER = 1.5


class Stop(NamedTuple):
    """`share` is the weight on emissions, of that on emissions and output together. With an `error`, `mac` is NaN."""

    share: float
    direction: tuple[float, ...]
    mac: Floats
    error: str = ""


def own_weights(result: Result) -> tuple[float, float]:
    """The result's weight on fuel and its share for emissions, in the path's terms. Groups' directions are averaged."""
    directions = [part.model.direction for part in result.shown_parts if part.model]
    entries = ([entry for direction in directions for entry in getattr(direction, weight)] for weight in WEIGHTS)
    fuel, emissions, output = (np.mean(each or 0) for each in entries)
    if not emissions + output:
        return 0.0, 0.5
    is_idle = "fuels" in idle_weights(result.all_plants, result.settings.entry)
    return 0.0 if is_idle else round(float(fuel / (emissions + output)), 2), float(emissions / (emissions + output))


def path_through(result: Result, steps: int | None = None) -> list[tuple[float, ...]]:
    """Directions with the result's own weight on fuel, from coarse to fine. A large fleet gets fewer steps."""
    if steps is None:
        seconds = seconds_a_stop(result)
        steps = next((steps for steps in _STEPS if steps * seconds <= _BUDGET), _STEPS[-1])
    steps = whole_number("steps", steps, "number of steps", least=2, most=MOST_STEPS)
    needed, fuel = result.settings.entry.needed_weights, (own_weights(result)[0],) if result.data.fuels else ()
    first, last = int("emissions" in needed), steps - int("outputs" in needed)
    order = sorted(range(first, last + 1), key=lambda step: (step not in (first, last), -gcd(step, steps)))
    return [(*fuel, round(step / steps, 12), round(1 - step / steps, 12)) for step in order]


def seconds_a_stop(result: Result) -> float:
    """A rough guess, on one core."""
    return _SLOWER * expected_seconds(result.all_plants, result.settings)


def describe_path(result: Result, stops: Sequence[Stop]) -> str:
    """How far the median moves along it."""
    spans = []
    for fuel, members in fleets_of(result).items():
        medians = np.array([percentile(stop.mac[members], 50) for stop in stops])
        low, high = (money(percentile(medians, end), result.data.currency) for end in (0, 100))
        spans.append((low if low == high else f"{low} to {high}") + (fuel and f" for {fuel}"))
    held = f" that give fuel a weight of {weight:g}" if (weight := own_weights(result)[0]) else ""
    return f"Over {count(len(stops), 'direction')}{held}, the median is {in_a_list(spans)}."


def fit_path(
    result: Result,
    path: Sequence[tuple[float, ...]],
    runner: Runner | None = None,
    tell: Callable[[Stop], None] = lambda _: None,
) -> list[Stop]:
    """An exact estimate in each direction, with the result's other settings. `tell` gets each as it ends."""
    plants, settings = only_priced(result.all_plants, result.settings)
    # A stop for each core at a time. A small fleet's then goes to one worker whole, which saves a fifth of the time.
    rounds = [path[start : start + POOL.cores] for start in range(0, len(path), POOL.cores)]
    stops = []
    for directions, stage in zip(rounds, in_stages(runner, list(map(len, rounds))), strict=True):
        requests = [(plants, replace(settings, direction=each, physical_direction=False)) for each in directions]
        for direction, outcome in zip(directions, estimate_all(requests, stage), strict=True):
            if isinstance(outcome, Result):
                stops.append(Stop(direction[-2], direction, outcome.costs.mac))
            else:
                stops.append(Stop(direction[-2], direction, np.full(len(result.data), np.nan), outcome.cause))
            tell(stops[-1])
    return sorted(stops, key=lambda stop: stop.share)
