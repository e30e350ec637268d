"""The estimators' losses as terms of a programme, whose unknowns x are a step from the last round's answer."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy

from macq.arrays import Floats
from macq.frontier.form import Objective
from macq.frontier.solving.programme import Matrix, Programme
from macq.frontier.tolerances import LEAST_MEAN_LOSS, SETTLED, TIE_BREAK_SCALE


@dataclass(frozen=True)
class Loss:
    """An objective's loss, with `tie_break` times Σ ε² for step 1."""

    objective: Objective
    tie_break: float = 0.0

    @property
    def tau(self) -> float:
        assert self.objective.tau is not None
        return self.objective.tau

    def added_to(self, p: Programme, residuals: Floats, terms: Matrix) -> Programme:
        """For ε = residuals + terms @ x. An expectile's residuals keep their side's weight, as in Newton's method."""
        weighted = terms.T * (2 * self._weights(residuals))
        quadratic, linear = p.quadratic + weighted @ terms, p.linear + weighted @ residuals
        if self.objective.estimator == "expectile":
            scale = 1 / max(self.objective.loss(residuals) / len(residuals), LEAST_MEAN_LOSS)
            return replace(p, quadratic=quadratic, linear=linear, scale=scale)
        # Σ (1 − τ)·ε + max(−ε, 0) is linear, with one more unknown for the step in each max.
        n, sparse, beyond = len(residuals), scipy.sparse, np.maximum(-residuals, 0)
        return replace(
            p,
            quadratic=sparse.block_diag([quadratic, sparse.csr_array((n, n))], "csr"),
            linear=np.append(linear + terms.T @ np.full(n, 1 - self.tau), np.ones(n)),
            rows=sparse.block_array([[p.rows, None], [terms, sparse.eye_array(n)]], format="csr"),
            least=np.append(p.least, -residuals - beyond),
            lower=np.append(p.lower, -beyond),
            scale=TIE_BREAK_SCALE if self.tie_break else 1.0,
        )

    def is_least(self, before: Floats, after: Floats, drag: float = 0.0) -> bool:
        """Whether a step had the weights of the sides that it ended on, and inertia's `drag` on it was no more."""
        error = np.abs((self._weights(after) - self._weights(before)) * after).max() / min(self.tau, 1 - self.tau)
        return bool(max(error, drag) <= SETTLED * max(1.0, np.abs(after).max()))

    def _weights(self, residuals: Floats) -> Floats:
        if self.objective.estimator == "expectile":
            return np.where(residuals > 0, 1 - self.tau, self.tau)
        return np.full(len(residuals), self.tie_break)
