"""Whether a split of by-production's residuals is already the least, which is quicker and surer than a search.

Most pairs bind at any split, give or take the solver's rounding, and PIQP stalls on that mixture of scales. Written
as changes to the split, with those pairs binding exactly, the programme has one scale. Its costs are the loss's
slopes, so with squares added the best change is none exactly when no change would lower the loss.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from macq.arrays import Mask
from macq.frontier.afriat import solve_all_pairs
from macq.frontier.fleet_programme import FleetProgramme, Written
from macq.frontier.planes import Pairs, Planes
from macq.frontier.solvers import Solution, Solvers
from macq.frontier.technologies import Technology

# A constraint binds if its slack is under this, in the technology's unit.
_BINDS = 5e-8
# About what the leeway of a full search would itself move a residual by.
_UNMOVED = 1e-6
# Slight, so that a steep change counts too.
_SLOPE_WEIGHT = 1e-6


class _Changes(FleetProgramme):
    """Its unknowns are what each plant moves from ε1 to ε2, and the changes in its slopes."""

    leeway = 2e-8  # for what the split itself misses a pair by; a change gets none

    def __init__(self, technology: Technology, tau: float, split: Planes) -> None:
        super().__init__(technology)
        self._split, self._weight = split, 1.0
        self.hold_totals(split.residuals)
        second = split.residuals[1]
        self._linear[self._residuals[1]] = 2 * np.where(second > 0, 1 - tau, tau) * second / technology.unit
        self._square(1.0, self._residuals[1, :, None])
        self._square(_SLOPE_WEIGHT, self._slopes.reshape(-1, 1))

    def with_pairs(self, pairs: Pairs, leeway: float = 0.0) -> Written:
        written = super().with_pairs(pairs)
        start = np.zeros(len(written.used))
        start[self._slopes] = self._split.slopes
        p, start, binds = written.programme, start[written.used], _BINDS * self.technology.unit
        slack, room = p.limit - p.below @ start, start - p.lower
        changes = replace(p, limit=np.where(slack < binds, 0, slack), lower=np.where(room < binds, 0, -room), unit=1.0)
        return replace(written, programme=changes)

    def planes(self, written: Written, solution: Solution) -> Planes:
        x = written.spread(solution.x)
        return Planes(self._offsets + self._signs[:, None] * x[self._residuals], self._split.slopes + x[self._slopes])


def would_move(technology: Technology, tau: float, split: Planes, pairs: Pairs, solvers: Solvers) -> Mask | None:
    """None if the split is the least. Otherwise, the plants that seem to want to leave the rest.

    To find no change under some of the pairs is to find none under all.
    """

    def is_unmoved(planes: Planes) -> bool:
        return bool(np.abs(planes.residuals - split.residuals).max() <= _UNMOVED)

    changed = solve_all_pairs(_Changes(technology, tau, split), pairs, solvers, is_unmoved).planes
    if is_unmoved(changed):
        return None
    # The rest follow along a line in fuel, which is fitted to the plants that lie nearest to it.
    moved = changed.residuals[1] - split.residuals[1]
    terms = technology.line_in_fuel
    rest = np.ones(len(moved), dtype=bool)
    for _ in range(5):
        off_line = np.abs(moved - terms @ np.linalg.lstsq(terms[rest], moved[rest])[0])
        rest = off_line <= np.quantile(off_line, 0.8)
    return np.asarray(off_line > _UNMOVED / 2)
