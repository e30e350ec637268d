import numpy as np
import pytest
from scipy.optimize import linprog

import macq
from tests.helpers import fleet, small_fleet


@pytest.mark.parametrize("technology", ["bp", "jd", "fd"])
@pytest.mark.parametrize("allocation", ["emissions", "output"])
@pytest.mark.parametrize("cut", [0.01, 0.063, 0.09])
def test_the_market_clears_at_the_least_cost(plants, technology, allocation, cut):
    market = macq.trade(macq.estimate(plants, technology, quantiles="coarse"), cut, allocation=allocation)
    table, size = market.plants, market.plants["emissions"].sum()
    assert table["abatement"].sum() == pytest.approx(cut * size)
    assert table["permits_bought"].sum() == pytest.approx(0, abs=1e-9 * size)
    assert table["gain"].sum() == pytest.approx(market.saving)
    priced = table.dropna(subset="mac")
    bounds = [(0, 0.1 * emitted) for emitted in priced["emissions"]]
    best = linprog(priced["mac"], A_eq=np.ones((1, len(priced))), b_eq=[cut * size], bounds=bounds)
    assert market.total_cost == pytest.approx(best.fun, rel=1e-9)
    assert market.price == pytest.approx(best.eqlin.marginals[0], rel=1e-9)
    assert market.saving >= 0


def test_with_permits_by_emissions_no_plant_loses(result):
    market = macq.trade(result, 0.05)
    assert market.uniform_cost == pytest.approx(0.05 * market.plants["emissions"] @ market.plants["mac"])
    assert market.plants["gain"].min() >= -1e-6
    assert (market.plants.query("mac < @market.price")["permits_bought"] < 0).all()


def test_permits_by_output_follow_output(result):
    permits = macq.trade(result, allocation="output").plants["permits"]
    assert np.ptp(permits / result.data.outputs[0].values) == pytest.approx(0, abs=1e-12)


def test_unpriced_plants_do_not_abate_and_limit_the_reach():
    result = macq.estimate(
        small_fleet([(10, 10, 80), (30, 10, 80), (20, 30, 40), (20, 16, 50), (5, 2, 20)]),
        "jd",
        "full",
        direction="output",
    )
    unpriced = result.plants["mac"].isna()
    assert 0 < unpriced.sum() < 5
    market = macq.trade(result, 0.001)
    assert (market.plants["abatement"][unpriced] == 0).all()
    assert any("Not priced" in note for note in market.notes)
    reach = 0.1 * result.emissions[~unpriced].sum() / result.emissions.sum()
    assert macq.trade(result, reach).plants["abatement"].sum() == pytest.approx(reach * 68)
    with pytest.raises(macq.InputError, match=f"The most that can be had is {np.floor(reach * 1e4) / 100:g}%"):
        macq.trade(result, 0.1)


@pytest.mark.parametrize(
    "options", [{"cut": 0}, {"cut": 5}, {"cut": np.nan}, {"max_abatement": 10}, {"allocation": "x"}, {"year": 1999}]
)
def test_unusable_policy(result, options):
    with pytest.raises(macq.InputError):
        macq.trade(result, **options)


def test_the_curve_and_a_carbon_price(result):
    curve = macq.mac_curve(result, max_abatement=0.2)
    assert curve.plants["mac"].is_monotonic_increasing
    assert curve.plants["cumulative"].iloc[-1] == pytest.approx(0.2 * result.emissions.sum())
    cheap = result.plants["mac"] <= 35
    tons = 0.2 * result.emissions[cheap]
    found = curve.at_price(35)
    assert 0 < found["plants"] == cheap.sum() < 20
    assert (found["abatement"], found["cost"]) == pytest.approx((tons.sum(), tons @ result.plants["mac"][cheap]))


def test_tons_follow_the_unit_of_cost(plants, result):
    short, metric = macq.trade(result), macq.trade(macq.estimate(plants, quantiles="coarse", per="tonne"))
    assert (metric.total_cost, metric.price) == pytest.approx((short.total_cost, short.price / 0.90718474))


def test_the_margin_is_the_output_lost_with_the_fuel_less_that_fuel(plants):
    result = macq.estimate(plants, quantiles=[0.5])
    slopes, table = result.multipliers, result.plants
    lost = table["output_cost"] * (slopes["eta_fuel"] + slopes["eta_bar_fuel"]) / slopes["eta_bar_fuel"]
    abates = slopes["eta_bar_fuel"] >= 1e-4
    np.testing.assert_allclose(table["margin"], (lost - table["fuel_cost"]).where(abates), rtol=1e-6)
    assert macq.mac_curve(result, measure="margin").plants["mac"].tolist() == sorted(table["margin"].dropna())
    with pytest.raises(macq.InputError, match="by-production only"):
        macq.mac_curve(macq.estimate(plants, "jd", "full"), measure="margin")


def test_the_price_by_technology(plants, result):
    prices = macq.trade_by_technology(result, 0.05).set_index("technology")["price"]
    assert prices["Joint disposability"] == macq.trade(macq.estimate(plants, "jd", quantiles="coarse")).price


def test_a_market_and_a_trend_keep_years_apart(panel):
    result = macq.estimate(panel, estimator="full")
    assert set(macq.trade(result).plants["year"]) == {2022}
    assert any("this is 2020" in note for note in macq.trade(result, year=2020).notes)
    trend = macq.trend(result)
    assert trend.years["mac_median"].tolist() == pytest.approx(result.plants.groupby("year")["mac"].median().tolist())
    first = result.plants[result.plants["plant_id"] == "S001"]["mac"].tolist()
    assert trend.paths.set_index("plant_id").loc["S001", "2019":].tolist() == first


def test_plants_tied_at_the_permit_price_share_the_last_tons():
    result = macq.estimate(macq.read_plants(fleet(), fuel_price=3), estimator="full")
    market = macq.trade(result, 0.05)
    tied = market.plants[np.isclose(market.plants["mac"], market.price, rtol=1e-6)]
    assert tied["mac"].nunique() > 1, "they must differ in their last digits"
    shares = tied["abatement"] / tied["emissions"]
    assert (shares.max(), 0 < shares.min() < 0.1) == (pytest.approx(shares.min()), True)
    assert market.plants["abatement"].sum() == pytest.approx(market.abatement)
    assert macq.mac_curve(result).at_price(tied["mac"].min()) == macq.mac_curve(result).at_price(tied["mac"].max()) | {
        "carbon_price": tied["mac"].min()
    }


def test_a_panels_groups_count_plants_and_its_market_counts_one_year(panel):
    result = macq.estimate(panel, "jd", "full")
    groups, plants = result.by("region"), result.plants
    assert (groups["plants"].sum(), groups["plant_years"].sum()) == (40, 160)
    row = macq.trade_by_technology(result, year=2020).set_index("technology").loc["Joint disposability"]
    negative = plants["output_cost"] < 0
    assert row["negative_output_cost"] == negative[plants["year"] == 2020].sum() < negative.sum()
