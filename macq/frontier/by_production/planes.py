"""By-production's two planes, and the ways in which a residual can pass from one to the other."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy

from macq.arrays import Floats, Mask
from macq.frontier.layout import Term
from macq.frontier.problem.losses import Problem
from macq.frontier.problem.planes import Planes
from macq.frontier.problem.rules import PlaneRules

# D1 = α + β·xN + (η + η̄)·xP − γ·y. The solver's slope "eta" is η + η̄, so that the planes share no unknown.
ECONOMIC = (Term("beta", "inputs"), Term("eta", "fuels"), Term("gamma", "outputs", -1))
# D2 = ω·b − η̄·xP − ᾱ
ENVIRONMENTAL = (Term("eta_bar", "fuels", -1), Term("omega", "emissions"))
# The line that most plants follow is fitted this many times, each to the share of plants nearest to the last.
_REFITS, _NEAREST_SHARE = 5, 0.8


@dataclass(frozen=True, eq=False)
class Minimiser(Planes):
    """Planes with the least loss. Plants that are not `free` are known to share one emissions plane in any split."""

    free: Mask


def tradable_lines(rules: PlaneRules) -> Floats:
    """A basis, (1 + fuels, lines), of the linear functions of fuel that can pass from one plane to the other.

    No pair notices such a trade. A rule on a plane's value does, unless the function is 0 at its points.
    """
    fuels = rules.layout.widths["fuels"]
    ruled = [rule.points[:, :fuels] for rule in rules.value_rules if rule.plane == 1]
    return scipy.linalg.null_space(_with_constant(np.vstack(ruled))) if ruled else np.eye(1 + fuels)


def lines_at_plants(rules: PlaneRules) -> Floats:
    """The value of each of those lines at each plant."""
    return _with_constant(rules.points[:, rules.layout["eta_bar"]]) @ tradable_lines(rules)


def off_the_line(rules: PlaneRules, moves: Floats, allowed: float) -> Mask:
    """The plants that move by more than is `allowed` beside the line that most follow."""
    terms, rest = lines_at_plants(rules), np.ones(len(moves), dtype=bool)
    for _ in range(_REFITS):
        off_line = np.abs(moves - terms @ np.linalg.lstsq(terms[rest], moves[rest])[0])
        rest = off_line <= np.quantile(off_line, _NEAREST_SHARE)
    return np.asarray(off_line > allowed)


def anchored(problem: Problem) -> Problem:
    """No trade of a line changes ε. Ruling them out at one plant steadies the solver."""
    fuel_slopes = problem.slopes[:, problem.rules.layout["eta_bar"]]
    lines = tradable_lines(problem.rules).shape[1]
    if lines < fuel_slopes.shape[1]:
        return problem
    return replace(problem, anchors=np.column_stack([fuel_slopes, problem.residuals[1]])[:, :lines])


def holding_totals(problem: Problem, residuals: Floats) -> Problem:
    """The unknown residuals become what each plant moves from ε1 to ε2, so ε holds without a constraint."""
    moves = problem.residuals[[1, 1]]
    return replace(problem.with_zero(problem.residuals[0]), residuals=moves, offsets=residuals, signs=np.r_[-1.0, 1.0])


def _with_constant(points: Floats) -> Floats:
    return np.column_stack([np.ones(len(points)), points])
