"""One answer, whatever the units, the order of rows or the solver. Each seed is another fleet."""

import numpy as np
import pytest

import macq
from macq.frontier import solvers
from macq.studies.simulation.fleets import draw_fleet
from tests.helpers import TECHNOLOGIES, fleet

each_model = pytest.mark.parametrize(
    ("technology", "estimator", "seed"),
    [(t, e, seed) for t in TECHNOLOGIES for e in ("expectile", "quantile", "full") for seed in (1, 2)],
)


def macs(table, technology, estimator, **more):
    return macq.estimate(macq.read_plants(table), technology, estimator, "coarse", **more).plants["mac"].to_numpy()


@each_model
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


@each_model
@pytest.mark.parametrize("solver", ["clarabel", "scs"])
def test_the_solver_changes_nothing(technology, estimator, seed, solver):
    plants = macq.read_plants(fleet(18, seed))
    default, other = (macq.estimate(plants, technology, estimator, "coarse", solver=name) for name in (None, solver))
    assert other.frontiers["solver"].str.contains(solver).any()
    np.testing.assert_allclose(other.plants["mac"], default.plants["mac"], rtol=1e-3, atol=1e-3)
    assert other.plants["strategy"].equals(default.plants["strategy"])


@pytest.mark.parametrize("count", [60, 110])
def test_a_plant_on_a_frontier_stays_on_it_when_the_loss_is_large(count):
    """A lopsided direction makes by-production's residuals large, and with them the solver's error near 0."""
    plants = draw_fleet(3, 0.3, count, 0, 0).plants
    default, other = (macq.estimate(plants, direction=(0.1, 0.05, 1), solver=name) for name in (None, "clarabel"))
    sizes = np.abs(default.fitted.residuals)
    assert (sizes < 1e-4).sum() >= 7
    assert sizes[sizes < 1e-4].max() < 1e-6
    np.testing.assert_allclose(other.plants["mac"], default.plants["mac"], rtol=1e-4)


def test_only_a_directions_proportions_matter(plants):
    spans = [np.ptp(role[0].values) for role in (plants.fuels, plants.emissions, plants.outputs)]
    asked = [{"direction": (0.2, 1, 0.5)}, {"direction": (400, 2000, 1000)}]
    asked.append({"direction": np.multiply((0.2, 1, 0.5), spans), "physical_direction": True})
    first, *others = (macq.estimate(plants, "jd", "full", **each) for each in asked)
    assert first.direction == (0.2, 1, 0.5)
    assert all(other.plants.equals(first.plants) for other in others)


def test_a_wrong_answer_is_caught_and_another_solver_stands_in(plants, result, monkeypatch):
    honest = solvers.solve_with_piqp

    def slightly_wrong(*arguments):
        solution = honest(*arguments)
        solution.x[::2] -= 1e-4
        return solution

    monkeypatch.setattr(solvers, "solve_with_piqp", slightly_wrong)
    mended = macq.estimate(plants, quantiles="coarse", runner=macq.Runner(workers=1))
    assert not mended.frontiers["solver"].str.contains("piqp").any()
    np.testing.assert_allclose(mended.plants["mac"], result.plants["mac"], rtol=1e-3)


def test_when_every_solver_fails_the_error_offers_smoothing(plant_file, cli, monkeypatch):
    monkeypatch.setattr(solvers, "solve_with_piqp", lambda *arguments: None)
    monkeypatch.setattr(solvers, "solve_with_cvxpy", lambda *arguments: None)
    out, err = cli("estimate", plant_file, "--workers", 1, status=1)
    assert out == ""
    assert "τ = 0.05 could not be fitted" in err
    assert "smoothing" in err
