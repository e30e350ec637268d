"""A fleet's programme under constant returns, in terms that an interior-point solver can resolve.

Every plane then passes through zero, where the small plants crowd. And plants whose emissions are worked out from
their fuel lie on one ray from it, but for the rounding of their figures.
"""

from __future__ import annotations

import numpy as np
import scipy

from macq.arrays import Floats, Mask
from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.solving.programme import Conditioning
from macq.frontier.tolerances import LEAST_ROW_SIZE


def for_constant_returns(
    problem: FleetProblem, used: Mask, equal: scipy.sparse.csr_matrix, below: scipy.sparse.csr_matrix
) -> Conditioning:
    """For these rows, whose columns are the `used` unknowns."""
    is_slope = np.isin(np.flatnonzero(used), problem.slopes)
    return Conditioning(_weights(equal[:, is_slope]), _weights(below[:, is_slope]), _basis(problem)[used][:, used])


def _weights(of_slopes: scipy.sparse.csr_matrix) -> Floats:
    """What makes each row's largest coefficient 1. A small plant's rows otherwise need multipliers in the thousands."""
    entries, sizes = of_slopes.tocoo(), np.zeros(of_slopes.shape[0])
    np.maximum.at(sizes, entries.row, np.abs(entries.data))
    return np.asarray(1 / np.where(sizes > 0, np.clip(sizes, LEAST_ROW_SIZE, 1), 1))


def _basis(problem: FleetProblem) -> scipy.sparse.csc_matrix:
    """Where a plant has its own rule η + u·ω ≥ 0, that sum is the unknown, in place of η.

    In its pairs ω then multiplies b − u·fuel. On its own ray that is tiny, and is otherwise lost in the solver's sums.
    """
    rules, basis = problem.rules, scipy.sparse.lil_matrix(scipy.sparse.eye(len(problem.lower)))
    for rule in () if rules.are_shared else rules.slope_rules.swapaxes(0, 1):
        first, *others = np.flatnonzero(rule.any(axis=0))
        if np.isinf(rules.lower[first]) and (rule[:, first] == 1).all():
            basis[problem.slopes[:, [first]], problem.slopes[:, others]] = -rule[:, others]
    return basis.tocsc()
