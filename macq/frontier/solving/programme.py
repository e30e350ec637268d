"""A convex programme as the solvers take it, and what they give back."""

from __future__ import annotations

from dataclasses import dataclass, replace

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
    conditioning: Conditioning | None = None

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


@dataclass(frozen=True, eq=False)
class Conditioning:
    """Terms in which a solver loses fewer digits: each row times its weight, and unknowns t, with x = basis @ t.

    The basis leaves alone every unknown that has a bound.
    """

    equal_weights: Floats
    below_weights: Floats
    basis: scipy.sparse.csc_matrix

    def applied(self, p: Programme) -> Programme:
        """The same programme in those terms."""
        return Programme(
            quadratic=(self.basis.T @ p.quadratic @ self.basis).tocsc(),
            linear=self.basis.T @ p.linear,
            equal=(scipy.sparse.diags(self.equal_weights) @ p.equal @ self.basis).tocsc(),
            equal_to=self.equal_weights * p.equal_to,
            below=(scipy.sparse.diags(self.below_weights) @ p.below @ self.basis).tocsc(),
            limit=self.below_weights * p.limit,
            lower=p.lower,
            unit=p.unit,
        )

    def undone(self, solution: Solution) -> Solution:
        """Its solution, in the programme's own terms."""
        return replace(
            solution,
            x=self.basis @ solution.x,
            row_multipliers=self.below_weights * solution.row_multipliers,
            equality_multipliers=self.equal_weights * solution.equality_multipliers,
        )
