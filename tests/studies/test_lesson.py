"""What the classroom page and its exercises say of the teaching fleet."""

import numpy as np
import pandas as pd
import pytest

import macq
from macq.studies.lesson import draw_frontier, frontier_shift
from tests.helpers import TEACHING

TEACHING_FLEET = macq.read_plants(TEACHING)
CEDAR, DOGWOOD = 2, 3


def test_dogwood_lands_on_the_edge_from_cedar_to_fir():
    up, left = (draw_frontier(TEACHING_FLEET, None, angle=angle) for angle in (0, 90))
    assert up.projections[DOGWOOD] == pytest.approx([3.6e6, 5.25e6])
    assert left.projections[DOGWOOD] == pytest.approx([1.8e6, 3e6])
    assert up.slopes[DOGWOOD] == pytest.approx(1.25, rel=1e-4)


def test_cedar_sits_at_a_kink():
    assert draw_frontier(TEACHING_FLEET, None).slope_ranges[CEDAR] == pytest.approx([1.25, 2], rel=1e-4)


def test_an_outlier_moves_the_full_frontier_more_than_the_median_one():
    table = pd.read_csv(TEACHING)
    table.loc[10] = table.loc[5].to_dict() | {"plant": "Outlier", "co2_short_tons": 3e6, "generation_mwh": 8.5e6}
    full, median = (
        frontier_shift(draw_frontier(TEACHING_FLEET, tau), draw_frontier(macq.read_plants(table), tau))
        for tau in (None, 0.5)
    )
    assert full > 1e6 > 3 * median


@pytest.mark.parametrize("tau", [0.05, 0.5, 0.95])
def test_an_outline_is_concave_and_rises(tau):
    steps = np.diff(draw_frontier(TEACHING_FLEET, tau).outline, axis=0)
    steps = steps[np.hypot(*steps.T) > 100]
    assert steps.min() > -1
    assert (np.diff(np.arctan2(steps[:, 1], steps[:, 0])) < 1e-4).all()
