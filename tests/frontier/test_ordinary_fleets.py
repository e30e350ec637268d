"""Fleets whose plants differ in size by orders of magnitude, and nearly coincide."""

import numpy as np
import pandas as pd
import pytest

import macq
from benchmarks.robustness import case, resampled
from macq.errors import SolveError
from macq.frontier import ranges
from macq.frontier.flattest import PlantPlanes
from macq.frontier.solving import active_set
from tests.helpers import TECHNOLOGIES, fleet

pytestmark = pytest.mark.slow

HERE = macq.Runner(workers=1)
TWO = {"emissions": ["co2_short_tons", "so2_short_tons"]}


def assert_answered(result):
    assert not result.rates.is_unsolved.any()


@pytest.mark.parametrize("technology", TECHNOLOGIES)
def test_the_national_fleet_with_two_pollutants(national, technology):
    for rows in (national, *(national.sample(60, random_state=seed) for seed in range(10))):
        assert_answered(macq.estimate(macq.read_plants(rows, columns=TWO), technology, "full", pool_fuels=True))


@pytest.mark.parametrize("technology", ["bp", "wgd"])
def test_5000_plants_that_nearly_coincide(shared, technology):
    assert_answered(macq.estimate(resampled(5000, seed=1), technology, "full", pool_fuels=True))


def test_some_of_the_benchmarks_fits(shared):
    for seed in (*range(12), 126, 443, 100_190, 100_328):
        plants, options = case(seed)
        assert_answered(macq.estimate(plants, **options, pool_fuels=True))


