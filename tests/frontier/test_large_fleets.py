"""A large fleet takes short cuts. Made to take them, a small one must get the answer that it gets without."""

import numpy as np
import pandas as pd
import pytest

import macq
from macq.frontier.by_production import form, split
from macq.frontier.by_production.flat_plants import held_flat
from macq.frontier.by_production.planes import Minimiser
from macq.frontier.search import cuts, policy
from macq.frontier.solving import calls
from macq.frontier.tolerances import MAX_VIOLATION
from macq.studies.simulation.fleets import draw_fleet
from macq.technologies import TECHNOLOGIES
from tests.helpers import fleet

HERE = macq.Runner(workers=1)


@pytest.fixture(autouse=True)
def without_cuts(monkeypatch):
    monkeypatch.setattr(cuts, "_MOST_RESIDUALS", 0)


@pytest.fixture
def both_ways(monkeypatch):
    """Checks that the two ways agree, and returns what each try of the shared emissions plane gave."""
    tries, honest = [], form.minimiser_with_shared_plane

    def watched(*arguments):
        found = honest(*arguments)
        tries.append(found if isinstance(found, Minimiser) else None)
        return found

    def compare(plants, technology, **options):
        monkeypatch.setattr(policy, "MOST_IN_A_SMALL_FLEET", len(plants))
        monkeypatch.setattr(form, "minimiser_with_shared_plane", lambda *_: None)
        plain = macq.estimate(plants, technology, quantiles="coarse", runner=HERE, **options)
        monkeypatch.setattr(policy, "MOST_IN_A_SMALL_FLEET", 0)
        monkeypatch.setattr(form, "minimiser_with_shared_plane", watched)
        short = macq.estimate(plants, technology, quantiles="coarse", runner=HERE, **options)
        assert (short.frontiers["max_violation"] <= MAX_VIOLATION).all()
        np.testing.assert_allclose(short.frontiers["loss"], plain.frontiers["loss"], rtol=1e-6)
        np.testing.assert_allclose(short.plants["mac"], plain.plants["mac"], rtol=1e-3, atol=1e-3)
        return tries

    return compare


@pytest.mark.parametrize("technology", TECHNOLOGIES)
@pytest.mark.parametrize("options", [{}, {"estimator": "quantile"}, {"smoothing": 1e-4}], ids=str)
def test_short_cuts_change_nothing(both_ways, technology, options):
    tries = both_ways(macq.read_plants(fleet(45, 3)), technology, **options)
    assert bool(tries) == (technology == "bp")


@pytest.mark.parametrize(("technology", "returns"), [("wd", "variable"), ("jd", "constant"), ("bp", "constant")])
def test_short_cuts_keep_to_rules_on_a_planes_value(both_ways, technology, returns):
    tries = both_ways(macq.read_plants(fleet(45, 3)), technology, returns=returns)
    assert bool(tries) == (technology == "bp")


def test_one_emissions_plane_is_proved_where_all_plants_share_it(both_ways):
    tries = both_ways(macq.read_plants(fleet(45, 1)), "bp")
    assert [found is not None for found in tries] == [True] * 3
    assert all(found.free.sum() < 10 for found in tries)


def test_one_emissions_plane_is_refused_where_it_bends(both_ways):
    table = fleet(45, 1)
    # Output rises with emissions and ever less so, whatever the fuel, which only a bent emissions plane can fit.
    random = np.random.default_rng(0)
    table["co2_short_tons"] = random.uniform(1e5, 5e6, len(table))
    frontier = 2000 * np.sqrt(table["co2_short_tons"]) + 0.01 * table["fuel_mmbtu"]
    table["generation_mwh"] = frontier * random.uniform(0.9, 1, len(table))
    assert both_ways(macq.read_plants(table), "bp", direction=(1, 1, 0.3), pool_fuels=True) == [None] * 3


def test_a_plane_that_bends_at_a_few_plants_gives_the_fit_with_two_planes(both_ways, national, monkeypatch):
    found, honest = [], form.minimiser_with_few_bent
    monkeypatch.setattr(form, "minimiser_with_few_bent", lambda *given: found.append(honest(*given)) or found[-1])
    both_ways(macq.read_plants(national.sample(130, random_state=1)), "bp", direction=(1, 1, 0.2), pool_fuels=True)
    assert any(each and np.ptp(each.slopes[:, -1]) > 0.01 for each in found)


