"""Gaps, peers and productivity, on fleets that can be worked by hand and against the programmes themselves."""

import json

import numpy as np
import pandas as pd
import pytest

import macq
from macq.frontier.stoned import Split
from macq.studies.efficiency import find_efficiency
from tests.helpers import PANEL, csv_table, fleet, small_fleet

HERE = macq.Runner(workers=1)
GAPS = ["output_gap", "fuel_gap", "emissions_gap"]


def efficiency_of(table, technology, **more):
    result = macq.estimate(macq.read_plants(table), technology, "full", runner=HERE, **more)
    return result, find_efficiency(result, HERE)


def test_a_gap_by_hand():
    """Halfway between the first two plants, the third could make 5 MWh, and it makes 3."""
    plants = small_fleet([(2, 2, 2), (6, 6, 8), (4, 4, 3), (7, 8, 1)])
    table = macq.efficiency(macq.estimate(plants, "fd", "full", direction="output"))
    assert list(table) == ["plant", "distance", *GAPS, "peers"]
    np.testing.assert_allclose(table[["distance", *GAPS]], [[0] * 4, [0] * 4, [2 / 7, 2, 0, 0], [1, 7, 0, 0]])
    assert table["peers"].tolist() == ["row 2", "row 3", "row 2; row 3", "row 3"]
    assert table.attrs["totals"]["output_gap"] == pytest.approx(9)
    assert "counts noise as waste" in table.attrs["notes"][1]


@pytest.mark.parametrize("returns", ["variable", "constant"])
@pytest.mark.parametrize("technology", ["bp", "jd", "fd", "wd"])
def test_a_plants_peers_make_what_its_gaps_say(technology, returns):
    table = fleet(25, 3).set_index("plant", drop=False)
    result, found = efficiency_of(table, technology, returns=returns, per="tonne")
    np.testing.assert_allclose(found.plants["distance"], result.rates.residuals[0], atol=1e-9)
    assert (found.plants["distance"] > 0.01).sum() > 5
    for at, own in found.plants.iterrows():
        peers, plant = found.peers[found.peers.index == at], table.iloc[at]

        def mix(column, *purposes, peers=peers):
            some = peers[peers["for"].isin(purposes)]
            return some["weight"] @ table.loc[some["peer"], column].to_numpy()

        emitted = mix("co2_short_tons", "its practice", "emissions")
        allowed = plant["co2_short_tons"] - own["emissions_gap"] / 0.90718474
        assert emitted <= allowed * (1 + 1e-6) if technology == "fd" else emitted == pytest.approx(allowed, rel=1e-6)
        made = mix("generation_mwh", "its practice", "output")
        assert made >= (plant["generation_mwh"] + own["output_gap"]) * (1 - 1e-6)
        used = mix("fuel_mmbtu", "its practice", "as idle", "output")
        assert used <= (plant["fuel_mmbtu"] - np.nan_to_num(own["fuel_gap"])) * (1 + 1e-6)
        if returns == "variable":
            assert peers["weight"].sum() == pytest.approx(2 if technology == "bp" else 1)


def test_by_productions_gaps_are_its_two_thetas():
    result, found = efficiency_of(fleet(25, 3), "bp")
    _, gb, gy = result.direction
    spans = [np.ptp(role[0].values) for role in (result.data.outputs, result.data.emissions)]
    thetas = found.plants[["output_gap", "emissions_gap"]] / spans / [gy, gb]
    np.testing.assert_allclose(thetas.mean(axis=1), found.plants["distance"], atol=1e-9)
    assert found.plants["fuel_gap"].isna().all()


@pytest.mark.parametrize("technology", ["bp", "wgd", "fd", "quadratic"])
def test_peers_owe_nothing_to_row_order_even_among_copies(technology):
    table = fleet(20, 4)
    table = pd.concat([table, table.assign(plant="Twin of " + table["plant"])], ignore_index=True)
    first, second = (
        macq.efficiency(efficiency_of(rows, technology)[0]) for rows in (table, table.sample(frac=1, random_state=1))
    )
    pd.testing.assert_frame_equal(second.sort_index(), first, check_exact=True)
    inside = first[first["distance"] > 1e-3]
    assert len(inside) > 10
    assert inside["peers"].str.contains("Twin").all() == (technology != "quadratic")


def test_of_equally_good_peers_the_nearest_count():
    """Four plants lie on one line of best practice, so the outer two would do as well as the inner two."""
    plants = small_fleet([(1, 1, 1), (3, 3, 3), (5, 5, 5), (9, 9, 9), (4, 4, 2)])
    peers = macq.efficiency(macq.estimate(plants, "fd", "full", direction="output"))["peers"]
    assert peers.tolist() == ["row 2", "row 3", "row 4", "row 5", "row 3; row 4"]


