"""Whether a split of by-production's residuals is already the least, which is quicker and surer than a search.

Most pairs are active at any split, give or take the solver's rounding, and PIQP stalls on that mixture of scales.
Written as changes to the split, with those pairs exactly active, the programme has one scale. Its costs are the
loss's gradient, so with squares added the best change is none exactly when no change would lower the loss.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Floats, Mask
from macq.frontier.by_production.planes import holding_totals, off_the_line
from macq.frontier.problem.fleet import FleetProblem
from macq.frontier.problem.planes import Planes
from macq.frontier.search.generation import Search
from macq.frontier.solving.programme import Programme
from macq.frontier.tolerances import ACTIVE_SLACK, SETTLED, SLIGHT_SMOOTHING, SPLIT_MISS, UNMOVED


@dataclass(frozen=True, eq=False, kw_only=True)
class _Changes(FleetProblem):
    """Its unknowns are what each plant moves from ε1 to ε2, and the changes in its slopes."""

    split_slopes: Floats

    def restated(self, programme: Programme, used: Mask) -> Programme:
        start = np.zeros(len(used))
        start[self.slopes] = self.split_slopes
        slack, room = programme.limit - programme.below @ start[used], start[used] - programme.lower
        active = ACTIVE_SLACK * self.rules.unit
        limit, lower = np.where(slack < active, 0, slack), np.where(room < active, 0, -room)
        return replace(programme, equal_to=np.zeros_like(programme.equal_to), limit=limit, lower=lower, unit=1.0)

    def planes(self, x: Floats, owners: Mask) -> Planes:
        return Planes(self.offsets + self.signs[:, None] * x[self.residuals], self.split_slopes + x[self.slopes])


def would_move(search: Search, tau: float, split: Planes) -> Mask | None:
    """None if the split is the least. Otherwise, the plants that seem to want to leave the rest.

    To find no change under some of the pairs is to find none under all.
    """

    def is_unmoved(planes: Planes) -> bool:
        return bool(np.abs(planes.residuals - split.residuals).max() <= UNMOVED)

    rules, second = search.working.rules, split.residuals[1]
    changes = _Changes.of(rules, split_slopes=split.slopes, tolerance=SETTLED + SPLIT_MISS)
    changes = holding_totals(changes, split.residuals)
    moves = changes.residuals[1]
    changes = changes.plus_linear(moves, 2 * np.where(second > 0, 1 - tau, tau) * second / rules.unit)
    changes = changes.plus_squares(1.0, moves[:, None]).plus_squares(SLIGHT_SMOOTHING, changes.slopes.reshape(-1, 1))
    changed = search.solve(changes, is_unmoved).planes
    return None if is_unmoved(changed) else off_the_line(rules, changed.residuals[1] - second, UNMOVED / 2)