def test_the_short_cut_of_step_1_still_breaks_ties(monkeypatch):
    def residuals():
        plants = macq.read_plants(pd.concat([table, table.assign(generation_mwh=table["generation_mwh"] * 0.3)]))
        result = macq.estimate(plants, "bp", "quantile", [0.5], (1, 1, 0.05), runner=HERE)
        return result.parts[0].fitted.residuals

    # Any frontier between a plant and its twin is a median.
    table = fleet(20, 5).assign(generation_mwh=lambda t: t["fuel_mmbtu"] / 10 + 1e7)
    table["co2_short_tons"] = table["fuel_mmbtu"] / 10
    plain = residuals()
    monkeypatch.setattr(policy, "MOST_IN_A_SMALL_FLEET", 0)
    monkeypatch.setattr(form, "_with_both_planes", lambda *_: pytest.fail("the shared plane was given up"))
    assert np.sum(residuals() ** 2) == pytest.approx(np.sum(plain**2), rel=1e-9)
    monkeypatch.setattr("macq.frontier.form.TIE_BREAK_WEIGHTS", [0.0])
    assert np.abs(residuals() - plain).max() > 1e-3  # there were ties to break


@pytest.mark.parametrize(
    ("tied", "unbound", "flat"),
    [
        ({0: [1, 2, 3], 4: [3, 5]}, [], [0, 1, 2, 3]),
        ({0: [1, 2, 3], 4: [2, 3, 5]}, [], [0, 1, 2, 3, 4, 5]),
        ({0: [1, 2, 3], 4: [2, 3, 5]}, [4], [0, 1, 2, 3]),
        ({0: [1, 2, 3, 8], 4: [2, 5, 6], 7: [3, 5, 6]}, [], list(range(9))),
        ({0: [1, 2, 3]}, [0], []),
    ],
    ids=["one plant is a hinge", "two fix a plane", "but not its ω", "two owners share the work", "no bound binds"],
)
def test_which_plants_are_tied_to_one_plane(tied, unbound, flat):
    ties, at_bound = np.zeros((9, 9), dtype=bool), np.tile([False, True], (9, 1))
    for owner, others in tied.items():
        ties[owner, others] = True
    at_bound[unbound] = False
    assert list(np.flatnonzero(held_flat(np.random.default_rng(0).random((9, 2)), ties, at_bound))) == flat


@pytest.mark.parametrize("smoothing", [0, 1e-4])
def test_freeing_plants_as_they_ask_finds_the_split_of_a_full_search(monkeypatch, smoothing):
    plants, answers, honest = draw_fleet(1, 0.8, 60, 0, 0).plants, [], split.would_move

    def watched(*arguments):
        answers.append(honest(*arguments))
        return answers[-1]

    def splits(would_move):
        monkeypatch.setattr(split, "would_move", would_move)
        result = macq.estimate(plants, quantiles="coarse", direction=(1, 1, 0.2), smoothing=smoothing, runner=HERE)
        return [frontier.residuals for frontier in result.parts[0].fitted.frontiers]

    monkeypatch.setattr(form, "minimiser_with_shared_plane", lambda *_: None)
    freed = splits(watched)
    np.testing.assert_allclose(freed, splits(lambda *_: np.ones(60, dtype=bool)), atol=1e-5)
    assert sum(answer is None for answer in answers) == 3
    assert len(answers) > 3  # some plant did move, so to stop at the first split would be wrong
    assert not np.allclose(freed, splits(lambda *_: None), atol=1e-3)


def test_emissions_in_proportion_to_fuel_settle_though_every_second_residual_is_0(both_ways):
    table = fleet(50, 9)
    table["co2_short_tons"] = table["fuel_mmbtu"] / 10
    assert len(both_ways(macq.read_plants(table), "bp", direction=(1, 1, 0.02))) == 3


@pytest.mark.core
def test_a_simulated_fleet_past_the_threshold(monkeypatch):
    plants = draw_fleet(2, 0.8, 130, 0, 0).plants
    short = macq.estimate(plants, quantiles=[0.8], runner=HERE)
    monkeypatch.setattr(policy, "MOST_IN_A_SMALL_FLEET", 130)
    monkeypatch.setattr(form, "minimiser_with_shared_plane", lambda *_: None)
    plain = macq.estimate(plants, quantiles=[0.8], runner=HERE)
    np.testing.assert_allclose(short.plants["mac"], plain.plants["mac"], rtol=1e-3, atol=1e-3)


def test_an_answer_that_has_not_converged_is_never_the_result(monkeypatch):
    honest = calls.call_piqp

    def stops_early(programme, tolerance, options, scale=1.0):
        return honest(programme, tolerance, options | {"max_iter": 12}, scale)

    plants = macq.read_plants(fleet(30, 1))
    expected = macq.estimate(plants, "jd", quantiles=[0.5], runner=HERE)
    monkeypatch.setattr(calls, "call_piqp", stops_early)
    result = macq.estimate(plants, "jd", quantiles=[0.5], runner=HERE)
    assert list(result.frontiers["solver"]) == ["clarabel"]
    np.testing.assert_allclose(result.plants["mac"], expected.plants["mac"], rtol=1e-3, atol=1e-3)
