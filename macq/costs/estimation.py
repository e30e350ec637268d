"""From plants and settings to results, one or many at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any
from uuid import uuid4

from macq.costs import fits
from macq.costs.fits import Fit, run_fit
from macq.costs.model import Model, build_model
from macq.costs.ranges import with_ranges
from macq.costs.rates import Fitted
from macq.costs.result import Result
from macq.costs.settings import DEFAULT_QUANTILES, EstimatorKey, Settings, TechnologyKey
from macq.costs.units import check_pricing
from macq.data.plants import Plants
from macq.errors import InputError, MacqError, SolveError
from macq.execution.runner import Runner, run_tasks
from macq.frontier.fitting import Frontier

SUGGESTED_SMOOTHING = 5e-7
_LONG_SECONDS = 60


def estimate(
    plants: Plants,
    technology: TechnologyKey = "bp",
    estimator: EstimatorKey = "expectile",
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

    technology  "bp" by-production, "jd" joint, "wgd" weak G- or "fd" free disposability.
    estimator   "expectile", "quantile" or "full".
    quantiles   the frontiers' levels τ, each in (0, 1), or "coarse" or "fine"; seven by default.
    direction   (gx, gb, gy) for fuel, emissions and output, or "median", "equal", "output" or "emissions".
                By default the median rule, and "equal" for "wgd".
    solver      "piqp" (the default), "clarabel" or "scs"; the others stand in where it fails.
    smoothing   λ, a penalty on steep planes. It changes the estimate.
    ranges      also find how far the data pin each rate and cost down.
    runner      where the fits run, and who hears of their progress.
    more        per, pollutant, years, physical_direction, emission_factor, recuperation,
                nonnegative_emissions and floor_output_slope: see docs/library.md.

    Raises InputError for data or settings that can't be used, and SolveError if no solver passes the checks.
    """
    given: dict[str, Any] = {"quantiles": DEFAULT_QUANTILES if quantiles is None else quantiles}
    given |= {"direction": direction, **more}
    settings = Settings(technology=technology, estimator=estimator, solver=solver, smoothing=smoothing, **given)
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
    planned: dict[int, tuple[Model, list[bytes]]] = {}
    known: dict[bytes, Frontier] = {}
    wanted: dict[bytes, Fit] = {}
    waiting: dict[bytes, list[int]] = defaultdict(list)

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
        keys = [fit.key for fit in its_fits]
        planned[position] = model, keys
        for key, fit in zip(keys, its_fits, strict=True):
            if cache and (frontier := cache.get(key)):
                known[key] = frontier
            elif key not in known:
                wanted[key] = fit
                waiting[key].append(position)
        if all(key in known for key in keys):
            yield position, finish(position)

    order = list(wanted)
    seconds = sum(fit.seconds for fit in wanted.values())
    with closing(run_tasks(runner, run_fit, [(wanted[key],) for key in order], seconds=seconds)) as ended:
        for task, outcome in ended:
            key = order[task]
            if isinstance(outcome, Frontier):
                known[key] = outcome
                if cache:
                    cache.put(key, outcome)
            for position in waiting[key]:
                if position in planned and isinstance(outcome, SolveError):
                    del planned[position]
                    yield position, _explained(outcome, wanted[key])
                elif position in planned and all(key in known for key in planned[position][1]):
                    yield position, finish(position)


def long_run_notice(plants: Plants, settings: Settings) -> str | None:
    """What to tell a user before a fit that will take minutes."""
    _, its_fits = _plan(plants, settings)
    seconds = sum(fit.seconds for fit in its_fits)
    if seconds < _LONG_SECONDS:
        return None
    return (
        f"This fit is large: expect very roughly {seconds / 60:,.0f} minutes of work, shared between the cores, "
        "though some settings take ten times that. "
        "Fewer quantiles take less time, and the full frontier takes seconds. Smoothing seldom makes it faster. "
        "If a frontier can't be fitted exactly, macq stops and says so; it never changes the model unasked."
    )


def _plan(plants: Plants, settings: Settings) -> tuple[Model, list[Fit]]:
    if not isinstance(plants, Plants):
        raise InputError(f"Expected plants from macq.read_plants; got a {type(plants).__name__}.")
    check_pricing(plants, settings)
    model = build_model(plants, settings)
    smoothing = 0.0 if settings.estimator == "full" else settings.smoothing
    return model, [
        Fit(fleet.technology, settings.estimator, tau, settings.solver, smoothing, ticket)
        for fleet, ticket in [(fleet, uuid4()) for fleet in model.fleets]
        for tau in settings.levels
    ]


def _explained(error: SolveError, fit: Fit) -> SolveError:
    if fit.tau is None:
        return SolveError(f"The full frontier could not be fitted: {error}. Try a less extreme direction.")
    remedy = f"smoothing of {SUGGESTED_SMOOTHING:g}, which changes the estimate a little"
    if fit.smoothing:
        remedy = f"no smoothing, or more, such as {10 * fit.smoothing:g}"
    return SolveError(
        f"The frontier at τ = {fit.tau:g} could not be fitted exactly: {error}. Try {remedy}, "
        "or a less extreme direction."
    )
