"""One convex programme in, a checked answer out, from the first solver that can give one."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
import piqp
import scipy.sparse as sparse

from macq.arrays import Floats
from macq.errors import SolveError

# Fastest first; benchmarks/ measures the order.
SOLVERS = ("piqp", "clarabel", "scs")

EXACT = 1e-10
ROUGH = 1e-5
# What an exact answer may break a constraint by, and what a draft may.
_ACCEPTED_VIOLATION, _DRAFT_VIOLATION = 5e-9, 1e-6

# Near the optimum PIQP now and then stalls a digit short. Each of these settings stalls on other programmes.
# Beside each is the most that the objective may be: a larger one is scaled down, or its rounding hides the gap.
_PIQP_ATTEMPTS: tuple[tuple[dict[str, float], float], ...] = (
    ({"preconditioner_iter": 0, "max_iter": 55}, np.inf),
    ({"preconditioner_iter": 0, "max_iter": 120}, 100),
    ({"preconditioner_iter": 0, "max_iter": 120}, 0.5),
    ({"reg_lower_limit": 1e-8, "reg_finetune_lower_limit": 1e-8, "max_iter": 150}, 100),
    ({"iterative_refinement_always_enabled": True, "max_iter": 250}, 100),
)
_PIQP_ROUGHLY: dict[str, float] = {"preconditioner_iter": 0, "max_iter": 40}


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
    """With the multipliers of the rows of `below` and of `lower`. One that has not `converged` is a draft."""

    x: Floats
    row_forces: Floats
    bound_forces: Floats
    converged: bool


def solve_with_piqp(
    programme: Programme, tolerance: float, options: dict[str, float], scale: float = 1.0
) -> Solution | None:
    """PIQP is called directly: through cvxpy a small programme takes longer to compile than to solve."""
    p = programme
    solver = piqp.SparseSolver()
    settings = solver.settings
    settings.eps_abs = 20 * tolerance if tolerance == EXACT else tolerance
    settings.eps_duality_gap_abs = tolerance
    settings.eps_rel = settings.eps_duality_gap_rel = tolerance / 10
    settings.eps_primal_inf = settings.eps_dual_inf = 1e-30  # every programme here has an optimum
    for name, value in options.items():
        setattr(settings, name, value)
    # PIQP damps its steps, and so only creeps towards an answer whose unknowns are far above 1.
    unit = p.unit
    cost = scale * unit**2 * p.quadratic, scale * unit * p.linear
    solver.setup(*cost, p.equal, p.equal_to / unit, p.below, None, p.limit / unit, p.lower / unit, None)
    status = solver.solve()
    found, info = solver.result, solver.result.info
    if not np.isfinite(found.x).all():
        return None
    # With very large multipliers the gap can't quite close in double precision, though the answer is exact.
    is_close = info.duality_gap <= 100 * EXACT * max(1.0, abs(info.primal_obj))
    stalled_at_optimum = is_close and info.mu <= 1e-13 and info.primal_res <= 2e-9 and info.dual_res <= 1e-5
    converged = status == piqp.PIQP_SOLVED or (status == piqp.PIQP_MAX_ITER_REACHED and stalled_at_optimum)
    return Solution(found.x * unit, found.z_u / unit, found.z_bl / unit, converged)


def solve_roughly(programme: Programme) -> Solution | None:
    """Only to learn which constraints matter. That has no bearing on the answer, so the fastest solver does it."""
    return solve_with_piqp(programme, ROUGH, _PIQP_ROUGHLY)


def solve_with_cvxpy(programme: Programme, solver: str, gap: float) -> Solution | None:
    import cvxpy as cp  # a second to import, which the default solver never needs

    options: dict[str, dict[str, float]] = {
        "clarabel": {"tol_feas": EXACT, "tol_gap_abs": EXACT, "tol_gap_rel": gap},
        "scs": {"eps_abs": EXACT, "eps_rel": EXACT, "max_iters": _scs_iterations(programme)},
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
    forces, bound_forces = np.asarray(constraints[0].dual_value), np.zeros(len(p.lower))
    bound_forces[bounded] = forces[len(p.limit) :]
    return Solution(np.array(x.value), forces[: len(p.limit)], bound_forces, converged=True)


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
        """For a try that has a fallback of its own."""
        once = copy(self)
        once._order, once._attempts = self._order[:1], 2
        return once

    def without_scs(self) -> Solvers:
        """For a very thin region, in which SCS spends all its iterations and finds nothing."""
        others = copy(self)
        others._order = [name for name in self._order if name != "scs"]
        return others

    def solve(self, programme: Programme) -> Solution:
        return next(solution for solution in self.answers(programme) if solution.converged)

    def answers(self, programme: Programme) -> Iterator[Solution]:
        """Any near misses, as drafts, and then the exact answer. A caller that can use a draft saves the rest."""
        for name in self._order:
            for solution in self._tries(programme, name):
                violation = programme.violation(solution.x)
                if solution.converged and violation <= _ACCEPTED_VIOLATION:
                    self.used += [name] * (name not in self.used)
                    yield solution
                    return
                if violation <= _DRAFT_VIOLATION:
                    yield replace(solution, converged=False)
        raise SolveError(f"none of the solvers ({', '.join(self._order)}) reached an exact answer")

    def _tries(self, programme: Programme, name: str) -> Iterator[Solution]:
        if name != "piqp":
            # At PIQP's relative gap Clarabel is the less exact, so it is first asked for more.
            gaps = (EXACT / 100, EXACT) if name == "clarabel" else (EXACT,)
            yield from filter(None, (solve_with_cvxpy(programme, name, gap) for gap in gaps))
            return
        objective = 1.0
        tried: list[tuple[dict[str, float], float]] = []
        for options, largest in _PIQP_ATTEMPTS[: self._attempts]:
            scale = min(1.0, largest / objective)
            if (options, scale) not in tried and (solution := solve_with_piqp(programme, EXACT, options, scale)):
                yield solution
                if not tried and 0 < (reached := abs(programme.objective(solution.x))) < 1e7:
                    objective = reached
            tried.append((options, scale))
