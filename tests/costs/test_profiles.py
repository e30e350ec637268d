"""A plant's profile, and the reason that it gives."""

import numpy as np
import pytest

import macq
from macq.charts.profiles import profile_chart
from macq.charts.style import plant_at
from macq.costs.profiles import Profile
from tests.helpers import REGIONS, fleet, mixed_fleet


def test_the_real_ends_against_their_file(bituminous):
    result = macq.estimate(bituminous)
    cheapest, dearest = (Profile.of(result, bituminous.names.index(name)) for name in ("W H Sammis", "Merrimack"))
    assert cheapest.why == (
        "Cheap mostly for its fuel price: 9.564 MMBtu a short ton × $1.828 is $11.36 below the median, "
        "$8.49 by its price and $2.87 by its rate."
    )
    assert dearest.why_in_brief == "Dear mostly for its fuel price"


@pytest.mark.parametrize("technology", ["bp", "jd"])
def test_the_factors_multiply_to_the_mac_and_their_parts_add_up_to_its_distance(technology):
    table = mixed_fleet()
    result = macq.estimate(macq.read_plants(table), technology, "full", per="tonne", show="state!=OH")
    whole = macq.estimate(macq.read_plants(table), technology, "full", per="tonne").plants
    for position, own in enumerate(result.plants.itertuples()):
        profile, peers = Profile.of(result, position), whole["group"] == own.group
        if np.isnan(own.mac):
            assert (profile.reason, profile.why) == (None, "It has no price.")
            continue
        price, rate, from_price, from_rate = profile.reason
        assert price * rate == pytest.approx(own.mac)
        assert from_price + from_rate == pytest.approx(own.mac - whole["mac"][peers].median())
        if "fuel" in own.strategy:
            assert from_price == pytest.approx(own.mp * (price - table["fuel_price_usd_per_mmbtu"][peers].median()))
            assert f"the median for {own.group} of all plants" in profile.why
            assert ("price" in profile.why_in_brief) == (
                abs(from_price) > abs(from_rate) and "In the" not in profile.why
            )


def test_with_one_price_for_all_the_rate_is_the_whole_reason():
    result = macq.estimate(macq.read_plants(fleet(), fuel_price=2), estimator="full")
    why = Profile.of(result, int(np.argmax(np.where(result.costs.cheapest == "fuel", result.costs.mac, 0)))).why
    assert why.startswith("Dear for its rate: ")
    assert "price" not in why


def test_the_traits_are_the_tables_own_ratios_and_every_dot_is_its_plant():
    table = fleet()
    profile = Profile.of(macq.estimate(macq.read_plants(table), estimator="full"), 3)
    power = table["generation_mwh"]
    expected = {
        "MAC": profile.result.costs.mac,
        "Capacity": table["capacity_mw"],
        "Load": 100 * power / table["capacity_mw"] / 8760,
        "Heat rate": table["fuel_mmbtu"] / power,
        "CO2": table["co2_short_tons"] / power,
        "Electricity price": table["electricity_price_usd_per_mwh"],
        "Fuel price": table["fuel_price_usd_per_mmbtu"],
    }
    assert [trait.name for trait in profile.traits] == list(expected)
    chart = profile_chart(profile, "red")
    crowds = [at for at, trace in enumerate(chart.data) if trace.meta]
    for trait, values, at in zip(profile.traits, expected.values(), crowds, strict=True):
        np.testing.assert_allclose(trait.values, values)
        plants = [plant_at(chart, at, point) for point in range(len(chart.data[at].x))]
        assert plants == np.argsort(trait.values, kind="stable").tolist()
        assert (np.diff(chart.data[at].x) >= 0).all()


def test_a_region_has_its_own_traits_and_no_heat_rate():
    result = macq.estimate(macq.read_plants(REGIONS), estimator="full")
    profile = Profile.of(result, int(np.nanargmax(result.costs.mac)))
    assert [trait.name for trait in profile.traits] == ["MAC", "GDP", "Labour", "Capital", "CO2"]
    assert "of GDP a tonne is" in profile.why
