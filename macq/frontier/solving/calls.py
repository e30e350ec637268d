"""One call of one solver: its own word for how it ended, and its answer if it has one."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np
import piqp
import scipy

from macq.frontier import tolerances
from macq.frontier.solving.programme import Programme, Solution
from macq.frontier.tolerances import EXACT_GAP, PIQP_REGULARISATION, ROUGH_GAP

Outcome = tuple[str, Solution | None]

# Near the optimum PIQP now and then stalls a digit short. Each of these settings stalls on other programmes.
# Beside each is the most that the objective may be: a larger one is scaled down, or its rounding hides the gap.
PIQP_ATTEMPTS: tuple[tuple[dict[str, float], float], ...] = (
    ({"preconditioner_iter": 0, "max_iter": 55}, np.inf),
    ({"preconditioner_iter": 0, "max_iter": 120}, 100),
    ({"preconditioner_iter": 0, "max_iter": 120}, 0.5),
    ({"reg_lower_limit": PIQP_REGULARISATION, "reg_finetune_lower_limit": PIQP_REGULARISATION, "max_iter": 150}, 100),
    ({"iterative_refinement_always_enabled": True, "max_iter": 250}, 100),
)
# SCS is bounded in work and not in time, so that a slow machine gives the same answer.
_SCS_ENTRIES_TIMES_ITERATIONS = 500_000_000


def exact_calls(programme: Programme, solver: str, piqp_attempts: int) -> Iterator[Outcome]:
    """A solver's calls in turn, for as long as the caller wants another."""
    if solver != "piqp":
        for gap in (tolerances.CLARABEL_FIRST_GAP, EXACT_GAP) if solver == "clarabel" else (EXACT_GAP,):
            yield call_cvxpy(programme, solver, gap)
        return
    objective = 1.0
    tried: list[tuple[dict[str, float], float]] = []
    for options, largest in PIQP_ATTEMPTS[:piqp_attempts]:
        scale = min(1.0, largest / objective)
        if (options, scale) in tried:
            continue
        status, solution = call_piqp(programme, EXACT_GAP, options | {"eps_abs": tolerances.EXACT_FEASIBILITY}, scale)
        yield status, solution
        reached = abs(programme.objective(solution.x)) if solution and not tried else 0
        if 0 < reached < tolerances.DIVERGED_OBJECTIVE:
            objective = reached
        tried.append((options, scale))


def solve_roughly(programme: Programme) -> Solution | None:
    """Only to learn which constraints matter. That has no bearing on the answer, so the fastest solver does it."""
    return call_piqp(programme, ROUGH_GAP, {"eps_abs": ROUGH_GAP, "preconditioner_iter": 0, "max_iter": 40})[1]


def call_piqp(programme: Programme, gap: float, options: dict[str, float], scale: float = 1.0) -> Outcome:
    """PIQP is called directly: through cvxpy a small programme takes longer to compile than to solve."""
    p = programme
    solver = piqp.SparseSolver()
    settings = solver.settings
    settings.eps_duality_gap_abs = gap
    settings.eps_rel = settings.eps_duality_gap_rel = gap / 10
    settings.eps_primal_inf = settings.eps_dual_inf = tolerances.NEVER_INFEASIBLE
    for name, value in options.items():
        setattr(settings, name, value)
    # PIQP damps its steps, and so only creeps towards an answer whose unknowns are far above 1.
    unit = p.unit
    cost = scale * unit**2 * p.quadratic, scale * unit * p.linear
    solver.setup(*cost, p.equal, p.equal_to / unit, p.below, None, p.limit / unit, p.lower / unit, None)
    status = solver.solve()
    found, info = solver.result, solver.result.info
    word = status.name.removeprefix("PIQP_").lower()
    if not np.isfinite(found.x).all():
        return word, None
    stalled_at_optimum = (
        status == piqp.PIQP_MAX_ITER_REACHED
        and info.duality_gap <= tolerances.STALLED_GAP * max(1.0, abs(info.primal_obj))
        and info.mu <= tolerances.STALLED_COMPLEMENTARITY
        and info.primal_res <= tolerances.STALLED_PRIMAL
        and info.dual_res <= tolerances.STALLED_DUAL
    )
    converged = status == piqp.PIQP_SOLVED or stalled_at_optimum
    return word, Solution(found.x * unit, found.z_u / unit, found.z_bl / unit, found.y / unit, converged)


def call_cvxpy(programme: Programme, solver: str, gap: float) -> Outcome:
    import cvxpy as cp  # a second to import, which the default solver never needs

    p = programme
    iterations = int(np.clip(_SCS_ENTRIES_TIMES_ITERATIONS / max(p.below.nnz, 1), 1000, 40_000))
    options: dict[str, dict[str, float]] = {
        "clarabel": {"tol_feas": EXACT_GAP, "tol_gap_abs": EXACT_GAP, "tol_gap_rel": gap},
        "scs": {"eps_abs": EXACT_GAP, "eps_rel": gap, "max_iters": iterations},
    }
    x = cp.Variable(len(p.linear))
    bounded = np.flatnonzero(np.isfinite(p.lower))
    rows = scipy.sparse.vstack([p.below, -scipy.sparse.eye(len(p.lower)).tocsr()[bounded]])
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
        return cp.SOLVER_ERROR, None
    if problem.status != cp.OPTIMAL:
        return problem.status, None
    multipliers, of_bounds = np.asarray(constraints[0].dual_value), np.zeros(len(p.lower))
    of_bounds[bounded] = multipliers[len(p.limit) :]
    of_equalities = np.asarray(constraints[1].dual_value) if len(p.equal_to) else np.zeros(0)
    return problem.status, Solution(
        np.array(x.value), multipliers[: len(p.limit)], of_bounds, of_equalities, converged=True
    )
