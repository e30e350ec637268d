"""The estimators' losses and smoothing, as terms of a fleet's problem."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import numpy as np

from macq.arrays import Positions
from macq.frontier.form import Objective
from macq.frontier.problem.fleet import Expectile, FleetProblem
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.solving.rows import Rows

Problem = TypeVar("Problem", bound=FleetProblem)


def minimising(objective: Objective, rules: PlaneRules, scale: float, tie_break: float = 0.0) -> FleetProblem:
    """With `tie_break` times Σ ε² added, for step 1."""
    problem = FleetProblem.of(rules, scale=scale, keeps_slopes=objective.raw, envelops=envelops(rules, objective.tau))
    if objective.tau is None:
        return _plus_distances(problem)
    if objective.estimator == "expectile":
        problem = plus_expectile_loss(problem, objective.tau, problem.residuals.T)
    else:
        problem = _plus_quantile_loss(problem, objective.tau)
    if objective.smoothing:
        problem = plus_smoothing(problem, objective.smoothing)
    return problem.plus_squares(tie_break, problem.residuals.T) if tie_break else problem


def envelops(rules: PlaneRules, tau: float | None) -> bool:
    """Where plants share their rules, the full frontier is a DEA programme for each plant, in its dual form."""
    return tau is None and rules.are_shared


def plus_expectile_loss(problem: Problem, tau: float, columns: Positions) -> Problem:
    """Σ (1 − τ)·max(ε, 0)² + τ·max(−ε, 0)², where each ε is the sum of a row of `columns`."""
    problem, excess = problem.with_unknowns(len(columns))
    return replace(problem, expectile=Expectile(tau, columns, excess))


def plus_smoothing(problem: FleetProblem, weight: float) -> FleetProblem:
    """λ · Σ ‖multipliers‖². A centred one is measured from an unknown, which comes out as its mean."""
    rules, n = problem.rules, len(problem.rules)
    less_mean = -np.eye(rules.width)[:, rules.centred]
    problem, means = problem.with_unknowns(less_mean.shape[1])
    columns = np.repeat(np.hstack([problem.slopes, np.tile(means, (n, 1))]), rules.width, axis=0)
    values = np.tile(np.hstack([rules.multipliers, less_mean]), (n, 1))
    return replace(problem.plus_squares(weight, columns, values), keeps_slopes=True)


def _plus_quantile_loss(problem: FleetProblem, tau: float) -> FleetProblem:
    """Σ (1 − τ)·ε + max(−ε, 0), which is linear with an unknown for each max."""
    problem, beyond = problem.with_unknowns(len(problem.rules))
    problem = replace(problem, below=(*problem.below, Rows(np.column_stack([problem.residuals.T, beyond]), -1.0)))
    return problem.with_nonnegative(beyond).plus_linear(problem.residuals, 1 - tau).plus_linear(beyond, 1.0)


def _plus_distances(problem: FleetProblem) -> FleetProblem:
    """The full frontier makes every ε ≥ 0 least at once, so Σ ε has the minimiser of Σ ε², and is sharper."""
    return problem.with_nonnegative(problem.residuals).plus_linear(problem.residuals, 1.0)
