"""One call of one solver: its own word for how it ended, and its answer if it has one."""

from __future__ import annotations

import signal
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import piqp
import scipy

from macq.frontier import tolerances
from macq.frontier.solving.programme import Programme, Solution
from macq.frontier.tolerances import EXACT_GAP, ROUGH_GAP

Outcome = tuple[str, Solution | None]
Options = dict[str, Any]


class Attempt(NamedTuple):
    """PIQP is given the objective times `factor`, or times less if it would then be over `largest`."""

    factor: float
    largest: float
    iterations: int = 120
    is_condensed: bool = False  # its linear systems then round differently


# PIQP damps each step, both in the unknowns and in the multipliers, and stalls where either has far to go. A smaller
# objective has smaller multipliers. A larger one pulls harder on slopes that must be steep.
PIQP_ATTEMPTS = (
    Attempt(1, np.inf, iterations=55),
    Attempt(1, 100),
    Attempt(1, 0.5),
    Attempt(100, 1000, is_condensed=True),
    Attempt(1, 0.5, is_condensed=True),
)
# SCS is bounded in work and not in time, so that a slow machine gives the same answer.
_SCS_ENTRIES_TIMES_ITERATIONS = 500_000_000
_SCS_INTERRUPTED = -5
# Clarabel's own refinement of a step gives up too soon where plants nearly coincide, and it then stalls a digit short.
_REFINEMENT = {
    f"iterative_refinement_{name}": value
    for name, value in {"max_iter": 50, "stop_ratio": 1.1, "reltol": 0.0, "abstol": 0.0}.items()
}


def exact_calls(programme: Programme, solver: str, piqp_attempts: int) -> Iterator[Outcome]:
    """A solver's calls in turn, for as long as the caller wants another."""
    if conditioning := programme.conditioning:
        for status, solution in exact_calls(conditioning.applied(programme), solver, piqp_attempts):
            yield status, solution and conditioning.undone(solution)
    elif solver == "piqp":
        yield from _piqp_calls(programme, piqp_attempts)
    else:
        for gap in (tolerances.CLARABEL_FIRST_GAP, EXACT_GAP) if solver == "clarabel" else (EXACT_GAP,):
            yield call_cvxpy(programme, solver, gap)


def _piqp_calls(programme: Programme, attempts: int) -> Iterator[Outcome]:
    objective = 1.0
    tried: list[tuple[Options, float]] = []
    for factor, largest, iterations, is_condensed in PIQP_ATTEMPTS[:attempts]:
        systems = piqp.KKTSolver.sparse_ldlt_ineq_cond if is_condensed else piqp.KKTSolver.sparse_ldlt
        options = {"eps_abs": tolerances.EXACT_FEASIBILITY, "max_iter": iterations, "kkt_solver": systems}
        scale = min(factor, largest / objective)
        if (options, scale) in tried:
            continue
        status, solution = call_piqp(programme, EXACT_GAP, options, scale)
        yield status, solution
        reached = abs(programme.objective(solution.x)) if solution and not tried else 0
        if 0 < reached < tolerances.DIVERGED_OBJECTIVE:
            objective = reached
        tried.append((options, scale))


def solve_roughly(programme: Programme) -> Solution | None:
    """Only to learn which constraints matter. That has no bearing on the answer, so the fastest solver does it."""
    return call_piqp(programme, ROUGH_GAP, {"eps_abs": ROUGH_GAP, "max_iter": 40})[1]


def call_piqp(programme: Programme, gap: float, options: Options, scale: float = 1.0) -> Outcome:
    """It solves with the objective times `scale`. The multipliers are those of the programme as it was given.

    PIQP is called directly: through cvxpy a small programme takes longer to compile than to solve.
    """
    p = programme
    solver = piqp.SparseSolver()
    settings = solver.settings
    settings.eps_duality_gap_abs = gap
    settings.eps_rel = settings.eps_duality_gap_rel = gap / 10
    settings.eps_primal_inf = settings.eps_dual_inf = tolerances.NEVER_INFEASIBLE
    settings.preconditioner_iter = 0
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
    of_rows, of_bounds, of_equalities = (each / (scale * unit) for each in (found.z_u, found.z_bl, found.y))
    return word, Solution(found.x * unit, of_rows, of_bounds, of_equalities, converged)


def call_cvxpy(programme: Programme, solver: str, gap: float) -> Outcome:
    import cvxpy as cp  # a second to import, which the default solver never needs

    p = programme
    iterations = int(np.clip(_SCS_ENTRIES_TIMES_ITERATIONS / max(p.below.nnz, 1), 1000, 40_000))
    options: Options = {
        "clarabel": {"tol_feas": EXACT_GAP, "tol_gap_abs": EXACT_GAP, "tol_gap_rel": gap, **_REFINEMENT},
        "scs": {"eps_abs": EXACT_GAP, "eps_rel": gap, "max_iters": iterations},
    }[solver]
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
    data, chain, inverse = problem.get_problem_data(solver.upper(), solver_opts=options)
    found = chain.solve_via_data(problem, data, solver_opts=options)
    # SCS takes Ctrl-C for itself while it runs, and `problem.solve` would report that as any other failure.
    if solver == "scs" and found["info"]["status_val"] == _SCS_INTERRUPTED:
        signal.raise_signal(signal.SIGINT)
    try:
        with warnings.catch_warnings(action="ignore"):  # the status below says the same
            problem.unpack_results(found, chain, inverse)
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