@pytest.mark.core
@pytest.mark.parametrize(("technology", "estimator"), [("bp", "expectile"), ("bp", "full"), ("jd", "expectile")])
def test_ranges_from_a_batch_are_those_from_highs(technology, estimator, monkeypatch):
    def ends():
        result = macq.estimate(macq.read_plants(fleet(30, 2)), technology, estimator, ranges=True, runner=HERE)
        return result.plants.filter(regex="_(low|high)$")

    batched = ends()
    monkeypatch.setattr(ranges, "_MOST_PAIRS_IN_A_BATCH", 0)
    np.testing.assert_allclose(batched, ends(), rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize(
    ("seed", "size", "pollutant", "options"),
    [
        (320, 60, "nox", {"estimator": "quantile", "quantiles": [0.8]}),  # step 1's multipliers pass for ties
        (90, 80, "co2", {"estimator": "quantile", "quantiles": [0.5]}),  # the split's rounding is magnified
        (200, 40, "so2", {"quantiles": [0.2], "direction": (1, 0.01, 1)}),
    ],
)
def test_two_solvers_find_the_same_split(national, seed, size, pollutant, options):
    plants = macq.read_plants(
        national.sample(size, random_state=seed), columns={"emissions": f"{pollutant}_short_tons"}
    )
    options = options | {"pool_fuels": True}
    first, second = (macq.estimate(plants, solver=solver, **options).plants for solver in ("piqp", "clarabel"))
    pinned = first["pinned"] | second["pinned"]
    assert pinned.sum() > 15
    np.testing.assert_allclose(first["mac"][pinned], second["mac"][pinned], rtol=1e-3)


def test_a_plant_on_which_two_solvers_differ_is_not_pinned_though_its_range_is_narrow(national):
    plants = macq.read_plants(national.sample(110, random_state=1573), columns=TWO)
    options = {"quantiles": "coarse", "direction": (1, 1, 0.02), "ranges": True, "pool_fuels": True}
    first, second = (macq.estimate(plants, "jd", solver=solver, **options).plants for solver in ("piqp", "clarabel"))
    differ = ~np.isclose(first["mac"], second["mac"], rtol=0.05, atol=0, equal_nan=True)
    assert not (differ & (first["pinned"] | second["pinned"])).any()
    unsteady = first["notes"].str.contains("solver's last digits")
    assert unsteady.any()
    assert (first["mac_high"] - first["mac_low"] <= first["mac"] / 2)[unsteady].all()
    assert not first["pinned"][unsteady].any()


@pytest.mark.core
@pytest.mark.parametrize("technology", ["bp", "wgd"])
def test_least_squares_stands_in_for_daqp(plants, technology, monkeypatch):
    expected = macq.estimate(plants, technology, quantiles=[0.5], runner=HERE).plants
    monkeypatch.setattr("macq.frontier.flattest._ALL_AT_ONCE", 0)
    monkeypatch.setattr(active_set, "by_daqp", lambda *_: None)
    found = macq.estimate(plants, technology, quantiles=[0.5], runner=HERE).plants
    np.testing.assert_allclose(found["mac"], expected["mac"], rtol=1e-4)


@pytest.mark.parametrize("estimator", ["expectile", "full"])
def test_a_plant_whose_programme_fails_is_not_priced_and_the_rest_stand(plants, estimator, monkeypatch):
    expected, honest = macq.estimate(plants, "bp", estimator, [0.5], runner=HERE).plants, PlantPlanes.flattest

    def fails_for_one(self, plant, slack):
        return None if plant == 7 and slack >= 1e-7 else honest(self, plant, slack)

    monkeypatch.setattr("macq.frontier.flattest._ALL_AT_ONCE", 0)
    monkeypatch.setattr(PlantPlanes, "flattest", fails_for_one)
    result = macq.estimate(plants, "bp", estimator, [0.5], runner=HERE)
    found = result.plants
    (lost,) = found.index[found["mac"].isna()]
    assert (found["strategy"][lost], found["notes"][lost]) == ("not priced", "its own plane could not be solved")
    pd.testing.assert_frame_equal(found.drop(lost), expected.drop(lost))
    assert "could not be solved at 1 of 20 plants" in " ".join(map(str, result.verdict.findings))


def test_a_range_that_cannot_be_found_pins_nothing(plants, monkeypatch):
    def fails(*_):
        raise SolveError("no")

    result = macq.estimate(plants, quantiles=[0.5], runner=HERE)
    monkeypatch.setattr("macq.frontier.solving.batch._MOST_PIVOTS", 0)
    monkeypatch.setattr(ranges.Simplex, "minimise", fails)
    assert result.plants["mac"].notna().all()
    assert (result.summary["pinned"], result.extremes["lowest"]) == (0, None)
    assert result.extremes["passed_over"][0]["reason"] == "Its range could not be solved."


@pytest.mark.parametrize(("technology", "pollutant"), [("bp", "so2"), ("jd", "co2"), ("fd", "co2")])
def test_ranges_from_a_few_pairs_are_those_from_all(national, technology, pollutant, monkeypatch):
    plants = macq.read_plants(national.sample(200, random_state=0), columns={"emissions": f"{pollutant}_short_tons"})

    def ends():
        result = macq.estimate(plants, technology, "full", ranges=True, pool_fuels=True, runner=HERE)
        return result.plants.filter(regex="_(low|high)$")

    monkeypatch.setattr(ranges, "_MOST_PAIRS_IN_A_BATCH", 0)
    few = ends()
    monkeypatch.setattr(ranges, "_FIRST_PAIRS", 200)
    assert np.isinf(few).any(axis=None)
    pd.testing.assert_frame_equal(few, ends(), rtol=1e-4, atol=1e-6)


def test_a_quadratic_refuses_too_few_plants_and_terms_that_it_cannot_tell_apart():
    with pytest.raises(macq.InputError, match=r"4 variables has 10 coefficients.*there are 10"):
        macq.estimate(macq.read_plants(fleet(10)), "quadratic")
    with pytest.raises(macq.InputError, match="only two values"):
        macq.estimate(macq.read_plants(fleet(20).assign(capacity_mw=[500, 900] * 10)), "quadratic")
