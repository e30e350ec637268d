"""One replication: draw a fleet, fit it, and measure the fits against the truth."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from macq.arrays import Floats
from macq.costs.model import Model, build_model, refusals
from macq.costs.rates import Fitted
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.costs.summaries import percentile, rank_correlation
from macq.errors import MacqError, SolveError
from macq.frontier import stoned
from macq.frontier.form import Frontier, Objective
from macq.frontier.tolerances import OUTPUT_SLOPE_FLOOR
from macq.studies.simulation.design import Design
from macq.studies.simulation.fleets import (
    WITH_KNOWN_COSTS,
    best_output,
    draw_fleet,
    efficiency_expectile,
    efficiency_quantile,
)

Score = dict[str, Any]


def score_replication(cell: Design, replication: int) -> list[Score]:
    """A score for each of a cell's models, or the `error` that stopped it."""
    return [score for score, _ in scored_points(cell, replication)]


def scored_points(cell: Design, replication: int) -> Iterator[tuple[Score, Floats]]:
    """Each score with what it was taken from: the true and the estimated values, (2, plants)."""
    (scenario,), (technology,), (sigma,) = cell.scenario, cell.technology, cell.sigma
    draw = draw_fleet(scenario, sigma, cell.plants, cell.seed, replication, noise=cell.noise, outliers=cell.outliers)
    settings = Settings(technology=technology, returns=cell.returns[0], direction=cell.direction)
    model = cache(lambda: build_model(draw.plants, settings))
    warm_starts: dict[object, object] = {}

    def fit(estimator: Any, tau: float | None, smoothing: float, planes: str) -> Frontier:
        if estimator == "stoned":
            estimator, tau = "expectile", stoned.LEVEL
        return (
            model()
            .fleets[0]
            .form.fit(Objective(estimator, tau, smoothing, raw=planes == "raw"), warm_starts=warm_starts)
        )

    for estimator, planes in product(cell.estimator, cell.planes):
        levels = (None,) if estimator in ("full", "stoned") else cell.levels(scenario)
        # A known MAC is scored, and takes the whole grid. Otherwise each frontier is.
        for smoothing, tau in product(
            (0.0,) if estimator == "full" else cell.smoothing, (None,) if scenario in WITH_KNOWN_COSTS else levels
        ):
            score: Score = {
                "scenario": scenario,
                "technology": technology,
                "estimator": estimator,
                "sigma": sigma,
            }
            score |= {"returns": settings.returns, "tau": tau, "smoothing": smoothing, "planes": planes}
            try:
                for _, refusal in refusals(draw.plants, replace(settings, estimator=estimator)):  # type: ignore[arg-type]
                    raise refusal
                if draw.true_mac is None:
                    frontier = fit(estimator, tau, smoothing, planes)
                    frontier = _stoned_frontier(frontier) if estimator == "stoned" else frontier
                    measures, points = _score_frontier(model(), frontier, scenario, sigma, estimator)
                else:
                    fitted = Fitted.of(model(), [fit(estimator, level, smoothing, planes) for level in levels])
                    measures, points = _score_costs(Result.of(fitted, settings).costs.mac, draw.true_mac)
            except MacqError as error:
                measures, points = {"error": error.cause}, np.zeros((2, 0))
            yield score | measures, points


def _stoned_frontier(fitted: Frontier) -> Frontier:
    """It lies beyond the least-squares fit by the mean inefficiency, and aims at the full frontier."""
    if (split := stoned.Split.of(fitted.total)).failure:
        raise SolveError(f"StoNED's split failed: {split.failure}.")
    return replace(fitted, tau=None, residuals=fitted.residuals + split.mean_inefficiency)


def _rmse(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _score_frontier(
    model: Model, frontier: Frontier, scenario: int, sigma: float, estimator: str
) -> tuple[Score, Floats]:
    fleet, scaled, g = model.fleets[0], model.scaled, model.direction
    plants = model.plants.take(fleet.rows)
    inputs = np.column_stack([variable.values for variable in plants.inputs])
    fuel, output, emissions = (role[0].values for role in (plants.fuels, plants.outputs, plants.emissions))
    gamma, total = frontier.slopes[:, model.layout[model.technology.levers.output].start], frontier.total
    at_own_inputs = best = best_output(scenario, inputs, fuel, emissions)
    if model.technology.separates_emissions:
        estimated = output + frontier.residuals[0] / gamma * scaled.outputs.span
    else:
        estimated = output + total * g.outputs * scaled.outputs.span
        moved = (
            fuel - total * g.fuels * scaled.fuels.span,
            emissions - total * g.emissions * scaled.emissions.span,
        )
        best = best_output(scenario, inputs, *moved)
    if np.isnan(best).any():
        raise SolveError("A projection has no fuel left, so the truth there is undefined.")
    level = 1.0 if frontier.tau is None else efficiency_quantile(sigma, frontier.tau)
    floored = output + total / np.maximum(gamma, OUTPUT_SLOPE_FLOOR) * scaled.outputs.span
    score = {"rmse": _rmse(estimated - level * best), "rmse_floored": _rmse(floored - level * at_own_inputs)}
    if estimator == "expectile" and frontier.tau is not None:
        score["rmse_expectile"] = _rmse(estimated - efficiency_expectile(sigma, frontier.tau) * best)
    return score, np.array([level * best, estimated])


def _score_costs(mac: Floats, truth: Floats) -> tuple[Score, Floats]:
    priced = np.isfinite(mac)
    if not priced.any():
        raise SolveError("No plant was priced.")
    score = {
        "rmse": _rmse((mac - truth)[priced]),
        "relative_error": percentile(np.abs(mac / truth - 1), 50),
        # A model that gives every plant one MAC ranks no better than chance.
        "rank_correlation": float(np.nan_to_num(rank_correlation(mac, truth))),
        "share_priced": float(priced.mean()),
    }
    return score, np.array([truth, mac])
