"""How the search spends its time. A fit chooses its policy once, from the size of its fleet."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from macq.frontier.form import Estimator
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.tolerances import OBJECTIVE_SCALE, SMALL_LOSS_SCALE

MOST_IN_A_SMALL_FLEET = 100


@dataclass(frozen=True, kw_only=True)
class SearchPolicy:
    neighbours: int  # each plant starts with pairs to this many
    rough_rounds: int  # at most this many come before the exact ones, to refine the working set
    lends_planes: bool  # a plant that owns no pair has no slopes among the unknowns
    prefers_crossing_pairs: bool  # from plants inside the frontier to plants beyond it
    drops_inactive_pairs: bool
    pairs_a_plant: int  # about this many are added in a round
    anticipates: bool  # a plant that another plane was found for gets pairs too, as it may soon need them
    most_new_owners: int | None = None  # in a round
    most_examined: int | None = None  # unsettled plants, among which those are chosen
    keeps_to_the_face: bool = False  # in step 1, with a shared emissions plane
    one_plane_expectile_scale: float
    scales_by_unit: bool  # the other losses are scaled down by the size of the residuals too

    @staticmethod
    def for_fleet(plants: int) -> SearchPolicy:
        return SMALL_FLEET if plants <= MOST_IN_A_SMALL_FLEET else LARGE_FLEET

    def scale(self, estimator: Estimator, rules: PlaneRules) -> float:
        """What a loss is multiplied by, so that its optimum has a size that the solver resolves well."""
        if estimator == "full":
            return 1.0
        if estimator == "expectile" and len(rules.parts) == 1:
            return self.one_plane_expectile_scale / rules.unit**2
        of_squares = OBJECTIVE_SCALE / rules.unit**2 if self.scales_by_unit else OBJECTIVE_SCALE
        # The quantile loss grows with the unit, and not with its square.
        return of_squares if estimator == "expectile" else float(np.sqrt(OBJECTIVE_SCALE * of_squares))


# A round costs little however many pairs it has, so the fewest rounds are fastest.
SMALL_FLEET = SearchPolicy(
    neighbours=10,
    rough_rounds=0,
    lends_planes=False,
    prefers_crossing_pairs=False,
    drops_inactive_pairs=False,
    pairs_a_plant=2,
    anticipates=True,
    one_plane_expectile_scale=SMALL_LOSS_SCALE,
    scales_by_unit=False,
)
# The solver's work grows steeply with how widely the pairs tie plants together, so few and near is best.
LARGE_FLEET = SearchPolicy(
    neighbours=6,
    rough_rounds=20,
    lends_planes=True,
    prefers_crossing_pairs=True,
    drops_inactive_pairs=True,
    pairs_a_plant=1,
    anticipates=False,
    one_plane_expectile_scale=OBJECTIVE_SCALE,
    scales_by_unit=True,
)
