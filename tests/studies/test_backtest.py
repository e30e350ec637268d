"""The test against history."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import macq
from macq.data.opening.source import load
from macq.export.study import read_study
from tests.helpers import COAL, PANEL, fleet

# mac, margin, break_even and capacity_factor.
EVIDENCE = {
    (2018, 2022): [0.24, 0.25, -0.25, -0.29],
    (2018, 2020): [0.13, 0.30, -0.20, -0.38],
    (2019, 2021): [0.25, 0.08, -0.19, -0.09],
    (2020, 2022): [0.18, 0.03, 0.01, 0.24],
}


@pytest.mark.parametrize(("years", "expected"), EVIDENCE.items())
@pytest.mark.slow
def test_the_real_panel(shared, cli, years, expected):
    path = shared / "data" / "us_coal_panel_2018_2022.csv"
    ran = cli("backtest", path, "--from", years[0], "--to", years[1], "--wholesale-price", 35, "--format", "json")
    found = pd.DataFrame(json.loads(ran.out)["measures"])
    assert found["measure"].tolist() == ["mac", "margin", "break_even", "capacity_factor"]
    assert found["rank_correlation"].tolist() == pytest.approx(expected, abs=0.005)
    assert found.eval("low < rank_correlation < high").all()
    assert "higher MAC in" in ran.err
    assert "no national carbon price" in ran.err


def two_years():
    """The less a plant runs, the more it then cuts. The three that run least leave, and all get new names."""
    first = fleet(30).assign(plant_id=range(100, 130), year=2020)
    load = (first["generation_mwh"] / first["capacity_mw"]).rank(pct=True)
    later = first.assign(
        year=2021, plant=first["plant"][::-1].to_numpy(), co2_short_tons=first["co2_short_tons"] * load
    )
    return pd.concat([first, later[load > 0.1]], ignore_index=True)


def backtest(table, **options):
    return macq.backtest(macq.read_plants(table), **{"estimator": "full"} | options)


def test_plants_are_matched_by_id_and_one_that_left_cut_everything():
    found = backtest(two_years().sample(frac=1, random_state=0), wholesale_price=60)
    assert found.plants.query("left")["cut"].tolist() == [1, 1, 1]
    measures = found.measures.set_index("measure")
    assert measures["among_stayers"]["capacity_factor"] == pytest.approx(-1)
    for name, row in measures.iterrows():
        both = found.plants[[name, "cut"]].dropna()
        assert (row["rank_correlation"], row["plants"]) == (pytest.approx(stats.spearmanr(both).statistic), len(both))
    assert "the right way round (" in found.findings[-1]


def test_the_interval_is_seeded_and_agrees_with_scipys():
    found, again, other = (backtest(two_years().sample(frac=1), seed=seed) for seed in (1, 1, 2))
    pd.testing.assert_frame_equal(found.measures, again.measures)
    assert not found.measures["low"].equals(other.measures["low"])

    def correlation(first, second, axis):
        return stats.pearsonr(*(stats.rankdata(each, axis=axis) for each in (first, second)), axis=axis).statistic

    pairs = (found.plants["break_even"].to_numpy(), found.plants["cut"].to_numpy())
    theirs = stats.bootstrap(pairs, correlation, paired=True, method="percentile", rng=np.random.default_rng(0))
    assert found.measures.loc[2, ["low", "high"]].tolist() == pytest.approx(theirs.confidence_interval, abs=0.04)


def test_later_years_have_no_part_in_a_measure():
    table = two_years()
    changed = table.assign(generation_mwh=table["generation_mwh"] * np.where(table["year"] == 2021, 3, 1))
    assert backtest(changed, estimator="expectile").plants.equals(backtest(table, estimator="expectile").plants)


def test_a_gap_is_not_a_closure_but_an_idle_year_is():
    table = two_years().assign(plant=lambda table: "Plant " + table["plant_id"].astype(str))
    gap, idle = table.loc[[30, 31], "plant"]
    table.loc[30, "fuel_mmbtu"], table.loc[31, "generation_mwh"] = None, 0
    found = backtest(table)
    cuts = found.plants.set_index("plant")["cut"]
    assert (np.isnan(cuts[gap]), cuts[idle], found.measures["plants"][2]) == (True, 1, 29)
    assert f'Not tested: 1 plant, "{gap}"' in " ".join(found.notes)


def test_a_measure_that_is_lacking_is_empty_and_said():
    found = backtest(two_years().drop(columns=["capacity_mw", "plant_id"]), technology="jd")
    assert found.measures["plants"].gt(0).tolist() == [True, False, True, False]
    for words in ("no margin given up", "no capacity factor", "matched by name"):
        assert words in " ".join(found.notes)


def test_what_cannot_be_tested(cli):
    assert "needs several years" in cli("backtest", COAL, status=2).err
    assert "It has: 2019, 2020, 2021, 2022. The flag is --from." in cli("backtest", PANEL, "--from", 2018, status=2).err
    assert "must come before" in cli("backtest", PANEL, "--from", 2021, "--to", 2020, status=2).err
    with pytest.raises(macq.InputError, match='rows of 2020 share the id "100"'):
        backtest(two_years().replace({"plant_id": {101: 100}}))


@pytest.mark.parametrize("given", [{"wholesale_price": 60, "further_cost": 4}, {"wholesale_price": "hub"}, {}])
def test_a_deflator_acts_on_all_of_a_years_prices(given, tmp_path):
    table = two_years().assign(hub=55)
    nominal, real = macq.read_plants(table), macq.read_plants(table, deflator={2020: 100, 2021: 125})
    macq.save_study(macq.estimate(real, estimator="full"), tmp_path / "study.json")
    saved = read_study(load(tmp_path / "study.json")).plants
    before, after = (macq.carbon(plants, year=2020, **given).plants["break_even"] for plants in (nominal, saved))
    np.testing.assert_allclose(after, 1.25 * before)
