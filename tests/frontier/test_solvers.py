"""Solvers that blur, err or fail, and the record that is kept of them."""

import logging
import pickle
import subprocess
import sys

import numpy as np
import pytest

import macq
from macq.frontier.solving import calls
from macq.studies.simulation.fleets import draw_fleet
from tests.helpers import ROOT, TEACHING

HERE = macq.Runner(workers=1)


@pytest.mark.core
@pytest.mark.parametrize("solver", ["piqp", "clarabel", "scs"])
def test_each_solver_gives_an_accepted_answer_by_itself(plants, solver):
    assert macq.estimate(plants, "fd", quantiles=[0.5], solver=solver).frontiers["solver"].tolist() == [solver]


@pytest.mark.parametrize("count", [60, 110])
def test_a_plant_on_a_frontier_stays_on_it_when_the_loss_is_large(count):
    """A lopsided direction makes by-production's residuals large, and with them the solver's error near 0."""
    plants = draw_fleet(3, 0.3, count, 0, 0).plants
    default, other = (macq.estimate(plants, direction=(0.1, 0.05, 1), solver=name) for name in (None, "clarabel"))
    sizes = np.abs(default.parts[0].fitted.residuals)
    assert (sizes < 1e-4).sum() >= 7
    assert sizes[sizes < 1e-4].max() < 1e-6
    np.testing.assert_allclose(other.plants["mac"], default.plants["mac"], rtol=1e-4)


@pytest.mark.core
def test_a_wrong_answer_is_caught_and_another_solver_stands_in(plants, result, monkeypatch):
    honest = calls.call_piqp

    def slightly_wrong(*arguments):
        status, solution = honest(*arguments)
        solution.x[::2] -= 1e-4
        return status, solution

    monkeypatch.setattr(calls, "call_piqp", slightly_wrong)
    mended = macq.estimate(plants, quantiles="coarse", runner=HERE)
    assert not mended.frontiers["solver"].str.contains("piqp").any()
    np.testing.assert_allclose(mended.plants["mac"], result.plants["mac"], rtol=1e-3)
    wrong = [each for each in mended.parts[0].fitted.frontiers[0].tries if each.solver == "piqp"]
    assert wrong[0].status == "solved"
    assert all(each.violation > 1e-6 and not each.accepted for each in wrong)


@pytest.mark.parametrize("technology", ["bp", "wgd"])
def test_the_simplex_method_stands_in_where_a_linear_programme_stalls_every_solver(plants, technology, monkeypatch):
    options = {"estimator": "quantile", "quantiles": [0.3], "returns": "constant", "runner": HERE}
    usual = macq.estimate(plants, technology, **options)
    monkeypatch.setattr(
        "macq.frontier.solving.solvers.exact_calls",
        lambda programme, *rest: calls.exact_calls(programme, *rest) if programme.quadratic.nnz else (),
    )
    mended = macq.estimate(plants, technology, **options)
    assert "highs" in {each.solver for each in mended.parts[0].fitted.frontiers[0].tries}
    np.testing.assert_allclose(mended.plants["mac"], usual.plants["mac"], rtol=1e-3)


@pytest.fixture
def failing(monkeypatch):
    monkeypatch.setattr(calls, "call_piqp", lambda *arguments: ("numerics", None))
    monkeypatch.setattr(calls, "call_cvxpy", lambda *arguments: ("solver_error", None))


def test_when_every_solver_fails_the_error_offers_smoothing(plant_file, cli, failing):
    out, err = cli("estimate", plant_file, "--workers", 1, status=1)
    assert out == ""
    assert "τ = 0.05 could not be fitted" in err
    assert "--smoothing" in err
    assert "loss: scs ended as solver_error" in err


def test_a_failure_carries_its_tries_also_from_another_process(plants, failing):
    with pytest.raises(macq.SolveError) as raised:
        macq.estimate(plants, "jd", solver="clarabel", runner=HERE)
    error = pickle.loads(pickle.dumps(raised.value))
    assert list({each.solver: each.status for each in error.tries}.items()) == [
        ("clarabel", "solver_error"),
        ("piqp", "numerics"),
        ("scs", "solver_error"),
    ]
    assert (error.setting, str(error)) == ("smoothing", str(raised.value))


def test_logging_shows_the_tries_of_a_worker(plants, caplog, monkeypatch):
    monkeypatch.setattr("macq.execution.runner._WORTH_STARTING", 0)
    with caplog.at_level(logging.DEBUG, "macq.solver"):
        macq.estimate(plants, estimator="quantile", quantiles=[0.3])
    for step in ("loss", "shared plane", "step 1", "step 2"):
        assert f"quantile frontier, τ = 0.3, {step}: piqp ended as solved, violation" in caplog.text


@pytest.mark.core
def test_ranges_work_in_a_program_that_has_used_highs():
    script = f"""
import highspy, macq
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("threads", 3)
highs.addVariable(0, 1, 1)
highs.run()
print(macq.estimate(macq.read_plants({str(TEACHING)!r}), ranges=True).plants["mac_low"].notna().sum())
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT).stdout == "10\n"
