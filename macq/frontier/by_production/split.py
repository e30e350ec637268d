"""Step 2 for by-production: holding each ε, the split ε1 + ε2 whose ε2 has the least expectile loss."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.errors import SolveError
from macq.frontier.by_production.planes import Minimiser, holding_totals, lines_at_plants, tradable_lines
from macq.frontier.by_production.split_proof import would_move
from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.problem.losses import plus_expectile_loss
from macq.frontier.problem.planes import Planes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.generation import Search
from macq.frontier.search.working_set import WorkingSet
from macq.frontier.solving.rows import Rows
from macq.frontier.solving.solvers import Solvers
from macq.frontier.tolerances import MOST_SPLIT_RELAXATION, SETTLED, SPLIT_RELAXATION

# With no more free plants than this, the programme is small and quick.
FEW_FREE = 30
# All the planes then violate pairs at the same few plants, and a few owners can hold those.
_NEW_OWNERS = 10
# So they can where more are free, but under this share of a large fleet. A round then looks at only so many planes.
_SMALL_SHARE, _EXAMINED = 0.25, 30


@dataclass(frozen=True, eq=False, kw_only=True)
class _Split(FleetProblem):
    """Each free plant may move any part of its residual from ε1 to ε2, and all at once may move a `line` in fuel."""

    first_slopes: Floats
    line: Positions | None = None

    def planes(self, x: Floats, owners: Mask) -> Planes:
        """A plant that owns no pair keeps the slopes that it had."""
        line, layout = x[self.line], self.rules.layout
        moved = x[self.residuals[1]] + lines_at_plants(self.rules) @ line
        slopes = np.where(owners[:, None], x[self.slopes], self.first_slopes)
        for slope in ("eta", "eta_bar"):
            slopes[:, layout[slope]] += tradable_lines(self.rules)[1:] @ line
        return Planes(self.offsets + self.signs[:, None] * moved, slopes)


def split_residuals(search: Search, tau: float, first: Minimiser) -> Planes:
    # With ε held no plant changes side. SCS spends all its iterations in so thin a region, and finds nothing.
    policy = replace(search.policy, prefers_crossing_pairs=False, drops_inactive_pairs=False)
    search = replace(search, policy=policy, solvers=search.solvers.without("scs"))
    rules = search.working.rules
    # ε2 has the size of ω, whatever γ's. The scale is small, as so thin a region has huge multipliers.
    scale = max(1.0, rules.lower[rules.layout["omega"]].max()) ** -2 if policy.scales_by_unit else 1.0

    sparing = replace(policy, lends_planes=True, anticipates=False, pairs_a_plant=1, most_new_owners=_NEW_OWNERS)

    def split(
        free: Mask, relaxation: float, solvers: Solvers, rounding: float = 0.0, *, is_hasty: bool = False
    ) -> Planes:
        solvers = replace(solvers, accepted_violation=solvers.accepted_violation + rounding)
        problem = _splitting(rules, tau, first, free)
        problem = replace(problem, scale=scale, relaxation=relaxation, tolerance=SETTLED + relaxation + rounding)
        if is_hasty or _are_few(free):
            own = replace(sparing, most_examined=_EXAMINED) if is_hasty else sparing
            return Search(WorkingSet(rules), own, solvers).solve(problem).planes
        start = WorkingSet(rules, search.working.has & (free[:, None] | free))
        return Search(start, policy, solvers).solve(problem).planes

    if first.free.sum() > FEW_FREE and first.free.mean() < _SMALL_SHARE:
        with suppress(SolveError):
            return split(first.free, SPLIT_RELAXATION, search.solvers, is_hasty=True)
    # Few plants can move by themselves, so where nothing is known they are freed only as they ask for it.
    freed = np.zeros_like(first.free)
    with suppress(SolveError):
        while first.free.all() and _are_few(freed):
            planes = split(freed, SPLIT_RELAXATION, search.solvers)
            if (more := would_move(search, tau, planes)) is None:
                return planes
            if not (more & ~freed).any():
                break
            freed = freed | more
    with suppress(SolveError):
        return split(first.free, SPLIT_RELAXATION, search.solvers.first_only())
    with suppress(SolveError):
        return split(first.free, MOST_SPLIT_RELAXATION, search.solvers)
    # Plants that nearly coincide have slopes in the thousands, which magnify a solver's rounding. That then gets half
    # of the relaxation, so that a pair is missed by no more in all.
    return split(first.free, MOST_SPLIT_RELAXATION / 2, search.solvers, MOST_SPLIT_RELAXATION / 2)


def _are_few(free: Mask) -> bool:
    return bool(free.sum() <= FEW_FREE and not free.all())


def _splitting(rules: PlaneRules, tau: float, first: Planes, free: Mask) -> _Split:
    n, terms = len(rules), lines_at_plants(rules)
    problem = holding_totals(_Split.of(rules, first_slopes=first.slopes), first.residuals)
    moves = problem.residuals[1]
    problem, line = problem.with_unknowns(terms.shape[1])
    problem, second = problem.with_unknowns(n)
    # ε2 is what it was, plus the plant's own move and the line's. No pair notices the line.
    columns = np.column_stack([second, moves, np.tile(line, (n, 1))])
    values = np.column_stack([np.ones(n), -np.ones(n), -terms])
    problem = replace(problem, line=line, equal=(Rows(columns, values, first.residuals[1]),))
    return plus_expectile_loss(problem.with_zero(line if free.all() else moves[~free]), tau, second[:, None])
