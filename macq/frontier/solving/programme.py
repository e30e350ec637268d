"""A convex programme as the solvers take it, and what they give back."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy

from macq.arrays import Floats


@dataclass(frozen=True, eq=False)
class Programme:
    """Minimise ½ x' quadratic x + linear · x, with equal @ x = equal_to, below @ x ≤ limit and x ≥ lower."""

    quadratic: scipy.sparse.csc_matrix
    linear: Floats
    equal: scipy.sparse.csc_matrix
    equal_to: Floats
    below: scipy.sparse.csc_matrix
    limit: Floats
    lower: Floats
    unit: float = 1.0  # the size of a typical unknown

    def __post_init__(self) -> None:
        for matrix in (self.quadratic, self.equal, self.below):
            matrix.sum_duplicates()  # also sorts; PIQP misreads a matrix whose entries are out of order

    def objective(self, x: Floats) -> float:
        return float(x @ (self.quadratic @ x / 2 + self.linear))

    def violation(self, x: Floats) -> float:
        gaps = (np.abs(self.equal @ x - self.equal_to), self.below @ x - self.limit, self.lower - x)
        return float(np.max(np.concatenate(gaps), initial=0.0))


@dataclass(frozen=True, eq=False)
class Solution:
    """With the multipliers of `below`, `lower` and `equal`. One that has not `converged` is a draft."""

    x: Floats
    row_multipliers: Floats
    bound_multipliers: Floats
    equality_multipliers: Floats
    converged: bool