def test_shown_plants_keep_their_gaps_and_their_hidden_peers():
    table = fleet(25, 3)
    whole, shown = (macq.efficiency(efficiency_of(table, "wd", show=show)[0]) for show in (None, "state=OH"))
    pd.testing.assert_frame_equal(shown, whole[table["state"] == "OH"])
    assert shown.attrs["totals"]["emissions_gap"] == pytest.approx(shown["emissions_gap"].sum())


def test_stoneds_split_finds_the_scales_that_made_the_residuals():
    random = np.random.default_rng(0)
    waste, noise = 0.3 * np.abs(random.standard_normal(200_000)), 0.1 * random.standard_normal(200_000)
    residuals = waste - noise - (waste - noise).mean()
    split = Split.of(residuals)
    assert split[:2] == pytest.approx((0.3, 0.1), rel=0.02)
    distances = split.distances(residuals)
    for some in (residuals < -0.2, np.abs(residuals) < 0.02, residuals > 0.4):
        assert distances[some].mean() == pytest.approx(waste[some].mean(), rel=0.03)
    assert (split.distances(np.array([-50.0, 50.0])) > 0).all()
    assert "not skewed" in Split.of(-residuals).failure
    assert "more skewed" in Split.of(random.exponential(size=1000)).failure


def test_stoned_has_the_middle_frontiers_rates_and_says_when_its_split_fails(bituminous):
    for technology, fails in (("wd", False), ("fd", True)):
        result = macq.estimate(bituminous, technology, "stoned", runner=HERE)
        middle = macq.estimate(bituminous, technology, quantiles=[0.5], runner=HERE)
        assert result.plants["mac"].equals(middle.plants["mac"])
        assert macq.efficiency(result)["distance"].equals(result.plants["distance"])
        assert result.plants["distance"].isna().tolist() == [fails] * 71
        assert ("no_split" in [finding.key for finding in result.verdict.findings]) == fails
    with pytest.raises(macq.InputError, match="by-production has two"):
        macq.estimate(bituminous, estimator="stoned")


def test_productivity_by_hand():
    """Output is the only thing that moves. A leads in both years, B gains on it, C leaves and E enters."""
    rows = [("A", 2020, 10), ("B", 2020, 4), ("C", 2020, 2), ("D", 2020, 6), ("D", 2021, 6), ("B", 2021, 9)]
    table = pd.DataFrame([*rows, ("A", 2021, 12), ("E", 2021, 3)], columns=["plant", "year", "generation_mwh"])
    table["fuel_mmbtu"] = table["co2_short_tons"] = np.where(table["plant"] == "A", 1, 2)
    result = macq.estimate(macq.read_plants(table, electricity_price=1, fuel_price=1), "fd", "full", direction="output")
    found = macq.productivity(result)
    assert list(found) == ["plant", "year", "change", "catching_up", "frontier_shift"]
    assert (found["plant"].tolist(), found.index.tolist(), set(found["year"])) == (["D", "B", "A"], [4, 5, 6], {2021})
    np.testing.assert_allclose(found.iloc[:, 2:], [[0, -0.2, 0.2], [0.5, 0.3, 0.2], [0.2, 0, 0.2]], atol=1e-9)
    assert "0.01 is worth 0.1 MWh" in found.attrs["notes"][1]
    assert "1 row not in the table the year before" in found.attrs["notes"][-1]


def test_a_pair_needs_one_row_in_each_of_two_neighbouring_years():
    table = pd.read_csv(PANEL).drop(columns="plant_id")
    first, second, third = table["plant"].unique()[:3]
    table = table[(table["plant"] != first) | (table["year"] != 2020)].replace({"plant": {third: second}})
    result = macq.estimate(macq.read_plants(table), "jd", "full", show="year!=2022", runner=HERE)
    found = macq.productivity(result, runner=HERE)
    assert found["year"].value_counts().to_dict() == {2020: 37, 2021: 37}
    assert not found["plant"].isin([first, second]).any()
    assert "6 rows with a name and year that another row shares" in found.attrs["notes"][-1]


def test_the_commands(cli, plant_file):
    flags = ("--technology", "wd", "--workers", 1)
    ran, result = cli("efficiency", plant_file, *flags), macq.estimate(macq.read_plants(plant_file), "wd", "full")
    pd.testing.assert_frame_equal(csv_table(ran.out), macq.efficiency(result))
    assert "reached best practice" in ran.err and "counts noise as waste" in ran.err
    record = json.loads(cli("efficiency", plant_file, *flags, "--format", "json").out)
    assert record["totals"]["emissions_gap"] == pytest.approx(csv_table(ran.out)["emissions_gap"].sum())
    assert len(csv_table(cli("productivity", PANEL, *flags).out)) == 120
    assert "needs several years" in cli("productivity", plant_file, status=2).err
    pd.read_csv(PANEL).iloc[:123].to_csv(plant_file, index=False)
    assert "filter that one out" in cli("productivity", plant_file, *flags, status=2).err
