import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import macq
from macq.dashboard.views.simulation import closest
from macq.errors import SolveError
from macq.frontier.afriat import Afriat
from macq.studies import published
from macq.studies.simulation import fleets, scoring
from macq.studies.simulation.checkpoint import task_key
from macq.studies.simulation.design import Design
from tests.helpers import COAL

SMALL = {"scenario": 1, "technology": "jd", "sigma": 0.3, "tau": 0.8, "plants": 20, "replications": 6}


def columns(plants):
    inputs = np.column_stack([variable.values for variable in plants.inputs])
    return inputs, *(role[0].values for role in (plants.fuels, plants.outputs, plants.emissions))


@pytest.mark.parametrize("scenario", [1, 2, 3])
@pytest.mark.parametrize("sigma", [0.3, 1.3])
def test_the_generators_have_their_closed_form_quantiles(scenario, sigma):
    inputs, fuel, output, emissions = columns(fleets.draw_fleet(scenario, sigma, 200_000, 0, 0).plants)
    efficiency = output / (inputs.prod(axis=1) * (fuel - 0.12 * emissions * (scenario == 2))) ** 0.3
    assert efficiency.max() <= 1
    for tau in (0.2, 0.65, 0.95):
        assert np.quantile(efficiency, tau) == pytest.approx(fleets.efficiency_quantile(sigma, tau), abs=0.004)
        assert stats.expectile(efficiency, tau) == pytest.approx(fleets.efficiency_expectile(sigma, tau), abs=0.002)
    waste = np.log(emissions / fleets.least_emissions(fuel)) if scenario == 3 else -np.log(emissions / (0.09404 * fuel))
    assert stats.kstest(waste, "halfnorm", (0, sigma)).pvalue > 0.001


def test_the_true_mac_is_what_a_small_cut_in_fuel_costs():
    draw = fleets.draw_fleet(3, 0.3, 500, 0, 0)
    inputs, fuel, output, emissions = columns(draw.plants)
    less = fuel * (1 - 1e-7)
    saved = emissions * (1 - fleets.least_emissions(less) / fleets.least_emissions(fuel))
    lost = output * (
        1 - fleets.best_output(3, inputs, less, emissions) / fleets.best_output(3, inputs, fuel, emissions)
    )
    by_output, by_fuel = fleets.OUTPUT_PRICE * lost / saved, fleets.FUEL_PRICE * (fuel - less) / saved
    np.testing.assert_allclose(draw.true_mac, np.minimum(by_output, by_fuel), rtol=1e-5)
    assert 0.25 < np.mean(by_output < by_fuel) < 0.75


def test_noise_and_outliers_spoil_the_data_and_not_the_truth():
    clean, spoilt = (
        fleets.draw_fleet(3, 0.3, 100, 0, 0),
        fleets.draw_fleet(3, 0.3, 100, 0, 0, noise=0.01, outliers=0.05),
    )
    np.testing.assert_array_equal(clean.true_mac, spoilt.true_mac)
    assert (spoilt.plants.outputs[0].values > 2 * clean.plants.outputs[0].values).sum() == 5


def test_error_falls_as_the_fleet_grows():
    """The full frontier is consistent for the true one, and the expectile frontier for the true expectile."""
    small, large = (macq.simulate(**SMALL | {"technology": "fd", "plants": count}) for count in (20, 120))
    assert large["rmse"][0] + 2 * large["standard_error"][0] < small["rmse"][0]
    assert large["rmse_expectile"][1] < 0.8 * small["rmse_expectile"][1]


@pytest.mark.slow
def test_a_seed_gives_one_table_on_one_worker_or_two():
    design = SMALL | {"scenario": (1, 3), "technology": ("bp", "jd"), "plants": 60, "replications": 4}
    one, two = (macq.simulate(**design, runner=macq.Runner(workers=count)) for count in (1, 2))
    assert one.equals(two)
    assert not one["rmse"].equals(macq.simulate(**design, seed=1)["rmse"])
    assert one["rank_correlation"].notna().tolist() == (one["scenario"] == 3).tolist()


def test_the_standard_error_is_that_of_the_mean_over_replications():
    each = [scoring.score_replication(*task)[0]["rmse"] for task in Design(**SMALL).tasks()]
    assert macq.simulate(**SMALL).loc[0, ["rmse", "standard_error"]].tolist() == pytest.approx(
        [np.mean(each), stats.sem(each)]
    )


def test_an_interrupted_run_resumes(tmp_path):
    path, totals = tmp_path / "progress.jsonl", []

    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        macq.simulate(**SMALL, checkpoint=path, runner=macq.Runner(workers=1, progress=interrupt))
    path.write_bytes(path.read_bytes()[:-20])  # as if it died in mid-write
    resumed = macq.simulate(
        **SMALL, checkpoint=path, runner=macq.Runner(progress=lambda done, total: totals.append(total))
    )
    assert set(totals) == {3}
    assert resumed.equals(macq.simulate(**SMALL))
    assert not macq.simulate(**SMALL, seed=5, checkpoint=path).equals(resumed)


def test_another_file_is_not_taken_for_a_checkpoint(plant_file):
    before = plant_file.read_bytes()
    with pytest.raises(macq.InputError, match="not a checkpoint"):
        macq.simulate(**SMALL, checkpoint=plant_file)
    assert plant_file.read_bytes() == before


