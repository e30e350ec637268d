"""Samples of the national fleet whose programmes strain the solvers. Each answer has a second opinion."""

import cvxpy as cp
import numpy as np
import pytest
import scipy

import macq
from benchmarks.robustness import case

pytestmark = pytest.mark.slow

POOLED = {"pool_fuels": True, "runner": macq.Runner(workers=1)}


def least_quantile_loss(rules, tau):
    """Of one plane under constant returns, with every pair written out, by the simplex method."""
    slopes = cp.Variable(rules.points.shape)
    values, bounded = slopes @ (rules.points - rules.zero).T, np.isfinite(rules.lower)
    residuals = cp.Variable((1, len(rules)))
    constraints = [values >= residuals, cp.diag(values) == residuals[0], slopes @ rules.normal == 1]
    constraints += [slopes[:, bounded] >= 0, cp.sum(cp.multiply(slopes, rules.slope_rules[:, 0]), axis=1) >= 0]
    loss = (1 - tau) * cp.sum(residuals) + cp.sum(cp.neg(residuals))
    return cp.Problem(cp.Minimize(loss), constraints).solve("HIGHS", canon_backend="SCIPY")


@pytest.mark.parametrize(("seed", "files"), [(100_180, ()), (200_729, ({"us_fossil_2021.csv": 1},))])
def test_quantiles_of_gas_plants_on_one_ray_from_zero(shared, seed, files):
    plants, options = case(seed, *files)
    assert (options["technology"], options["estimator"], options["returns"]) == ("wgd", "quantile", "constant")
    fitted = macq.estimate(plants, **options, quantiles=[0.2], **POOLED).parts[0].fitted
    (frontier,) = fitted.frontiers
    assert frontier.loss == pytest.approx(least_quantile_loss(fitted.form.rules, 0.2), rel=1e-4)


def test_expectiles_of_gas_plants_on_one_ray_from_zero(shared):
    plants, options = case(100_127)
    assert (options["technology"], options["estimator"], options["returns"]) == ("wgd", "expectile", "constant")
    first, second = (macq.estimate(plants, **options, quantiles=[0.65], solver=s, **POOLED) for s in (None, "clarabel"))
    assert "daqp" in first.frontiers["solver"][0]
    assert "daqp" not in second.frontiers["solver"][0]
    np.testing.assert_allclose(first.multipliers["residual"], second.multipliers["residual"], atol=1e-6)


def test_a_full_frontier_where_ever_steeper_planes_are_equally_good(national):
    columns = {"emissions": [f"{name}_short_tons" for name in ("co2", "so2", "nox")]}
    plants = macq.read_plants(national.sample(84, random_state=359), columns=columns)
    fitted = macq.estimate(plants, "wd", "full", returns="constant", **POOLED).parts[0].fitted
    rules, (frontier,) = fitted.form.rules, fitted.frontiers
    points, bounds = rules.points - rules.zero, [(least, None) for least in rules.lower]
    each = [scipy.optimize.linprog(own, -points, np.zeros(84), rules.normal[None], 1, bounds).fun for own in points]
    assert frontier.solver == "highs"
    np.testing.assert_allclose(frontier.total, each, atol=1e-7)


@pytest.mark.parametrize("solver", ["piqp", "clarabel"])
def test_a_split_whose_multipliers_are_huge(national, solver):
    plants = macq.read_plants(national.sample(100, random_state=22))
    by_cuts, found = (macq.estimate(plants, quantiles=[0.65], solver=name, **POOLED) for name in (None, solver))
    assert "daqp" in by_cuts.frontiers["solver"][0]
    np.testing.assert_allclose(found.multipliers["residual"], by_cuts.multipliers["residual"], atol=1e-6)
    np.testing.assert_allclose(found.costs.mac, by_cuts.costs.mac, rtol=0.01)
