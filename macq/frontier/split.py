"""Step 2 for by-production: holding each ε, the split ε1 + ε2 whose ε2 has the least expectile loss."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from macq.arrays import Mask
from macq.errors import SolveError
from macq.frontier.afriat import solve_all_pairs
from macq.frontier.fleet_programme import FleetProgramme, Written
from macq.frontier.planes import Pairs, Planes
from macq.frontier.solvers import Solution, Solvers
from macq.frontier.sparse_rows import Rows
from macq.frontier.split_proof import would_move
from macq.frontier.technologies import Technology

# With ε held, the pairs leave a region with no inside, where interior-point solvers stall. A little leeway gives
# it one. Both are under the slack that step 3 allows.
_LEAST_LEEWAY, _MOST_LEEWAY = 5e-9, 5e-8
# With no more free plants than this, the programme is small and quick.
FEW_FREE = 30


def _are_few(free: Mask) -> bool:
    return bool(free.sum() <= FEW_FREE and not free.all())


class _SplitProgramme(FleetProgramme):
    """Each `free` plant may move any part of its residual from ε1 to ε2."""

    def __init__(self, technology: Technology, tau: float, first: Planes, free: Mask, leeway: float) -> None:
        super().__init__(technology)
        self.leeway = leeway
        self._first = first
        # ε2 has the size of ω, whatever γ's. The weight is light, as so thin a region has huge multipliers.
        self._weight = max(1.0, technology.lower[technology.emissions].max()) ** -2 if self.is_large else 1.0
        self.hold_totals(first.residuals)
        self._used[self._residuals[1]] = free
        if _are_few(free):
            self.is_large = True  # in that most plants need no plane among the unknowns
            self.most_new_owners = 10  # all the planes break at the same few plants, and a few can hold those

        # All plants at once can also move a linear function of fuel, which no pair notices.
        n = len(technology)
        self._tilt_terms = technology.line_in_fuel
        self._tilt, second = self._new_unknowns(self._tilt_terms.shape[1]), self._new_unknowns(n, 1)
        self._used[self._tilt] = not free.all()
        columns = np.column_stack([second, self._residuals[1], np.tile(self._tilt, (n, 1))])
        values = np.column_stack([np.ones(n), -np.ones(n), -self._tilt_terms])
        self._equal.append(Rows(columns, values, first.residuals[1]))
        self._add_expectile_loss(tau, second)

    def planes(self, written: Written, solution: Solution) -> Planes:
        """A plant that owns no pair keeps the slopes that it had."""
        x = written.spread(solution.x)
        moved = x[self._residuals[1]] + self._tilt_terms @ x[self._tilt]
        slopes = np.where(written.owners[:, None], x[self._slopes], self._first.slopes)
        both_fuel_slopes = np.abs(self.technology.rules[0])
        return Planes(self._offsets + self._signs[:, None] * moved, slopes + x[self._tilt[1:]] @ both_fuel_slopes)


def split_residuals(
    technology: Technology, tau: float, first: Planes, free: Mask, pairs: Pairs, solvers: Solvers
) -> Planes:
    """Plants that are not `free` are known to share one emissions plane in every split."""
    solvers = solvers.without_scs()

    def split(among: Mask, leeway: float, by: Solvers) -> Planes:
        start = np.zeros_like(pairs) if _are_few(among) else pairs & (among[:, None] | among)
        return solve_all_pairs(_SplitProgramme(technology, tau, first, among, leeway), start, by).planes

    # Few plants can move by themselves, so where nothing is known they are freed only as they ask for it.
    among = np.zeros_like(free)
    with suppress(SolveError):
        while free.all() and _are_few(among):
            planes = split(among, _LEAST_LEEWAY, solvers)
            if (more := would_move(technology, tau, planes, pairs, solvers)) is None:
                return planes
            if not (more & ~among).any():
                break
            among = among | more
    with suppress(SolveError):
        return split(free, _LEAST_LEEWAY, solvers.impatient())
    return split(free, _MOST_LEEWAY, solvers)
