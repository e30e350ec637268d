"""A small fleet is fitted by cuts, and its little programmes are solved in batches. Solvers must agree with both."""

import cvxpy as cp
import numpy as np
import pytest

import macq
from macq.frontier import ranges
from macq.frontier.solving import batch
from macq.studies.simulation.fleets import draw_fleet
from tests.helpers import fleet

HERE = macq.Runner(workers=1)


def residuals(result):
    return [frontier.residuals for frontier in result.parts[0].fitted.frontiers]


@pytest.mark.core
@pytest.mark.parametrize(
    ("technology", "direction"),
    [("bp", None), ("bp", (1, 1, 0.2)), ("jd", None), ("jd", (0.1, 1, 0.1)), ("wgd", None), ("fd", None), ("wd", None)],
)
def test_cuts_give_the_solvers_frontiers(technology, direction):
    plants = draw_fleet(1, 0.8, 40, 0, 0).plants
    by_cuts, by_piqp = (
        macq.estimate(plants, technology, quantiles="coarse", direction=direction, solver=solver, runner=HERE)
        for solver in (None, "piqp")
    )
    assert by_cuts.frontiers["solver"].str.startswith("daqp").all()
    np.testing.assert_allclose(by_cuts.frontiers["loss"], by_piqp.frontiers["loss"], rtol=1e-7)
    np.testing.assert_allclose(residuals(by_cuts), residuals(by_piqp), atol=1e-5)
    np.testing.assert_allclose(by_cuts.plants["mac"], by_piqp.plants["mac"], rtol=1e-3, atol=1e-3)


def test_a_frontier_is_the_same_to_the_last_digit_in_any_grid(plants):
    alone, among_others = (macq.estimate(plants, quantiles=grid, runner=HERE) for grid in ([0.8], [0.2, 0.5, 0.8]))
    np.testing.assert_array_equal(residuals(alone)[0], residuals(among_others)[2])


def test_a_solver_stands_in_where_cuts_prove_nothing(plants, monkeypatch):
    expected = macq.estimate(plants, "jd", quantiles=[0.3], runner=HERE)
    monkeypatch.setattr(batch, "_MOST_PIVOTS", 1)
    found = macq.estimate(plants, "jd", quantiles=[0.3], runner=HERE)
    assert (expected.frontiers["solver"][0], found.frontiers["solver"][0]) == ("daqp", "piqp")
    np.testing.assert_allclose(found.plants["mac"], expected.plants["mac"], rtol=1e-3)


@pytest.mark.core
@pytest.mark.parametrize(("technology", "estimator"), [("bp", "expectile"), ("bp", "full"), ("jd", "expectile")])
def test_ranges_from_a_batch_are_those_from_highs(technology, estimator, monkeypatch):
    def ends():
        result = macq.estimate(macq.read_plants(fleet(30, 2)), technology, estimator, ranges=True, runner=HERE)
        return result.plants.filter(regex="_(low|high)$")

    batched = ends()
    monkeypatch.setattr(ranges, "_MOST_PAIRS_IN_A_BATCH", 0)
    np.testing.assert_allclose(batched, ends(), rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("pivots", [1, 80])
def test_what_a_batch_proves_is_true_however_early_it_stops(pivots, monkeypatch):
    monkeypatch.setattr(batch, "_MOST_PIVOTS", pivots)
    random = np.random.default_rng(0)
    rows, costs, floors = random.normal(size=(200, 5, 3)), random.normal(size=(200, 3)), random.normal(size=(200, 5))
    programmes = batch.Batch(rows, costs, np.array([0, -np.inf, -np.inf]), np.array([np.inf, 2, np.inf]))
    found = programmes.minimise(least := programmes.least(floors))
    statuses = programmes.statuses(least, found)
    x, of_rows, of_costs, at_least = cp.Variable(3), cp.Parameter((5, 3)), cp.Parameter(3), cp.Parameter(5)
    truth = cp.Problem(cp.Minimize(of_costs @ x), [of_rows @ x >= at_least, x[0] >= 0, x[1] <= 2])
    for at in np.flatnonzero(statuses != batch.UNPROVED):
        of_rows.value, of_costs.value, at_least.value = (
            rows[at],
            costs[at] * (statuses[at] != batch.INFEASIBLE),
            floors[at],
        )
        value = {batch.OPTIMAL: costs[at] @ found.x[at], batch.INFEASIBLE: np.inf, batch.UNBOUNDED: -np.inf}
        assert truth.solve(solver="CLARABEL") == pytest.approx(value[statuses[at]], rel=1e-6, abs=1e-6)
    assert {batch.OPTIMAL, batch.UNBOUNDED, batch.INFEASIBLE if pivots > 1 else batch.UNPROVED} <= set(statuses)
