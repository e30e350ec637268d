"""What must hold for every entry in the table, at variable and at constant returns. Each seed is another fleet."""

import inspect

import numpy as np
import pytest

import macq
from macq.costs.settings import DIRECTIONS, Settings
from macq.technologies import TECHNOLOGIES, takes
from macq.technologies.entry import WEIGHTS
from tests.helpers import fleet

HERE = macq.Runner(workers=1)
MODELS = [*TECHNOLOGIES, "jd constant", "bp constant"]

each_technology = pytest.mark.parametrize("technology", TECHNOLOGIES)
each_model = pytest.mark.parametrize(
    ("technology", "estimator", "seed"),
    [(t, e, seed) for seed, t in enumerate(MODELS) for e in ("expectile", "quantile", "full")],
)


def estimated(plants, model, *options, **more):
    technology, _, returns = model.partition(" ")
    return macq.estimate(plants, technology, *options, returns=returns or "variable", **more)


def macs(table, technology, estimator, **more):
    return estimated(macq.read_plants(table), technology, estimator, "coarse", **more).plants["mac"].to_numpy()


@each_model
@pytest.mark.slow
def test_units_change_nothing(technology, estimator, seed):
    table = fleet(18, seed)
    other = table[["plant"]].assign(
        **{
            "Capacity (GW)": table["capacity_mw"] / 1000,
            "Fuel (GJ)": table["fuel_mmbtu"] * 1.05505585262,
            "Electricity (100 MWh)": table["generation_mwh"] / 100,
            "CO2 (thousand tonnes)": table["co2_short_tons"] * 0.90718474 / 1000,
            "Electricity price (cents/kWh)": table["electricity_price_usd_per_mwh"] / 10,
            "Fuel price ($/1000 MMBtu)": table["fuel_price_usd_per_mmbtu"] * 1000,
        }
    )
    expected = macs(table, technology, estimator)
    np.testing.assert_allclose(macs(other, technology, estimator, per="short_ton"), expected, rtol=1e-4)
    np.testing.assert_allclose(macs(other, technology, estimator), expected / 0.90718474, rtol=1e-4)


@each_model
def test_row_order_changes_nothing_and_prices_scale(technology, estimator, seed):
    table = fleet(18, seed)
    shuffled = table.sample(frac=1, random_state=seed)
    shuffled[["electricity_price_usd_per_mwh", "fuel_price_usd_per_mmbtu"]] *= 2
    expected = macs(table, technology, estimator)
    assert np.nanmax(expected) > 0
    np.testing.assert_array_equal(macs(shuffled, technology, estimator), 2 * expected[shuffled.index])


@pytest.mark.parametrize("technology", MODELS)
@pytest.mark.parametrize(("estimator", "solver"), [("expectile", "scs"), ("quantile", "clarabel")])
@pytest.mark.slow
def test_the_solver_changes_nothing(technology, estimator, solver):
    plants = macq.read_plants(fleet(18, 1))
    default, other = (estimated(plants, technology, estimator, "coarse", solver=name) for name in (None, solver))
    assert other.frontiers["solver"].str.contains(solver).any()
    np.testing.assert_allclose(other.plants["mac"], default.plants["mac"], rtol=1e-3, atol=1e-3)
    assert other.plants["strategy"].equals(default.plants["strategy"])


@pytest.mark.parametrize("technology", MODELS)
def test_a_range_holds_its_estimate(plants, technology):
    table = estimated(plants, technology, quantiles=[0.5], ranges=True, runner=HERE).plants
    for name in ("mrt", "mp", "mac"):
        known = table[table[name].notna()]
        assert len(known) > 10
        assert known[name].between(known[f"{name}_low"], known[f"{name}_high"]).all()


@each_technology
def test_only_a_directions_proportions_matter(plants, technology):
    spans = [np.ptp(role[0].values) for role in (plants.fuels, plants.emissions, plants.outputs)]
    asked = [{"direction": (0.2, 1, 0.5)}, {"direction": (400, 2000, 1000)}]
    asked.append({"direction": np.multiply((0.2, 1, 0.5), spans), "physical_direction": True})
    first, *others = (macq.estimate(plants, technology, "full", runner=HERE, **each) for each in asked)
    assert first.direction == (0.2, 1, 0.5)
    assert all(other.plants.equals(first.plants) for other in others)


@each_technology
def test_an_entry_is_true_about_its_directions(plants, technology):
    entry = TECHNOLOGIES[technology]
    assert entry.default_direction in DIRECTIONS
    equal = macq.estimate(plants, technology, "full", direction=(1, 1, 1), runner=HERE).multipliers
    for weight, direction in zip(WEIGHTS, 1 - np.eye(3), strict=True):
        if weight in entry.needed_weights:
            with pytest.raises(macq.InputError, match="needs a direction"):
                macq.estimate(plants, technology, "full", direction=direction)
        else:
            without = macq.estimate(plants, technology, "full", direction=direction, runner=HERE).multipliers
            assert without.equals(equal) == (weight in entry.ignored_weights)


@each_technology
def test_an_entry_is_true_about_its_options(plants, technology):
    entry = TECHNOLOGIES[technology]
    assert set(entry.options) <= set(Settings.declarations())
    assert inspect.signature(entry.build).bind(None, **dict.fromkeys(entry.options))
    plain = macq.estimate(plants, technology, "full", runner=HERE)
    for name, value in {"emission_factor": 0.01, "recuperation": 4, "nonnegative_emissions": True}.items():
        other = macq.estimate(plants, technology, "full", runner=HERE, **{name: value})
        assert other.multipliers.equals(plain.multipliers) == (not takes(entry, name))
        assert any("plays no part here" in note for note in other.notes) == (not takes(entry, name))
