"""From plants and settings to results, one or many at a time."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any
from uuid import UUID, uuid4

from macq.arguments import instance, true_or_false
from macq.costs import fits
from macq.costs.fits import Fit, run_fit
from macq.costs.model import Model, build_model
from macq.costs.ranges import with_ranges
from macq.costs.rates import Fitted
from macq.costs.result import Result
from macq.costs.settings import DEFAULT_QUANTILES, Settings
from macq.costs.units import check_pricing
from macq.data.plants import Plants
from macq.errors import InputError, MacqError, SolveError, memory_explained
from macq.execution.runner import Runner, run_tasks
from macq.frontier.form import Estimator, Frontier, Objective
from macq.technologies import DEFAULT_TECHNOLOGY

SUGGESTED_SMOOTHING = 5e-7
_LONG_SECONDS = 60
_log = logging.getLogger("macq.solver")


@memory_explained()
def estimate(
    plants: Plants,
    technology: str = DEFAULT_TECHNOLOGY,
    estimator: Estimator = "expectile",
    quantiles: Sequence[float] | str | None = None,
    direction: Sequence[float] | str | None = None,
    solver: str | None = None,
    smoothing: float = 0.0,
    *,
    ranges: bool = False,
    runner: Runner | None = None,
    **more: Any,
) -> Result:
    """Each plant's marginal abatement cost.

    technology  a key of the table in docs/method.md, such as "bp" for by-production or "jd" for joint disposability.
    estimator   "expectile", "quantile" or "full".
    quantiles   the frontiers' levels τ, each in (0, 1), or "coarse" or "fine"; seven by default.
    direction   (gx, gb, gy) for fuel, emissions and output, or "median", "equal", "output" or "emissions".
                By default the technology's own, which for most is the median rule.
    solver      "piqp" (the default), "clarabel" or "scs"; the others stand in where it fails.
    smoothing   λ, a penalty on steep planes. It changes the estimate.
    ranges      also find how far the data pin each rate and cost down.
    runner      where the fits run, and who hears of their progress.
    more        the other options in docs/library.md, such as per, pollutant and years.

    Raises InputError for data or settings that can't be used, and SolveError if no solver passes the checks.
    """
    given: dict[str, Any] = {"quantiles": DEFAULT_QUANTILES if quantiles is None else quantiles}
    given |= {"technology": technology, "estimator": estimator, "direction": direction}
    settings = Settings.of(given | {"solver": solver, "smoothing": smoothing} | more)
    ranges = ranges is not None and true_or_false("ranges", ranges)
    result = estimate_with(plants, settings, runner)
    return with_ranges(result, runner=runner) if ranges else result


def estimate_with(plants: Plants, settings: Settings, runner: Runner | None = None) -> Result:
    for _, outcome in estimate_each([(plants, settings)], runner):
        if isinstance(outcome, MacqError):
            raise outcome
    assert isinstance(outcome, Result)
    return outcome


def estimate_all(requests: Sequence[tuple[Plants, Settings]], runner: Runner | None) -> list[Result | MacqError]:
    outcomes = dict(estimate_each(requests, runner))
    return [outcomes[position] for position in range(len(requests))]


def estimate_each(
    requests: Sequence[tuple[Plants, Settings]], runner: Runner | None
) -> Iterator[tuple[int, Result | MacqError]]:
    """Each request's position and its result, or why it has none, as they become known.

    Every frontier is a task of its own, and one that several requests share is fitted once.
    """
    cache = fits.shared_cache
    planned: dict[int, tuple[Model, list[str]]] = {}
    known: dict[str, Frontier] = {}
    wanted: dict[str, tuple[Fit, UUID]] = {}
    waiting: dict[str, list[int]] = defaultdict(list)

    def finish(position: int) -> Result:
        model, keys = planned.pop(position)
        settings = requests[position][1]
        return Result(Fitted.of(model, [known[key] for key in keys]), settings)

    for position, (plants, settings) in enumerate(requests):
        try:
            model, its_fits = _plan(plants, settings)
        except InputError as error:
            yield position, error
            continue
        keys = [fit.key for fit, _ in its_fits]
        planned[position] = model, keys
        for key, task in zip(keys, its_fits, strict=True):
            if cache and (frontier := cache.get(key)):
                known[key] = frontier
            elif key not in known:
                wanted[key] = task
                waiting[key].append(position)
        if all(key in known for key in keys):
            yield position, finish(position)

    order = list(wanted)
    seconds = sum(fit.seconds for fit, _ in wanted.values())
    with closing(run_tasks(runner, run_fit, list(wanted.values()), seconds=seconds)) as ended:
        for at, outcome in ended:
            key = order[at]
            objective = wanted[key][0].objective
            for each in outcome.tries:  # here, since a worker's log reaches nobody
                _log.debug("%s frontier, τ = %s, %s", objective.estimator, objective.tau, each)
            if isinstance(outcome, Frontier):
                known[key] = outcome
                if cache:
                    cache.put(key, outcome)
            for position in waiting[key]:
                if position in planned and isinstance(outcome, SolveError):
                    del planned[position]
                    yield position, _explained(outcome, objective)
                elif position in planned and all(key in known for key in planned[position][1]):
                    yield position, finish(position)


def long_run_notice(plants: Plants, settings: Settings) -> str | None:
    """What to tell a user before a fit that will take minutes."""
    _, its_fits = _plan(plants, settings)
    seconds = sum(fit.seconds for fit, _ in its_fits)
    if seconds < _LONG_SECONDS:
        return None
    return (
        f"This fit is large: expect very roughly {seconds / 60:,.0f} minutes of work, shared between the cores, "
        "though some settings take ten times that. "
        "Fewer quantiles take less time, and the full frontier takes seconds. Smoothing seldom makes it faster. "
        "If a frontier can't be fitted exactly, macq stops and says so; it never changes the model unasked."
    )


def check_plants(given: object) -> None:
    instance("plants", given, Plants, "plants from macq.read_plants")


def _plan(plants: Plants, settings: Settings) -> tuple[Model, list[tuple[Fit, UUID]]]:
    """The model, and the arguments of `run_fit` for each of its frontiers."""
    check_plants(plants)
    check_pricing(plants, settings)
    model = build_model(plants, settings)
    smoothing = 0.0 if settings.estimator == "full" else settings.smoothing
    objectives = [Objective(settings.estimator, tau, smoothing) for tau in settings.levels]
    grids = [(fleet.form, uuid4()) for fleet in model.fleets]
    return model, [(Fit(form, objective, settings.solver), grid) for form, grid in grids for objective in objectives]


def _explained(error: SolveError, objective: Objective) -> SolveError:
    if objective.tau is None:
        cause = f"The full frontier could not be fitted: {error.cause}. Try a less extreme direction."
        return SolveError(cause, mend="direction", tries=error.tries)
    remedy = f"smoothing of {SUGGESTED_SMOOTHING:g}, which changes the estimate a little"
    if objective.smoothing:
        remedy = f"no smoothing, or more, such as {10 * objective.smoothing:g}"
    return SolveError(
        f"The frontier at τ = {objective.tau:g} could not be fitted exactly: {error.cause}. Try {remedy}, "
        "or a less extreme direction.",
        mend=["smoothing", "direction"],
        tries=error.tries,
    )
