"""A frontier that is one quadratic function D of the data. A plant's slopes are D's gradient where it stands.

The translation property, D(z − a·g) = D(z) − a, leaves D linear along g and any quadratic across it. So it is built
in, and is no constraint.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from macq.arrays import Floats
from macq.errors import InputError, TooFewPlantsError
from macq.frontier.form import Envelope, Form, Frontier, Objective, least_squares_minimiser
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.solving.programme import Programme
from macq.frontier.solving.solvers import Solvers
from macq.frontier.tolerances import COLLINEAR_TERMS, HELD_SLACK, MAX_VIOLATION, OBJECTIVE_SCALE, SMALL_LOSS_SCALE


@dataclass(frozen=True, eq=False)
class Quadratic(Form):
    """With coefficients c, the residuals are points @ along + terms @ c, and the slopes are along + gradients @ c.

    The columns of `terms`, (plants, coefficients), are orthogonal. `gradients` is (plants, slopes, coefficients).
    """

    rules: PlaneRules
    along: Floats
    terms: Floats
    gradients: Floats

    @classmethod
    def of(cls, rules: PlaneRules) -> Self:
        """Of the `rules`, it takes the direction and the bounds on slopes."""
        assert rules.normal is not None
        n, d = rules.points.shape
        if n <= (coefficients := d * (d + 1) // 2):
            raise TooFewPlantsError(
                f"Too few plants. A quadratic in {d} variables has {coefficients} coefficients, and needs more plants "
                f"than that; there are {n}. Add plants, drop a variable, or choose another technology.",
                mend="technology",
            )
        # With a constant in front, each term is the product of two of these factors.
        across = np.column_stack([np.zeros(d), scipy.linalg.null_space(rules.normal[None])])
        factors, (first, second) = rules.points @ across + np.eye(d)[0], np.triu_indices(d)
        terms = factors[:, first] * factors[:, second]
        gradients = factors[:, None, first] * across[:, second] + factors[:, None, second] * across[:, first]
        _, sizes, rotation = np.linalg.svd(terms, full_matrices=False)
        if sizes[-1] < COLLINEAR_TERMS * sizes[0]:
            raise InputError(
                "The quadratic's coefficients can't be told apart: one column follows exactly from others, or has "
                "only two values. Drop it, or choose another technology.",
                mend="technology",
            )
        whiten = rotation.T / sizes
        return cls(rules, rules.normal / (rules.normal @ rules.normal), terms @ whiten, gradients @ whiten)

    @property
    def least_slopes(self) -> Floats:
        return self.rules.lower

    def seconds(self, objective: Objective, solver: str | None) -> float:
        return 0.0002 * len(self.rules)

    def fit(self, objective: Objective, solver: str | None = None, scouted: None = None) -> Frontier:
        solvers = Solvers.preferring(solver)

        def minimiser(tie_break: float) -> Floats:
            step = solvers.for_step("step 1") if tie_break else solvers
            return step.solve(self._programme(objective, tie_break)).x[: self.terms.shape[1]]

        def value(coefficients: Floats) -> float:
            residuals, slopes = self._at(coefficients)
            loss = residuals.sum() if objective.tau is None else objective.loss(residuals)
            return float(loss + objective.smoothing * np.sum(slopes**2))

        has_ties = objective.estimator != "expectile" and not objective.raw
        residuals, slopes = self._at(least_squares_minimiser(minimiser, value, solvers) if has_ties else minimiser(0))
        violation = max(self.rules.slope_violation(slopes), -residuals.min() if objective.tau is None else 0.0)
        if not violation <= MAX_VIOLATION:
            raise solvers.failure(f"it breaks a constraint by {violation:.1e}")
        loss = objective.loss(residuals)
        return Frontier(objective.tau, residuals[None], slopes, loss, violation, tuple(solvers.tries))

    def envelope(self) -> Envelope:
        residuals = self.fit(Objective("full", None)).total
        distances = np.where(residuals < HELD_SLACK, 0.0, residuals)
        return Envelope(distances, np.outer(distances, self.along / (self.along @ self.along)))

    def _at(self, coefficients: Floats) -> tuple[Floats, Floats]:
        return self.rules.points @ self.along + self.terms @ coefficients, self.along + self.gradients @ coefficients

    def _programme(self, objective: Objective, tie_break: float) -> Programme:
        """The unknowns are the coefficients, and then each residual's excess on the side that weighs more."""
        (n, count), sparse = self.terms.shape, scipy.sparse
        offsets, gradients = self.rules.points @ self.along, self.gradients.reshape(-1, count)
        tau = 1.0 if objective.tau is None else objective.tau
        side, light, extra = (1.0 if tau < 0.5 else -1.0), min(tau, 1 - tau), abs(1 - 2 * tau)
        of_squares, of_sum, excess = tie_break, 1.0, np.zeros((2, 0))
        if objective.estimator == "expectile":
            of_squares, of_sum, excess = light, 0.0, np.tile([[2 * extra], [0.0]], n * (tau != 0.5))
        elif objective.estimator == "quantile":
            of_sum, excess = -side * light, np.tile([[0.0], [1.0]], n)
        quadratic = 2 * of_squares * np.eye(count) + 2 * objective.smoothing * gradients.T @ gradients
        linear = self.terms.T @ (2 * of_squares * offsets + of_sum)
        linear += 2 * objective.smoothing * gradients.T @ np.tile(self.along, n)
        blocks, limits = [[sparse.coo_matrix(-gradients), None]], [np.tile(self.along - self.rules.lower, n)]
        if excess.size or objective.tau is None:
            blocks.append([sparse.coo_matrix(side * self.terms), -sparse.eye(n, excess.shape[1])])
            limits.append(-side * offsets)
        else:
            blocks[0].pop()
        scale = SMALL_LOSS_SCALE if objective.estimator == "expectile" else OBJECTIVE_SCALE
        return Programme(
            quadratic=scale * sparse.block_diag([quadratic, sparse.diags(excess[0])], "csc"),
            linear=scale * np.append(linear, excess[1]),
            equal=sparse.csc_matrix((0, count + excess.shape[1])),
            equal_to=np.zeros(0),
            below=sparse.bmat(blocks, "csc"),
            limit=np.concatenate(limits),
            lower=np.append(np.full(count, -np.inf), np.zeros(excess.shape[1])),
        )
