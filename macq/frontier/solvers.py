"""One convex programme in, a checked answer out, from the first solver that can give one."""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np
import piqp
import scipy.sparse as sparse

from macq.data.plants import Floats
from macq.errors import SolveError

# Fastest first; benchmarks/ measures the order.
SOLVERS = ("piqp", "clarabel", "scs")

EXACT = 1e-10
ROUGH = 1e-5
# What an answer asked for at EXACT may break a constraint by.
_ACCEPTED_VIOLATION = 5e-9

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

    def violation(self, x: Floats) -> float:
        gaps = (np.abs(self.equal @ x - self.equal_to), self.below @ x - self.limit, self.lower - x)
        return float(np.max(np.concatenate(gaps), initial=0.0))


def solve_with_piqp(programme: Programme, tolerance: float) -> Floats | None:
    """PIQP is called directly: through cvxpy a small programme takes longer to compile than to solve."""
    p = programme
    for attempt in _PIQP_ATTEMPTS:
        solver = piqp.SparseSolver()
        solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = tolerance
        solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = tolerance / 10
        for name, value in attempt.items():
            setattr(solver.settings, name, value)
        solver.setup(p.quadratic, p.linear, p.equal, p.equal_to, p.below, None, p.limit, p.lower, None)
        status = solver.solve()
        i = solver.result.info #DEBUG
        if __import__("os").environ.get("V") or (__import__("os").environ.get("VF") and status != piqp.PIQP_SOLVED): print("   piqp", status, i.iter, f"{i.primal_res:.0e} {i.dual_res:.0e} {i.duality_gap:.0e} {i.mu:.0e}") #DEBUG
        if status == piqp.PIQP_SOLVED:
            return np.array(solver.result.x)
    return None


def solve_with_cvxpy(programme: Programme, tolerance: float, solver: str) -> Floats | None:
    import cvxpy as cp  # a second to import, which the default solver never needs

    options: dict[str, dict[str, float]] = {
        "clarabel": {"tol_feas": tolerance, "tol_gap_abs": tolerance, "tol_gap_rel": tolerance},
        "scs": {"eps_abs": tolerance, "eps_rel": tolerance, "max_iters": 50_000},
        "piqp": {"eps_abs": tolerance, "eps_duality_gap_abs": tolerance},
    }
    p = programme
    x = cp.Variable(len(p.linear))
    bounded = np.flatnonzero(np.isfinite(p.lower))
    constraints = [p.below @ x <= p.limit]
    if len(bounded):
        constraints.append(x[bounded] >= p.lower[bounded])
    if len(p.equal_to):
        constraints.append(p.equal @ x == p.equal_to)
    objective = cp.quad_form(x, p.quadratic, assume_PSD=True) / 2 + p.linear @ x
    problem = cp.Problem(cp.Minimize(objective), constraints)
    try:
        with warnings.catch_warnings(action="ignore"):  # the status below says the same
            problem.solve(solver=solver.upper(), **options[solver])
    except cp.SolverError:
        return None
    return np.array(x.value) if problem.status == cp.OPTIMAL else None


class Solvers:
    """Tries the preferred solver, then the others, and remembers whose exact answers were used."""

    def __init__(self, preferred: str | None) -> None:
        self._order = sorted(SOLVERS, key=lambda name: name != preferred)
        self.used: list[str] = []

    def solve(self, programme: Programme, tolerance: float = EXACT) -> Floats:
        for name in tuple(self._order):
            if name == "piqp":
                x = solve_with_piqp(programme, tolerance)
            else:
                x = solve_with_cvxpy(programme, tolerance, name)
            if x is None:
                continue
            if tolerance > EXACT:
                return x
            if programme.violation(x) <= _ACCEPTED_VIOLATION:
                self.used += [name] * (name not in self.used)
                return x
        raise SolveError(f"none of the solvers ({', '.join(self._order)}) reached an exact answer")