def test_failed_fits_are_counted(monkeypatch):
    honest, calls = Afriat.fit, iter(range(99))

    def flaky(*arguments, **options):
        if next(calls) == 2:
            raise SolveError("it went wrong")
        return honest(*arguments, **options)

    monkeypatch.setattr(Afriat, "fit", flaky)
    table = macq.simulate(**SMALL, runner=macq.Runner(workers=1))
    assert table[["fitted", "failed", "notes"]].to_numpy().tolist() == [[5, 1, "it went wrong"], [6, 0, ""]]


def test_the_default_is_the_papers_design():
    assert len(Design().tasks()) * (1 + len(Design().levels(1))) == 7200 == 100 * len(published.RMSE)


def test_the_command_prints_records(cli):
    flags = "--scenario 1 --technology bp --sigma 0.3 --plants 30 --replications 2 --seed 0 --format json"
    records = json.loads(cli("simulate", *flags.split()).out)
    assert [(r["estimator"], r["tau"]) for r in records] == [
        ("full", None),
        *(("expectile", t) for t in (0.65, 0.8, 0.95)),
    ]
    assert all(0 < r["standard_error"] < r["rmse"] < 3 and (r["scenario"], r["sigma"]) == (1, 0.3) for r in records)
    assert "not comparable" in records[1]["notes"]


def test_the_replication_sets_both_scales_beside_the_published_figures(bituminous):
    found = macq.replicate(bituminous)
    assert found.direction.iloc[1, 1:].tolist() == pytest.approx([0.71, 0.30, 0.78], abs=0.005)
    table = found.table_4.set_index(["technology", "estimator", "source"]).sort_index()
    assert table.loc[("bp", "expectile"), "fuel_share"].to_dict() == pytest.approx(
        {"published": 0.4, "macq, paper's scale": 0, "macq, sound units": 70 / 71}
    )
    sound = macq.estimate(bituminous, "jd").summary["mac_median"]
    assert table.loc[("jd", "expectile", "macq, sound units"), "mac_median"] == pytest.approx(1000 * sound)
    most = found.table_3.pivot(index="variable", columns="source", values="max").loc[["Electricity", "CO2", "Fuel"]]
    np.testing.assert_allclose(most["macq"], most["published"], rtol=1e-4)


def test_the_replication_command(cli):
    text = cli("replicate", COAL).out
    assert "simulated" in text
    assert "| bp | full | published | 37.66 | 15.16 |" in text
    widths = [{row.count("|") for row in part.splitlines()} for part in text.split("\n\n") if part.startswith("|")]
    assert [len(each) for each in widths] == [1] * 4


def test_with_no_fuel_the_known_mac_is_found_along_the_direction_of_the_waste():
    def scores(**more):
        design = {"scenario": 4, "technology": "quadratic,bp", "sigma": 0.3, "replications": 3, "tau": 0.5} | more
        return macq.simulate(estimator="expectile,stoned", **design, runner=macq.Runner(workers=1))

    along, across = scores(direction="output"), scores()
    assert (along["relative_error"][:2] < across["relative_error"][:2] / 2).all()
    assert along["failed"].tolist() == [0, 0, 3, 3] and "has no fuel" in along["notes"][2]
    assert "returns" not in along


def test_constant_returns_and_stoneds_frontier_are_scored():
    design = {"scenario": 1, "technology": "wd", "sigma": 0.3, "plants": 40, "replications": 2, "noise": 0.1}
    table = macq.simulate(**design, returns="variable,constant", estimator="full,stoned", runner=macq.Runner(workers=1))
    assert table["returns"].tolist() == ["variable"] * 2 + ["constant"] * 2
    assert table["rmse"].dropna().is_unique and table["rmse"][table["estimator"] == "full"].notna().all()
    assert table["notes"][table["failed"] > 0].str.contains("split failed").all()


def test_a_checkpoints_key_follows_the_design():
    cell = Design().tasks()[0][0]
    others = (replace(cell, returns="constant"), replace(cell, direction="output"))
    assert len({task_key(each, 3) for each in (cell, *others)}) == 3


def test_the_default_for_no_fuel_finds_the_median_and_prices_every_row():
    ratios, priced = {}, {}
    for name, options in {"default": {}, "other": {"direction": "median", "nonnegative_emissions": False}}.items():
        draws = [fleets.draw_fleet(4, 0.3, 100, 0, replication, noise=0.05) for replication in range(3)]
        macs = [macq.estimate(draw.plants, quantiles="coarse", **options).costs.mac for draw in draws]
        ratios[name] = np.nanmedian(macs) / np.median([draw.true_mac for draw in draws])
        priced[name] = np.isfinite(macs).all()
    assert 0.85 < ratios["default"] < 1.2 < 1.35 < ratios["other"]
    assert priced == {"default": True, "other": False}


def test_an_error_that_is_not_comparable_is_not_named_the_least():
    design = {"scenario": 1, "sigma": 0.3, "tau": 0.8, "plants": 20, "replications": 1}
    table = macq.simulate(**design, estimator="expectile", runner=macq.Runner(workers=1))
    said = closest(table.assign(rmse=[0.1, 0.2, 0.3]))
    assert table["technology"][0] == "bp"
    assert ("by-production" in said, "least for joint disposability" in said) == (False, True)
