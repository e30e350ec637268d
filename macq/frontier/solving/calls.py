"""One call of one solver: its own word for how it ended, and its answer if it has one."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import piqp
import scipy

from macq.arrays import Floats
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


def exact_calls(programme: Programme, solver: str, piqp_attempts: int) -> Iterator[Outcome]:
    """A solver's calls in turn, for as long as the caller wants another."""
    if conditioning := programme.conditioning:
        for status, solution in exact_calls(conditioning.applied(programme), solver, piqp_attempts):
            yield status, solution and conditioning.undone(solution)
    elif solver == "piqp":
        yield from _piqp_calls(programme, piqp_attempts)
    elif solver == "clarabel":
        yield from (call_clarabel(programme, gap) for gap in (tolerances.CLARABEL_FIRST_GAP, EXACT_GAP))
    else:
        yield call_scs(programme)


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
    """It solves with the objective times `scale`. The multipliers are those of the programme as it was given."""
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


def call_clarabel(programme: Programme, gap: float) -> Outcome:
    import clarabel

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_feas, settings.tol_gap_abs, settings.tol_gap_rel = False, EXACT_GAP, EXACT_GAP, gap
    # Its own refinement of a step gives up too soon where plants nearly coincide, and it then stalls a digit short.
    settings.iterative_refinement_max_iter, settings.iterative_refinement_stop_ratio = 50, 1.1
    settings.iterative_refinement_reltol = settings.iterative_refinement_abstol = 0.0
    (rows, limits), equalities = _one_system(programme), len(programme.equal_to)
    cones = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(len(limits) - equalities)]
    quadratic = scipy.sparse.triu(programme.quadratic, format="csc")
    found = clarabel.DefaultSolver(quadratic, programme.linear, rows, limits, cones, settings).solve()
    is_solved = found.status == clarabel.SolverStatus.Solved
    return str(found.status).lower(), _solution(programme, np.array(found.x), np.array(found.z)) if is_solved else None


def call_scs(programme: Programme) -> Outcome:
    import scs

    (rows, limits), equalities = _one_system(programme), len(programme.equal_to)
    data = {"P": programme.quadratic, "c": programme.linear, "A": rows, "b": limits}
    cones = {"z": equalities, "l": len(limits) - equalities}
    iterations = int(np.clip(_SCS_ENTRIES_TIMES_ITERATIONS / max(programme.below.nnz, 1), 1000, 40_000))
    found = scs.solve(data, cones, eps_abs=EXACT_GAP, eps_rel=EXACT_GAP, max_iters=iterations, verbose=False)
    status = found["info"]["status_val"]
    if status == scs.SIGINT:  # SCS takes Ctrl-C for itself while it runs
        signal.raise_signal(signal.SIGINT)
    return found["info"]["status"], _solution(programme, found["x"], found["y"]) if status == scs.SOLVED else None


def _one_system(p: Programme) -> tuple[scipy.sparse.csc_matrix, Floats]:
    """The rows and their limits as a conic solver takes them: the equalities, the inequalities, and then the bounds."""
    is_bounded = np.isfinite(p.lower)
    rows = scipy.sparse.vstack([p.equal, p.below, -scipy.sparse.eye(len(p.lower), format="csr")[is_bounded]], "csc")
    return rows, np.concatenate([p.equal_to, p.limit, -p.lower[is_bounded]])


def _solution(p: Programme, x: Floats, multipliers: Floats) -> Solution:
    """From the multipliers of `_one_system`."""
    of_equalities, of_rows, of_bounded = np.split(multipliers, np.cumsum([len(p.equal_to), len(p.limit)]))
    of_bounds = np.zeros(len(p.lower))
    of_bounds[np.isfinite(p.lower)] = of_bounded
    return Solution(x, of_rows, of_bounds, of_equalities, converged=True)
