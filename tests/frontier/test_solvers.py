"""Solvers that blur, err or fail, and the record that is kept of them."""

import logging
import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import scipy

import macq
from macq.frontier.solving import calls
from macq.frontier.solving.programme import Conditioning, Programme
from macq.frontier.solving.simplex import Simplex
from macq.frontier.solving.solvers import SOLVERS, Solvers
from macq.studies.simulation.fleets import draw_fleet
from tests.helpers import ROOT, TEACHING, need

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
def test_the_simplex_method_stands_in_where_a_quantile_loss_stalls_every_solver(plants, technology, monkeypatch):
    options = {"estimator": "quantile", "quantiles": [0.3], "returns": "constant", "runner": HERE}
    usual = macq.estimate(plants, technology, **options)
    honest = Solvers.answers

    def answers(solvers, programme):
        with monkeypatch.context() as patch:
            if solvers.step in ("loss", "step 1"):
                patch.setattr("macq.frontier.solving.solvers.exact_calls", lambda *_: ())
            return iter([*honest(solvers, programme)])

    monkeypatch.setattr(Solvers, "answers", answers)
    mended = macq.estimate(plants, technology, **options)
    tries = {(each.step, each.solver) for each in mended.parts[0].fitted.frontiers[0].tries}
    assert {("loss", "highs"), ("step 1", "highs")} <= tries
    np.testing.assert_allclose(mended.plants["mac"], usual.plants["mac"], rtol=1e-3)


def programme(quadratic, linear):
    """In three unknowns that add up to 3, with the first at most 1.5 and the last at least 0.25."""
    rows = (scipy.sparse.csc_matrix(np.array(each, dtype=float)) for each in (quadratic, [[1, 1, 1]], [[1, 0, 0]]))
    quadratic, equal, below = rows
    lower = np.array([-np.inf, -np.inf, 0.25])
    return Programme(quadratic, np.array(linear, dtype=float), equal, np.r_[3.0], below, np.r_[1.5], lower, unit=4.0)


@pytest.mark.core
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("is_conditioned", [False, True])
def test_every_try_gives_the_multipliers_of_the_programme_as_it_was_given(solver, is_conditioned):
    given = programme(200 * np.eye(3), [-1000, -500, 100])
    if is_conditioned:
        basis = scipy.sparse.csc_matrix([[1, 0.5, -2], [0, 1, 0], [0, 0, 1]])
        given = replace(given, conditioning=Conditioning(np.r_[7.0], np.r_[30.0], basis))
    found = [solution for _, solution in calls.exact_calls(given, solver, len(calls.PIQP_ATTEMPTS))]
    assert len(found) == {"piqp": 5, "clarabel": 2, "scs": 1}[solver]
    for each in found:
        np.testing.assert_allclose(each.x, [1.5, 1.25, 0.25], atol=1e-6)
        multipliers = [*each.equality_multipliers, *each.row_multipliers, *each.bound_multipliers]
        np.testing.assert_allclose(multipliers, [250, 450, 0, 0, 400], atol=1e-3)


@pytest.mark.core
def test_the_simplex_method_breaks_a_tie_between_vertices():
    found = Simplex("step 1").solve(replace(programme(np.diag([0.03, 0.02, 0]), [0, 0, 1]), lower=np.full(3, 0.25)))
    np.testing.assert_allclose(found.x, [1.1, 1.65, 0.25], atol=1e-8)


def test_ctrl_c_during_a_solve_by_scs_ends_the_fit():
    need(sys.platform != "win32", "Windows can't send a process Ctrl-C")
    script = """
import os, signal, threading, scs, macq
from tests.helpers import fleet

def solve(self, *arguments, honest=scs.SCS.solve, **options):
    scs.SCS.solve = honest
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    found = honest(self, *arguments, **options)
    print("SCS ended as", found["info"]["status_val"], flush=True)
    return found

def endless(self, data, cones, honest=scs.SCS.__init__, **options):
    honest(self, data, cones, **options | {"eps_abs": 0, "eps_rel": 0, "max_iters": 10**7})
    scs.SCS.__init__ = honest

signal.signal(signal.SIGINT, signal.default_int_handler)
scs.SCS.solve, scs.SCS.__init__ = solve, endless
try:
    macq.estimate(macq.read_plants(fleet(20)), "jd", quantiles=[0.5], solver="scs", runner=macq.Runner(workers=1))
except KeyboardInterrupt:
    print("The fit ended.")
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT, timeout=120)
    assert "SCS ended as -5" in ended.stdout, ended.stderr  # its code for Ctrl-C
    assert "The fit ended." in ended.stdout


@pytest.fixture
def failing(monkeypatch):
    monkeypatch.setattr(calls, "call_piqp", lambda *arguments: ("numerics", None))
    monkeypatch.setattr(calls, "call_cvxpy", lambda *arguments: ("solver_error", None))
    monkeypatch.setattr(Simplex, "solve", lambda *arguments: None)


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
