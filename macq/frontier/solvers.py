"""One convex programme in, a checked answer out, from the first solver that can give one."""

from __future__ import annotations

import warnings
from copy import copy
from dataclasses import dataclass

import numpy as np
import piqp
import scipy.sparse as sparse

from macq.arrays import Floats, Mask
from macq.errors import SolveError

# Fastest first; benchmarks/ measures the order.
SOLVERS = ("piqp", "clarabel", "scs")

EXACT = 1e-10
ROUGH = 1e-5
# What an answer asked for at EXACT may break a constraint by.
_ACCEPTED_VIOLATION = 5e-9

# A constraint with a larger multiplier holds with equality at every optimum.
_BINDING = 1e-5

# Near the optimum PIQP now and then stalls a digit short. Each of these settings stalls on other programmes.
_PIQP_ATTEMPTS: tuple[dict[str, float], ...] = (
    {"preconditioner_iter": 0, "max_iter": 120},
    {"reg_lower_limit": 1e-8, "reg_finetune_lower_limit": 1e-8, "max_iter": 150},
    {"iterative_refinement_always_enabled": True, "max_iter": 250},
)


@dataclass(frozen=True, eq=False)
class Programme:
    """Minimise ½ x' quadratic x + linear · x, with equal @ x = equal_to, below @ x ≤ limit and x ≥ lower."""

    quadratic: sparse.csc_matrix
    linear: Floats
    equal: sparse.csc_matrix
    equal_to: Floats
    below: sparse.csc_matrix
    limit: Floats
    lower: Floats

    def __post_init__(self) -> None:
        for matrix in (self.quadratic, self.equal, self.below):
            matrix.sum_duplicates()  # also sorts; PIQP misreads a matrix whose entries are out of order

    def violation(self, x: Floats) -> float:
        gaps = (np.abs(self.equal @ x - self.equal_to), self.below @ x - self.limit, self.lower - x)
        return float(np.max(np.concatenate(gaps), initial=0.0))


@dataclass(frozen=True, eq=False)
class Solution:
    """`binding_rows` marks rows of `below`, and `binding_bounds` entries of `lower`."""

    x: Floats
    binding_rows: Mask
    binding_bounds: Mask


def solve_with_piqp(programme: Programme, tolerance: float, attempts: int) -> Solution | None:
    """PIQP is called directly: through cvxpy a small programme takes longer to compile than to solve."""
    p, scale = programme, 1.0
    for attempt in _PIQP_ATTEMPTS[:attempts]:
        solver = piqp.SparseSolver()
        settings = solver.settings
        settings.eps_abs = 20 * tolerance if tolerance == EXACT else tolerance
        settings.eps_duality_gap_abs = tolerance
        settings.eps_rel = settings.eps_duality_gap_rel = tolerance / 10
        settings.eps_primal_inf = settings.eps_dual_inf = 1e-30  # every programme here has an optimum
        for name, value in attempt.items():
            setattr(settings, name, value)
        solver.setup(scale * p.quadratic, scale * p.linear, p.equal, p.equal_to, p.below, None, p.limit, p.lower, None)
        status = solver.solve()
        found, info = solver.result, solver.result.info
        # With very large multipliers the gap can't close in double precision, though the answer is exact.
        stalled_at_optimum = info.mu <= 1e-13 and info.primal_res <= 2e-9 and info.dual_res <= 1e-5
        if status == piqp.PIQP_SOLVED or (status == piqp.PIQP_MAX_ITER_REACHED and stalled_at_optimum):
            return Solution(np.array(found.x), found.z_u > _BINDING, found.z_bl > _BINDING)
        # A large fleet's objective can be so large that the tolerances are below its rounding.
        if 100 < abs(info.primal_obj) < 1e7:
            scale *= 100 / abs(info.primal_obj)
    return None


def solve_with_cvxpy(programme: Programme, tolerance: float, solver: str) -> Solution | None:
    import cvxpy as cp  # a second to import, which the default solver never needs

    options: dict[str, dict[str, float]] = {
        "clarabel": {"tol_feas": tolerance, "tol_gap_abs": tolerance, "tol_gap_rel": tolerance},
        "scs": {"eps_abs": tolerance, "eps_rel": tolerance, "max_iters": _scs_iterations(programme)},
    }
    p = programme
    x = cp.Variable(len(p.linear))
    bounded = np.flatnonzero(np.isfinite(p.lower))
    rows = sparse.vstack([p.below, -sparse.eye(len(p.lower)).tocsr()[bounded]])
    constraints = [rows @ x <= np.concatenate([p.limit, -p.lower[bounded]])]
    if len(p.equal_to):
        constraints.append(p.equal @ x == p.equal_to)
    objective = p.linear @ x
    if p.quadratic.nnz:
        objective += cp.quad_form(x, p.quadratic, assume_PSD=True) / 2
    problem = cp.Problem(cp.Minimize(objective), constraints)
    try:
        with warnings.catch_warnings(action="ignore"):  # the status below says the same
            problem.solve(solver=solver.upper(), **options[solver])
    except cp.SolverError:
        return None
    if problem.status != cp.OPTIMAL:
        return None
    binding = np.asarray(constraints[0].dual_value) > _BINDING
    binding_bounds = np.zeros(len(p.lower), dtype=bool)
    binding_bounds[bounded] = binding[len(p.limit) :]
    return Solution(np.array(x.value), binding[: len(p.limit)], binding_bounds)


def _scs_iterations(programme: Programme) -> int:
    """A bound on work and not on time, so that a slow machine gives the same answer."""
    return int(np.clip(5e8 / max(programme.below.nnz, 1), 1000, 40_000))


class Solvers:
    """Tries the preferred solver, then the others, and remembers whose exact answers were used."""

    def __init__(self, preferred: str | None) -> None:
        self._order = sorted(SOLVERS, key=lambda name: name != preferred)
        self._attempts = len(_PIQP_ATTEMPTS)
        self.used: list[str] = []

    def impatient(self) -> Solvers:
        """For a shortcut, which is not worth a second try."""
        once = copy(self)
        once._order, once._attempts = self._order[:1], 1
        return once

    def solve(self, programme: Programme, tolerance: float = EXACT) -> Solution:
        for name in self._order:
            if name == "piqp":
                solution = solve_with_piqp(programme, tolerance, self._attempts)
            else:
                solution = solve_with_cvxpy(programme, tolerance, name)
            if solution is None:
                continue
            if tolerance > EXACT:
                return solution
            if programme.violation(solution.x) <= _ACCEPTED_VIOLATION:
                self.used += [name] * (name not in self.used)
                return solution
        raise SolveError(f"none of the solvers ({', '.join(self._order)}) reached an exact answer")
