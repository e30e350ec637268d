"""Against the field's other packages, on data that they and macq both read. Both are GPL, and for tests only."""

import importlib.util
from pathlib import Path

import numpy as np
import pytest

import macq
from benchmarks import peer
from tests.helpers import need

pytestmark = pytest.mark.slow

HERE = macq.Runner(workers=1)


@pytest.fixture(scope="module")
def countries():
    """pyStoNED's example: 28 countries over six years, with hours, capital, value added and greenhouse gases."""
    need(peer.is_installed(), "pyStoNED or Ipopt is absent; see requirements-peer.txt")
    return Path(importlib.util.find_spec("pystoned").origin).parent / "data" / "abatementCost.csv"


@pytest.mark.parametrize(
    ("technology", "returns"), [("fd", "variable"), ("fd", "constant"), ("wd", "variable"), ("wd", "constant")]
)
def test_distances_equal_deapacks(bituminous, technology, returns):
    need(importlib.util.find_spec("deapack"), "DEAPack is absent; see requirements-peer.txt")
    result = macq.estimate(bituminous, technology, "full", returns=returns, runner=HERE)
    distances = macq.efficiency(result, runner=HERE)["distance"]
    assert (distances > 0.01).sum() > 20
    np.testing.assert_allclose(distances, peer.dea_distances(result), rtol=0, atol=1e-9)


def test_pystoneds_own_table_reads_as_it_is(countries):
    plants = macq.read_plants(countries)
    assert (len(plants), plants.noun, plants.fuels) == (168, "country", ())
    assert [each.header for each in plants.variables] == ["HRSN", "CPNK", "VALK", "GHG"]


def test_a_table_with_no_fuel_agrees_with_pystoned(countries):
    result = macq.estimate(macq.read_plants(countries, year=2015), "fd", quantiles=[0.8], runner=HERE)
    theirs = peer.expectile_residuals(result, 0.8)
    assert np.abs(theirs).max() > 0.005
    np.testing.assert_allclose(result.multipliers["residual"], theirs, atol=1e-4)


def test_stoneds_split_agrees_with_pystoned(countries):
    """2011 is the one year of the six in which the split succeeds."""
    result = macq.estimate(macq.read_plants(countries, year=2011), "fd", "stoned", direction="output", runner=HERE)
    fit, residuals = peer.least_squares_fit(result), result.multipliers["residual"].to_numpy()
    np.testing.assert_allclose(residuals, fit.get_residual(), atol=1e-4)
    sigma_u, sigma_v, distances = peer.stoned_split(fit, residuals)
    assert sigma_u > 0.005
    assert result.frontiers[["sigma_u", "sigma_v"]].iloc[0].tolist() == pytest.approx([sigma_u, sigma_v], rel=1e-9)
    # Far beyond the frontier, a guard in pyStoNED's denominator makes one inefficiency negative, which none can be.
    ours, is_possible = result.plants["distance"], distances > 0
    assert (is_possible.sum(), (ours > 0).sum()) == (27, 28)
    np.testing.assert_allclose(ours[is_possible], distances[is_possible], atol=1e-4)
