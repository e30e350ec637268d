"""Cases small enough to solve with a pencil. Rows are (fuel, emissions, output); output costs 3 and fuel 1."""

import numpy as np
import pytest

import macq
from tests.helpers import small_fleet

# The first three lie on output = 100 − fuel + 2·emissions. The last is 12 below that plane.
TILTED = [(10, 10, 110), (30, 10, 90), (20, 30, 140), (20, 16, 100)]


def last_plant(rows, technology, direction="output", **more):
    result = macq.estimate(small_fleet(rows), technology, "full", direction=direction, **more)
    return result.plants.iloc[-1], result.multipliers["residual"].iloc[-1]


def test_by_production():
    # At best, output is 2·fuel and emissions are fuel / 2. The last plant is a quarter of each range from that.
    plant, residual = last_plant([(10, 5, 20), (30, 15, 60), (25, 14, 30), (20, 12.5, 30)], "bp", "equal")
    assert residual == pytest.approx(0.5 * 0.25 + 0.5 * 0.25, abs=1e-7)
    assert plant[["mrt", "mp", "output_cost", "fuel_cost", "mac"]].tolist() == pytest.approx([4, 2, 12, 2, 2], rel=1e-4)
    assert plant["strategy"] == "cut fuel"
    assert plant["margin"] == pytest.approx(12 - 2, rel=1e-4)
    assert "the direction, and not the data" in plant["notes"]


def test_joint_disposability():
    plant, residual = last_plant(TILTED, "jd")
    assert residual == pytest.approx(12 / 50, abs=1e-7)
    assert plant[["mrt", "mp", "mac"]].tolist() == pytest.approx([2, 2, 2], rel=1e-4)
    assert plant["strategy"] == "cut fuel"


def test_weak_g_disposability():
    # With u = 1/4 the rule binds, and output depends on emissions − fuel / 4: it is 110 at 7.5 and 140 at 25.
    plant, residual = last_plant(TILTED, "wgd", emission_factor=0.25)
    assert residual == pytest.approx(16 / 50, abs=1e-7)
    assert plant[["mrt", "mp", "mac"]].tolist() == pytest.approx([12 / 7, 4, 4], rel=1e-4)


def test_free_disposability():
    # Fuel can't have a negative slope, so the plane runs from (10, 110) to (30, 140) in emissions alone.
    plant, residual = last_plant(TILTED, "fd")
    assert residual == pytest.approx(19 / 50, abs=1e-7)
    assert plant[["mrt", "mac"]].tolist() == pytest.approx([1.5, 4.5], rel=1e-4)
    assert plant["fuel_cost"] == np.inf
    assert plant["strategy"] == "cut output"


def test_a_negative_output_cost_is_kept_and_flagged_but_is_no_lever():
    # Output = 100 + fuel − 2·emissions.
    plant, _ = last_plant([(10, 10, 90), (30, 10, 110), (20, 30, 60), (20, 16, 70)], "jd")
    assert plant[["output_cost", "fuel_cost", "mac"]].tolist() == pytest.approx([-6, 2, 2], rel=1e-4)
    assert "negative output cost" in plant["notes"]


def test_a_plant_with_no_lever_has_no_mac():
    # Output = 100 − 2·emissions, whatever the fuel.
    plant, _ = last_plant([(10, 10, 80), (30, 10, 80), (20, 30, 40), (20, 16, 50)], "jd")
    assert np.isnan(plant["mac"])
    assert plant["strategy"] == "not priced"


def test_same_signs_mean_adding_fuel():
    plant, _ = last_plant([(10, 10, 30), (30, 10, 50), (20, 30, 80), (20, 16, 40)], "jd")
    assert (plant["strategy"], plant["mac"]) == ("add fuel", pytest.approx(2, rel=1e-4))


def test_the_range_at_a_kink_runs_from_one_edge_to_the_other():
    # Output rises by 3 a ton up to the second plant, and by 1 after it. The last plant is below the second edge.
    rows = [(10, 10, 10), (10, 20, 40), (10, 40, 60), (20, 30, 30)]
    table = macq.estimate(small_fleet(rows), "fd", "full", direction="output", ranges=True).plants
    assert table.loc[1, ["mrt_low", "mrt_high", "mac_high"]].tolist() == pytest.approx([1, 3, 9], rel=1e-4)
    assert table.loc[1, "mrt"] == pytest.approx(1, rel=1e-4), "the flattest plane"
    assert table.loc[3, ["mrt_low", "mrt_high"]].tolist() == pytest.approx([1, 1], rel=1e-4)
    assert table.loc[0, ["mrt_low", "mrt_high"]].tolist() == [pytest.approx(3, rel=1e-4), np.inf]
    assert table.loc[2, ["mrt_low", "mrt_high"]].tolist() == [0, pytest.approx(1, rel=1e-4)]
