import json

import numpy as np
import pytest

import macq
from macq.costs.settings import GRIDS
from tests.helpers import COAL, fleet


@pytest.mark.parametrize(("technology", "directions"), [("bp", 3), ("jd", 15)])
def test_a_sweeps_point_equals_a_single_estimate(plants, technology, directions):
    found = macq.sweep(macq.estimate(plants, technology, quantiles="coarse"), steps=4)
    assert found.spreads["directions"].tolist() == [directions] * 2
    assert found.is_line == (technology == "bp")
    for point in found.points.itertuples():
        single = macq.estimate(plants, technology, point.estimator, "coarse", (point.gx, point.gb, point.gy))
        assert (point.mac_median, point.share_cut_fuel) == (
            single.summary["mac_median"],
            single.summary["share_cut_fuel"],
        )
    for _, medians in found.points.groupby("estimator")["mac_median"]:
        assert f"from ${medians.min():.2f} to ${medians.max():.2f}" in found.conclusion


def test_a_comparison_with_a_baseline(plants, result):
    same = macq.compare(result, result)
    assert (same.median_change, same.rank_correlation, same.changed_strategy) == (0, pytest.approx(1), 0)
    other = macq.estimate(plants, quantiles="coarse", direction=(1, 1, 0.1))
    change = macq.compare(result, other)
    assert change.plants.index[0] == (other.plants["mac"] - result.plants["mac"]).abs().idxmax()
    assert change.changed_strategy == (other.plants["strategy"] != result.plants["strategy"]).sum() > 0
    with pytest.raises(macq.InputError, match="same rows"):
        macq.compare(result, macq.estimate(plants.take(range(12)), estimator="full"))


def test_the_technology_table_equals_single_estimates(plants, result):
    found = macq.compare_technologies(result)
    assert len(found.table) == 8
    for row in found.table.itertuples():
        assert (
            row.fuel_cost_mean
            == macq.estimate(plants, row.technology, row.estimator, "coarse").summary["fuel_cost_mean"]
        )
    assert found.plants["cheap"].any()
    for name, each in found.results.items():
        assert (found.plants.loc[found.plants["cheap"], name] <= each.summary["mac_median"]).all()
    assert np.diag(found.agreement) == pytest.approx(1)
    assert len(found.profiles) == 16
    cautions = found.table["verdict"].str.contains("caution")
    assert 0 < cautions.sum() < 8
    assert f"Treat {cautions.sum()} of the 8 with caution." in found.conclusion
    assert f"${found.table['mac_median'][~cautions].max():.2f} a short ton." in found.conclusion


def test_the_command_heads_a_comparison_with_no_single_models_verdict(cli):
    out, err = cli("compare", COAL, "--quantiles", "0.5", "--technologies", "bp,fd", "--format", "json")
    assert (err.count("Verdict:"), "usable" in err, "None of macq's checks" in err) == (1, False, False)
    assert "Treat 2 of the 4 with caution" in json.loads(out)["verdict"]["headline"]
    assert "- Free disposability, full: The MAC is 0" in err


def test_a_refused_technology_is_a_row_with_its_reason(plants):
    table = macq.compare_technologies(macq.estimate(plants, "jd", quantiles=[0.5], direction="output")).table
    assert table["error"].str.contains("needs a direction").tolist() == [True] * 2 + [False] * 6


def test_grids(plants):
    found = macq.compare_grids(macq.estimate(plants, "fd", quantiles=[0.4]))
    assert [each.settings.quantiles for each in found.results.values()] == [*GRIDS.values(), (0.4,)]


def test_a_plant_changes_lever_at_its_ratio(result):
    found = macq.price_sensitivity(result)
    ratio = found.plants["switch_ratio"][0]
    for factor, strategy in ((0.99, "cut output"), (1.01, "cut fuel")):
        other = macq.estimate(
            macq.read_plants(fleet(), electricity_price=factor * ratio, fuel_price=1), quantiles="coarse"
        )
        assert other.plants["strategy"][0] == strategy
        shares = found.shares[found.shares["price_ratio"] <= factor * ratio].iloc[-1]
        assert shares["share_cut_fuel"] == other.summary["share_cut_fuel"]
    assert found.shares.filter(like="share").sum(axis=1).to_numpy() == pytest.approx(1)


def test_stability_is_seeded_and_survives_sorting(plants):
    def fleet_of(table, seed):
        return macq.stability(macq.estimate(macq.read_plants(table), estimator="full"), subsamples=20, seed=seed)

    first = fleet_of(fleet(), 1)
    assert first.fleet.equals(fleet_of(fleet()[::-1], 1).fleet)
    assert not first.fleet.equals(fleet_of(fleet(), 2).fleet)
    assert first.plants["drawn"].sum() == 20 * 16
    assert first.fleet["low"][0] < first.fleet["estimate"][0] < first.fleet["high"][0]
    assert (first.plants["rank_low"].min(), first.plants["rank_high"].max()) == (1, 20)


def test_a_resample_that_cant_be_fitted_is_counted():
    table = fleet().assign(co2_short_tons=[2e6] + [1e6] * 19)  # constant without the first plant
    result = macq.estimate(macq.read_plants(table), estimator="full")
    found = macq.stability(result, subsamples=20)
    assert 0 < len(found.failures) == 20 - found.plants["drawn"][0]
    assert "constant" in found.failures["error"][0]
    assert "constant" in macq.influence(result)["error"].iloc[0]


def test_influence_equals_leaving_the_plant_out(result):
    table = macq.influence(result)
    first = table.iloc[0]
    without = macq.estimate(macq.read_plants(fleet(), leave_out=first["plant"]), quantiles="coarse")
    assert first["mean_change"] == without.summary["mac_mean"] - result.summary["mac_mean"]
    assert first["others_moved"] == table["others_moved"].max() > 0


def test_a_plants_years_are_resampled_together(panel):
    found = macq.stability(macq.estimate(panel, "fd", "full"), subsamples=3)
    assert (found.plants.groupby("plant_id")["drawn"].nunique() == 1).all()
    assert found.plants["drawn"].nunique() > 1
