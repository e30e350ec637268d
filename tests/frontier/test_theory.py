"""What the mathematics says that every fit must satisfy."""

import cvxpy as cp
import numpy as np
import pytest
from scipy.optimize import linprog

import macq
from macq.frontier.plain import fitting_planes
from tests.helpers import TECHNOLOGIES, fleet


def residuals_of(result):
    return result.multipliers["residual"].to_numpy().reshape(len(result.plants), -1).T


def scaled(plants):
    """The inputs, the fuel, minus the output, and the emissions."""
    values = np.column_stack([each.values for each in plants.variables])
    return (values - values.min(axis=0)) / np.ptp(values, axis=0) * [*[1] * len(plants.inputs), 1, -1, 1]


@pytest.mark.parametrize("technology", ["jd", "fd"])
def test_the_full_frontier_is_dea(plants, technology):
    """The paper's eq. 8: the longest step along g that stays within the hull."""
    result, data = macq.estimate(plants, technology, "full"), scaled(plants)
    (gx, gb, gy), n = result.direction, len(plants)
    rows = np.column_stack([[0, gx, gy, gb], data.T])
    is_equal = np.array([False, True, False, True]) & (technology == "jd")
    equal = np.vstack([rows[is_equal], [0] + [1] * n])
    distances = [
        -linprog([-1] + [0] * n, rows[~is_equal], own[~is_equal], equal, [*own[is_equal], 1]).fun for own in data
    ]
    assert max(distances) > 0.01
    np.testing.assert_allclose(residuals_of(result)[0], distances, atol=1e-7)


@pytest.mark.parametrize("technology", TECHNOLOGIES)
@pytest.mark.parametrize("smoothing", [0, 1e-3])
def test_the_expectile_balances_its_two_sides(plants, technology, smoothing):
    result = macq.estimate(plants, technology, quantiles=[0.1, 0.5, 0.85], smoothing=smoothing)
    for tau, residuals in zip(result.frontiers["tau"], residuals_of(result), strict=True):
        inside, beyond = residuals.clip(min=0).sum(), -residuals.clip(max=0).sum()
        assert inside > 1e-3
        assert (1 - tau) * inside == pytest.approx(tau * beyond, abs=1e-6)


@pytest.mark.parametrize("technology", TECHNOLOGIES)
@pytest.mark.parametrize("smoothing", [0, 1e-3])
def test_the_quantile_leaves_its_share_on_each_side(technology, smoothing):
    result = macq.estimate(macq.read_plants(fleet(40)), technology, "quantile", [0.2, 0.5, 0.8], smoothing=smoothing)
    for row, residuals in zip(result.frontiers.itertuples(), residuals_of(result), strict=True):
        assert 0 < np.mean(residuals > 1e-5) == row.share_below <= row.tau <= np.mean(residuals >= -1e-5)


@pytest.mark.parametrize("technology", TECHNOLOGIES)
def test_the_reported_planes_satisfy_every_pair(coal_result, technology):
    result = macq.estimate(coal_result.data, technology, quantiles=[0.65])
    table, points = result.multipliers, scaled(result.data)
    slopes = table.filter(regex="^(beta|eta_fuel|omega|gamma)").sort_index(axis=1).to_numpy()
    own = table["residual"].to_numpy()
    # By-production's η̄ cancels in the sum of its two planes.
    values = own[:, None] + slopes @ points.T - np.sum(slopes * points, axis=1)[:, None]
    assert (own[None, :] - values).max() <= 5e-7


def test_smoothing_raises_the_loss_and_is_stated(plants):
    exact, smooth = (macq.estimate(plants, "jd", quantiles=[0.5], smoothing=weight) for weight in (0, 1e-3))
    assert smooth.frontiers["loss"][0] > 1.01 * exact.frontiers["loss"][0]
    assert any("λ = 0.001" in note for note in smooth.notes)


def test_the_full_frontier_ignores_smoothing(plants):
    exact, smooth = (macq.estimate(plants, "jd", "full", smoothing=weight) for weight in (0, 1))
    assert smooth.plants.equals(exact.plants)


def test_a_sign_rule_removes_negative_emission_slopes(plants):
    free, signed = (macq.estimate(plants, "jd", "full", nonnegative_emissions=on).multipliers for on in (False, True))
    assert free["omega_co2"].min() < -0.01
    assert signed["omega_co2"].min() > -1e-8


def test_recuperation_bounds_the_output_rate_from_below(plants):
    """γ + ω·r ≥ 0 keeps a negative MRT above −1/r."""
    free, bound = (macq.estimate(plants, "wgd", "full", recuperation=r).plants["mrt"] for r in (0, 4))
    assert free.min() < -0.3
    assert bound.min() == pytest.approx(-1 / 4, rel=1e-4)


def test_an_end_at_zero_is_zero_and_no_rounding_error(panel):
    ends = macq.estimate(panel, estimator="full", ranges=True, frontier_by="region").plants.filter(regex="_low|_high")
    assert (ends["mrt_low"] == 0).any()
    assert not ((ends != 0) & (ends.abs() < 1e-9)).any(axis=None)


@pytest.mark.parametrize("technology", ["bp", "jd"])
def test_both_ends_of_a_range_are_attained_and_neither_can_be_passed(plants, technology):
    result = macq.estimate(plants, technology, quantiles=[0.5], ranges=True)
    fitted = result.parts[0].fitted
    places, layout = np.argsort(fitted.model.fleets[0].rows), fitted.model.layout
    scale = np.ptp(plants.outputs[0].values) / np.ptp(plants.emissions[0].values)
    table = result.plants[np.isfinite(result.plants[["mrt_low", "mrt_high"]]).all(axis=1)]
    assert (table["mrt_high"] - table["mrt_low"] > 0.05).sum() >= 2
    for plant in table.index:
        _, unknown, rules = fitting_planes(fitted.form.rules, fitted.frontiers[0].residuals, places[plant])
        slopes = {name: unknown[:, layout[name]] for name in ("omega", "gamma")}
        for end, side in (("mrt_low", -1), ("mrt_high", 1)):
            for step, expected in ((-1e-3, cp.OPTIMAL), (1e-3, cp.INFEASIBLE)):
                ratio = (table.loc[plant, end] + side * step) / scale
                beyond = side * (slopes["omega"] - ratio * slopes["gamma"]) >= 0
                problem = cp.Problem(cp.Minimize(0), [*rules, beyond, slopes["gamma"] >= 1e-4])
                problem.solve(solver="HIGHS", primal_feasibility_tolerance=1e-10)
                assert problem.status == expected, (plant, end, step)
