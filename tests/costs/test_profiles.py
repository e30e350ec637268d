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
        "72% by its price and 28% by its rate."
    )
    assert dearest.why_in_brief == "Dear mostly for its fuel price"


@pytest.mark.parametrize("technology", ["bp", "jd"])
def test_the_factors_multiply_to_the_mac_and_their_parts_are_those_of_median_prices_and_rates(technology):
    table = mixed_fleet()
    result = macq.estimate(macq.read_plants(table), technology, "full", per="tonne", show="state!=OH")
    whole = macq.estimate(macq.read_plants(table), technology, "full", per="tonne").plants
    medians = {name: table.groupby("burns")[name].transform("median") for name in table.filter(like="price")}
    at_median_prices = macq.estimate(macq.read_plants(table.assign(**medians)), technology, "full", per="tonne").plants
    for position, own in enumerate(result.plants.itertuples()):
        profile, peers = Profile.of(result, position), whole["group"] == own.group
        if np.isnan(own.mac):
            assert (profile.reason, profile.why) == (None, "It has no price.")
            continue
        price, rate, from_price, from_rate = profile.reason
        assert price * rate == pytest.approx(own.mac)
        rates = whole[["mrt", "mp"]][peers].where(lambda rates: rates >= 0, np.inf).median().to_numpy()
        typical = (rates * table.filter(like="price")[peers].median().to_numpy()).min()
        assert from_price + from_rate == pytest.approx(own.mac - typical)
        usual = at_median_prices["mac"][result.shown[position]]
        assert from_price == pytest.approx(own.mac - usual, abs=1e-9)
        assert not own.mac or f"the median for {own.group} of all plants" in profile.why


def test_a_fuel_so_dear_that_the_plant_would_cut_output_is_named_as_the_cause(coal_result):
    profile = Profile.of(coal_result, coal_result.data.names.index(coal_result.extremes["highest"]["plant"]))
    assert profile.range_and_lever.endswith("cut output.")
    assert profile.why.startswith("Dear for its fuel price, with output as its cheaper lever: 0.9141 MWh")


def test_a_real_gas_plant_with_a_usual_rate_is_dear_for_its_price(three_states):
    result = macq.estimate(macq.read_plants(three_states))
    profile = Profile.of(result, result.data.names.index(result.extremes["highest"]["plant"]))
    assert profile.why.endswith("above the median for gas, 91% by its price and 9% by its rate.")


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
