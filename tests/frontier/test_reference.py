"""The real plants, against the reference results and the established peer."""

import numpy as np
import pandas as pd
import pytest

import macq
from benchmarks import peer
from tests.helpers import TECHNOLOGIES, matching_macs, need


def reference(shared, name, technology, estimator):
    table = pd.read_csv(shared / "reference" / name)
    return table[(table["technology"] == technology) & (table["estimator"] == estimator)]


@pytest.mark.parametrize("technology", TECHNOLOGIES)
@pytest.mark.parametrize("estimator", ["full", "expectile", "quantile"])
@pytest.mark.core
def test_results_match_the_reference(shared, bituminous, technology, estimator):
    result = macq.estimate(bituminous, technology, estimator)
    losses = reference(shared, "frontiers.csv", technology, estimator).sort_values("tau")["loss"]
    np.testing.assert_allclose(result.frontiers["loss"], losses, rtol=1e-3)
    if estimator != "quantile":
        expected = reference(shared, "plants.csv", technology, estimator).set_index("plant").loc[list(bituminous.names)]
        assert matching_macs(result, expected) >= 69
        assert result.plants["frontiers_below"].tolist() == expected["frontiers_below"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("technology", ["bp", "wgd"])
@pytest.mark.parametrize("estimator", ["full", "expectile"])
def test_the_plain_model_matches_the_reference(shared, bituminous, technology, estimator):
    result = macq.estimate(bituminous, technology, estimator, plain=True)
    losses = reference(shared, "frontiers.csv", technology, estimator).sort_values("tau")["loss"]
    np.testing.assert_allclose(result.frontiers["loss"], losses, rtol=1e-3)
    expected = reference(shared, "plants.csv", technology, estimator).set_index("plant").loc[list(bituminous.names)]
    assert matching_macs(result, expected) >= 69


@pytest.mark.parametrize("estimator", ["full", "expectile"])
@pytest.mark.parametrize(
    ("technology", "returns"),
    [("wd", "variable"), ("quadratic", "variable"), *((key, "constant") for key in (*TECHNOLOGIES, "wd"))],
)
def test_the_other_models_match_the_reference(shared, bituminous, technology, returns, estimator):
    result = macq.estimate(bituminous, technology, estimator, returns=returns)
    losses, plants = (
        reference(shared, f"more_{name}.csv", technology, estimator).query(
            "returns == @returns", local_dict={"returns": returns}
        )
        for name in ("frontiers", "plants")
    )
    expected = plants.set_index("plant").loc[list(bituminous.names)]
    np.testing.assert_allclose(result.frontiers["loss"], losses.sort_values("tau")["loss"], rtol=1e-3)
    assert matching_macs(result, expected) >= 69
    assert result.plants["frontiers_below"].tolist() == expected["frontiers_below"].tolist()


@pytest.mark.parametrize(("technology", "pinned"), [("bp", 46), ("jd", 41)])
@pytest.mark.core
def test_as_many_rates_are_pinned_as_the_method_found(bituminous, technology, pinned):
    table = macq.estimate(bituminous, technology, quantiles=[0.5], ranges=True).plants
    assert (table["mrt_high"] - table["mrt_low"] <= 0.01).sum() == pinned


@pytest.mark.parametrize("technology", ["jd", "fd"])
@pytest.mark.core
def test_ranges_are_found_where_the_simplex_method_gives_up(bituminous, technology):
    table = macq.estimate(bituminous, technology, direction="emissions", ranges=True).plants.dropna(subset="mac")
    assert len(table) > 35
    assert table["mac"].between(table["mac_low"] * (1 - 1e-12), table["mac_high"] * (1 + 1e-12)).all()


@pytest.mark.parametrize(
    ("file", "technology", "tau"),
    [*(("us_coal_2021.csv", technology, 0.8) for technology in TECHNOLOGIES), ("us_fossil_2021.csv", "bp", 0.35)],
)
@pytest.mark.slow
def test_a_large_fleets_expectile_balances_its_two_sides(shared, file, technology, tau):
    result = macq.estimate(macq.read_plants(shared / "data" / file), technology, quantiles=[tau], pool_fuels=True)
    residuals = result.multipliers["residual"]
    inside, beyond = residuals.clip(lower=0).sum(), -residuals.clip(upper=0).sum()
    assert (1 - tau) * inside == pytest.approx(tau * beyond, rel=1e-5)


@pytest.mark.slow
def test_a_large_smoothed_fleet_gets_its_residuals_split(shared):
    table = pd.read_csv(shared / "data" / "us_fossil_2021.csv").sample(500, random_state=1)
    result = macq.estimate(macq.read_plants(table), quantiles=[0.35], smoothing=5e-7, pool_fuels=True)
    second = result.parts[0].fitted.frontiers[0].residuals[1]
    assert 0.65 * second.clip(min=0).sum() == pytest.approx(-0.35 * second.clip(max=0).sum(), rel=1e-5)


@pytest.mark.slow
def test_free_disposability_agrees_with_pystoned(plants):
    need(peer.is_installed(), "pyStoNED or Ipopt is absent; see requirements-peer.txt")
    result = macq.estimate(plants, "fd", quantiles=[0.3, 0.8])
    for tau, own in result.multipliers.groupby("tau"):
        assert own["residual"].abs().max() > 0.01
        np.testing.assert_allclose(own["residual"], peer.expectile_residuals(result, tau), atol=1e-3)
