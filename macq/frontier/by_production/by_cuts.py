"""By-production's fit and its split for a small fleet, each as a way in which cuts may move the residuals."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from macq.arrays import Mask
from macq.frontier.by_production.planes import lines_at_plants
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.cuts import CutFit, Ladder, Moves, fit_by_cuts
from macq.frontier.search.scouting import Scout
from macq.frontier.tolerances import BINDING_CUT, LOOSENS_NO_CUT, SPLIT_INERTIA, SPLIT_RELAXATION


@dataclass(frozen=True, eq=False)
class TwoPlaneScout(Scout):
    """Its `rules` are those of a shared emissions plane."""

    both: PlaneRules

    def by_cuts_with_both_planes(self, tau: float) -> CutFit | None:
        return self._both_ladder.fit(tau)

    @cached_property
    def _both_ladder(self) -> Ladder:
        """The unknowns are each plant's ε, and then what it moves from ε1 to ε2."""
        n = len(self.both)
        steps = np.kron([[1.0, -1.0], [0.0, 1.0]], np.eye(n)).reshape(2, n, 2 * n).astype(float)
        return Ladder(self.both, Moves(steps, inertia=np.repeat([0.0, SPLIT_INERTIA], n)))


def split_by_cuts(rules: PlaneRules, tau: float, first: CutFit, free: Mask) -> CutFit | None:
    """Step 2. The `free` plants move by themselves, and all together may move a line in fuel.

    A cut that has a multiplier is met exactly by every minimiser, so no move may loosen it.
    """
    n, cuts = len(rules), first.cuts
    moved = scipy.linalg.orth(np.hstack([np.eye(n)[:, free], lines_at_plants(rules)]))
    if len(binding := cuts.rows[cuts.multipliers > BINDING_CUT]):
        moved = moved @ scipy.linalg.null_space((binding[:, n:] - binding[:, :n]) @ moved, LOOSENS_NO_CUT)
    start = first._replace(cuts=cuts.take(cuts.multipliers == 0))
    return fit_by_cuts(rules, tau, start, Moves(np.stack([-moved, moved]), slice(1, 2), relaxation=SPLIT_RELAXATION))
