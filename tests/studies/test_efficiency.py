"""Gaps, peers and productivity, on fleets that can be worked by hand and against the programmes themselves."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import macq
from macq.frontier.stoned import Split
from macq.studies.best_practice import Unfitted
from macq.studies.efficiency import EFFICIENCY_OPTIONS, find_efficiency
from tests.helpers import PANEL, REGIONS, csv_table, fleet, mixed_fleet, small_fleet

HERE = macq.Runner(workers=1)
GAPS = ["output_gap", "fuel_gap", "emissions_gap"]
PRICES = {"electricity_price": 40, "fuel_price": 3}


def plain_distances(plants, returns="constant"):
    """The programme as it is written, with every plant in it."""
    x, y, b = (
        np.array([each.values / each.values.mean() for each in role])
        for role in (plants.inputs + plants.fuels, plants.outputs, plants.emissions)
    )
    n, found = len(plants), []
    for own in range(n):
        below = np.block([[np.zeros((len(x), 1)), x], [y[:, [own]], -y]])
        equal, equal_to = np.hstack([b[:, [own]], b]), b[:, own]
        if returns == "variable":
            equal, equal_to = np.vstack([equal, [0] + [1] * n]), [*equal_to, 1]
        found.append(linprog([-1] + [0] * n, below, [*x[:, own], *-y[:, own]], equal, equal_to).x[0])
    return np.array(found)


def with_zeros():
    """Two outputs and two pollutants. Some plants make no heat, emit no SO2 or emit nothing."""
    random, table = np.random.default_rng(5), fleet(30, 5)
    table["heat_mwh"] = table["generation_mwh"] * random.uniform(0, 0.4, 30) * (table.index % 3 > 0)
    table["so2_short_tons"] = table["co2_short_tons"] * random.uniform(1e-4, 1e-3, 30) * (table.index % 4 > 0)
    table.loc[4, "co2_short_tons"] = 0
    columns = {"output": ["generation_mwh", "heat_mwh"], "emissions": ["co2_short_tons", "so2_short_tons"]}
    table = table.drop(columns="electricity_price_usd_per_mwh")
    return macq.read_plants(table, columns=columns, electricity_price=[40, 20])


def test_a_distance_by_hand():
    """Half of the second plant makes 3 MWh from 2 MMBtu and 1 ton, so the first can gain a half on both counts."""
    table = macq.efficiency(small_fleet([(2, 2, 2), (4, 2, 6)]))
    assert list(table) == ["plant", "distance", *GAPS, "peers"]
    np.testing.assert_allclose(table[["distance", *GAPS]], [[0.5, 1, np.nan, 1], [0, 0, np.nan, 0]])
    assert table["peers"].tolist() == ["row 3", "row 3"]
    assert "cut 1 short tons of CO2 (25% of their total) and add 1 MWh" in table.attrs["notes"][0]
    assert "For 2 of the 2 plants, there are fewer others" in " ".join(table.attrs["notes"])


@pytest.mark.parametrize("returns", ["constant", "variable"])
@pytest.mark.parametrize("kind", ["plants", "no fuel", "zeros"])
def test_distances_are_the_plain_programmes_and_peers_attain_them(kind, returns):
    read = {"plants": lambda: macq.read_plants(fleet(30, 3)), "no fuel": lambda: macq.read_plants(REGIONS, year=2021)}
    plants = read.get(kind, with_zeros)()
    found = find_efficiency(Unfitted.chosen(plants, EFFICIENCY_OPTIONS, {"returns": returns, "pool_fuels": True}), HERE)
    d = found.plants["distance"].to_numpy()
    assert (d > 0.01).sum() > 3
    np.testing.assert_allclose(d, plain_distances(plants, returns), atol=1e-7)
    weights = found.peers.pivot(columns="peer", values="weight").reindex(columns=plants.titles).fillna(0).to_numpy()
    for each in plants.inputs + plants.fuels:
        assert (weights @ each.values <= each.values * (1 + 1e-7)).all()
    for each in plants.outputs:
        assert (weights @ each.values >= each.values * (1 + d - 1e-7)).all()
    for each in plants.emissions:
        np.testing.assert_allclose(
            weights @ each.values / each.values.max(), each.values * (1 - d) / each.values.max(), atol=1e-7
        )


def test_the_real_plants_gap_is_the_fields_usual_one(bituminous):
    table = macq.efficiency(bituminous, per="tonne")
    assert table.attrs["totals"]["share_of_emissions"] == pytest.approx(0.135, abs=0.0005)
    assert "13.5% of their total" in table.attrs["notes"][0]
    assert "rests on a plant that seems to co-fire" in table.attrs["notes"][1]
    tonnes = bituminous.emissions[0].values * 0.90718474
    np.testing.assert_allclose(table["emissions_gap"], plain_distances(bituminous) * tonnes, atol=1)


def test_the_nation_has_coal_and_gas_apart_and_names_implausible_peers(national):
    table = macq.efficiency(macq.read_plants(national), runner=HERE)
    is_coal = national["co2_short_tons"] / national["fuel_mmbtu"] >= 0.08
    np.testing.assert_allclose(
        table["distance"][is_coal], plain_distances(macq.read_plants(national[is_coal])), atol=1e-6
    )
    assert table["distance"].between(0, 1).all()
    assert "implausible" in table.attrs["notes"][1]


def test_a_distance_owes_nothing_to_size_or_row_order():
    table = fleet(30, 3)
    sized = table.copy()
    quantities = ["capacity_mw", "fuel_mmbtu", "generation_mwh", "co2_short_tons"]
    sized[quantities] = table[quantities].mul(np.logspace(-6, 3, 30), axis=0)
    sized = pd.concat([sized, sized.assign(plant="Twin of " + table["plant"])], ignore_index=True)
    usual, first, shuffled = (
        macq.efficiency(macq.read_plants(rows), pool_fuels=True)
        for rows in (table, sized, sized.sample(frac=1, random_state=1))
    )
    np.testing.assert_allclose(first["distance"], np.tile(usual["distance"], 2), atol=1e-9)
    pd.testing.assert_frame_equal(shuffled.sort_index(), first, check_exact=True)


def test_of_plants_that_differ_only_in_size_the_nearest_is_the_peer():
    table = macq.efficiency(small_fleet([(1, 0.5, 1.5), (4, 2, 6), (20, 10, 30), (4, 4, 4)]))
    assert table["peers"].tolist() == ["row 2", "row 3", "row 4", "row 3"]


def test_each_group_is_measured_alone_however_small():
    table = mixed_fleet().assign(owner=["Solo"] + ["Rest"] * 43)
    plants = macq.read_plants(table)
    apart, pooled, by_owner = (
        macq.efficiency(plants, **more) for more in ({}, {"pool_fuels": True}, {"frontier_by": "owner"})
    )
    for _, rows in table.groupby("burns"):
        np.testing.assert_allclose(apart["distance"][rows.index], plain_distances(macq.read_plants(rows)), atol=1e-7)
    np.testing.assert_allclose(pooled["distance"], plain_distances(plants), atol=1e-7)
    assert ["mixes fuels" in " ".join(each.attrs["notes"]) for each in (apart, pooled)] == [False, True]
    assert by_owner["distance"][0] == 0
    assert "For 1 of the 44 plants, there are fewer others" in " ".join(by_owner.attrs["notes"])
    pd.testing.assert_frame_equal(macq.efficiency(plants, show="burns=gas"), apart[table["burns"] == "gas"])


def test_what_cannot_be_measured_is_refused(result):
    free = pd.read_csv(REGIONS)
    free.loc[3, ["Labour (thousand persons)", "Capital (billion USD)", "CO2 (million tonnes)"]] = 0
    for call, cause in (
        (lambda: macq.efficiency(macq.read_plants(free, put_back="row 5")), "uses no input and emits nothing"),
        (lambda: macq.efficiency(result, returns="constant"), "A result has its own settings"),
        (lambda: macq.efficiency(result.data, technology="wd"), 'no option "technology"'),
        (lambda: macq.efficiency(fleet()), "must be plants from macq.read_plants, or a result"),
        (lambda: macq.productivity(result, years="pooled"), 'no option "years"'),
        (lambda: macq.productivity(result), "needs several years"),
    ):
        with pytest.raises(macq.InputError, match=cause):
            call()


def efficiency_of(table, technology, **more):
    result = macq.estimate(macq.read_plants(table), technology, "full", runner=HERE, **more)
    return result, find_efficiency(result, HERE)


def test_a_models_gap_by_hand():
    """Halfway between the first two plants, the third could make 5 MWh, and it makes 3."""
    plants = small_fleet([(2, 2, 2), (6, 6, 8), (4, 4, 3), (7, 8, 1)])
    table = macq.efficiency(macq.estimate(plants, "fd", "full", direction="output"))
    assert list(table) == ["plant", "distance", *GAPS, "peers"]
    np.testing.assert_allclose(table[["distance", *GAPS]], [[0] * 4, [0] * 4, [2 / 7, 2, 0, 0], [1, 7, 0, 0]])
    assert table["peers"].tolist() == ["row 2", "row 3", "row 2; row 3", "row 3"]
    assert table.attrs["totals"]["output_gap"] == pytest.approx(9)
    assert table.attrs["notes"][0] == "For the 4 plants, this model's gaps come to 9 MWh of Generation."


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


def test_a_frontier_that_stands_in_gives_gaps_only_to_the_plants_it_serves():
    table = fleet(25, 3).assign(owner=["Small"] * 3 + ["Large"] * 22)
    grouped, pooled, large = (
        efficiency_of(rows, "wd", pool_fuels=True, frontier_by=by)[1]
        for rows, by in ((table, "owner"), (table, None), (table[3:], None))
    )
    expected = pd.concat([pooled.plants[:3], large.plants], ignore_index=True)
    pd.testing.assert_frame_equal(grouped.plants, expected)
    np.testing.assert_allclose(grouped.peers.groupby(level=0)["weight"].sum(), np.ones(25))
    assert "The gaps of 3 plants are to a pooled frontier" in " ".join(grouped.notes)


def test_a_total_says_how_many_rows_it_lacks():
    table = macq.efficiency(macq.estimate(macq.read_plants(REGIONS), "wd", "stoned", direction="median", runner=HERE))
    known = table["distance"].notna().sum()
    assert 0 < known < 120
    assert table.attrs["notes"][0].startswith(f"For the {known} with a distance, of the 120 region-years,")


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
    """With fuel to spare, a plant that makes r of the best output for a ton has 1 + d = 2 / (1 + r)."""
    rows = [("A", 2020, 10), ("B", 2020, 4), ("C", 2020, 2), ("D", 2020, 6), ("D", 2023, 6), ("B", 2023, 9)]
    table = pd.DataFrame([*rows, ("A", 2023, 12), ("E", 2023, 3)], columns=["plant", "year", "generation_mwh"])
    found = macq.productivity(macq.read_plants(table.assign(fuel_mmbtu=1, co2_short_tons=1), **PRICES))
    assert list(found) == ["plant", "year", "index", "change", "catching_up", "frontier_shift"]
    assert (found["plant"].tolist(), found.index.tolist(), set(found["year"])) == (["D", "B", "A"], [4, 5, 6], {2023})
    index, caught_up = np.array([1, 21 / 16, 24 / 22]), np.array([1.5 / 1.6, 1.75 / 1.4, 1])
    np.testing.assert_allclose(found["index"], index)
    np.testing.assert_allclose(found.iloc[:, 3:].T, np.log([index, caught_up, index / caught_up]), atol=1e-9)
    headline, *notes = found.attrs["notes"]
    assert "changed by +13%: +5.4% from catching up, and +6.9% from" in headline and "2 up and 0 down" in headline
    assert "1 row not in the table the year before" in " ".join(notes) and "2020 and 2023" in " ".join(notes)


def test_making_less_with_more_fuel_and_co2_for_each_mwh_is_a_loss_at_every_plant(shared):
    first = pd.read_csv(shared / "data" / "us_bituminous_2022.csv")
    second = first.assign(year=2023, generation_mwh=first["generation_mwh"] * 0.7)
    second[["fuel_mmbtu", "co2_short_tons"]] *= 0.7 * 1.02
    found = macq.productivity(macq.read_plants(pd.concat([first, second])), runner=HERE)
    assert len(found) == 71 and (found["index"] < 1).all()
    assert "changed by −" in found.attrs["notes"][0] and "0 up and 71 down" in found.attrs["notes"][0]


@pytest.mark.parametrize("returns", [None, "variable"])
def test_the_index_is_the_plain_one_whatever_a_results_model(returns):
    table = pd.read_csv(PANEL).query("year < 2021").sample(frac=0.8, random_state=0)
    plants = macq.read_plants(table)
    table["overall"] = plain_distances(plants, returns)
    for _, rows in table.groupby("year"):
        table.loc[rows.index, "in_year"] = plain_distances(macq.read_plants(rows), returns)
    wide = 1 + table.pivot(index="plant", columns="year", values=["overall", "in_year"]).dropna()
    found = macq.productivity(macq.estimate(plants, "fd", "full", runner=HERE), returns=returns, runner=HERE)
    pd.testing.assert_frame_equal(found, macq.productivity(plants, returns=returns, runner=HERE))
    found = found.set_index("plant").sort_index()
    np.testing.assert_allclose(found["index"], wide["overall", 2019] / wide["overall", 2020], atol=1e-7)
    np.testing.assert_allclose(np.exp(found["catching_up"]), wide["in_year", 2019] / wide["in_year", 2020], atol=1e-7)


def test_a_plant_that_changes_its_fuel_has_no_change():
    first = mixed_fleet().assign(year=2020)
    second = first.assign(year=2021)
    converted = second.index[second["burns"] == "coal"][0]
    second.loc[converted, "co2_short_tons"] *= 0.6
    plants = macq.read_plants(pd.concat([first, second]))
    found = macq.productivity(plants)
    assert (len(found), converted in found.index, len(macq.productivity(plants, pool_fuels=True))) == (43, False, 44)
    assert "1 row in another group than the year before" in " ".join(found.attrs["notes"])
    assert macq.productivity(plants, frontier_by="year").attrs["notes"][0] == "There is no change to measure."


def test_a_pair_needs_one_row_in_each_of_two_neighbouring_years():
    table = pd.read_csv(PANEL).drop(columns="plant_id")
    first, second, third = table["plant"].unique()[:3]
    table = table[(table["plant"] != first) | (table["year"] != 2020)].replace({"plant": {third: second}})
    result = macq.estimate(macq.read_plants(table), "jd", "full", show="year!=2022", runner=HERE)
    found = macq.productivity(result, runner=HERE)
    assert found["year"].value_counts().to_dict() == {2020: 37, 2021: 37}
    assert not found["plant"].isin([first, second]).any()
    assert "6 rows with a name and year that another row shares" in " ".join(found.attrs["notes"])


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ((), {}),
        (("--returns", "variable"), {"returns": "variable"}),
        (("--pool-fuels",), {"pool_fuels": True}),
        (("--frontier-by", "state"), {"frontier_by": "state"}),
        (("--show", "state=OH"), {"show": "state=OH"}),
    ],
)
@pytest.mark.parametrize("command", ["efficiency", "productivity"])
@pytest.mark.slow
def test_each_flag_acts_and_needs_no_model(cli, tmp_path, command, flags, options):
    first = mixed_fleet().assign(year=2020)
    second = first.assign(year=2021, generation_mwh=first["generation_mwh"] * np.linspace(0.9, 1.1, 44))
    pd.concat([first, second]).to_csv(path := tmp_path / "panel.csv", index=False)
    table, study, plants = csv_table(cli(command, path, *flags).out), getattr(macq, command), macq.read_plants(path)
    pd.testing.assert_frame_equal(table, study(plants, runner=HERE, **options).reset_index(drop=True))
    figures = table.select_dtypes(float).sum().sum()
    assert (figures == pytest.approx(study(plants, runner=HERE).select_dtypes(float).sum().sum())) == (not flags)


@pytest.mark.parametrize("flag", ["--technology", "--years", "--year", "--deflator", "--input-price"])
def test_productivity_refuses_what_cannot_act_on_it(cli, flag):
    assert f"unrecognized arguments: {flag}" in cli("productivity", PANEL, f"{flag}=1", status=2).err


def test_a_models_flags_give_its_gaps_and_call_them_no_savings(cli, plant_file):
    flags = ("--technology", "wd", "--workers", 1)
    ran, result = cli("efficiency", plant_file, *flags), macq.estimate(macq.read_plants(plant_file), "wd", "full")
    pd.testing.assert_frame_equal(csv_table(ran.out), macq.efficiency(result))
    assert "this model's gaps come to" in ran.err and "sav" not in ran.err
    record = json.loads(cli("efficiency", plant_file, *flags, "--format", "json").out)
    assert record["totals"]["emissions_gap"] == pytest.approx(csv_table(ran.out)["emissions_gap"].sum())


def test_a_saved_studys_model_counts_only_when_it_is_named(cli, plants, tmp_path):
    macq.save_study(result := macq.estimate(plants, "wd", "full", per="tonne"), path := tmp_path / "study.json")
    ran = cli("efficiency", path)
    assert "add --technology wd" in ran.err
    pd.testing.assert_frame_equal(csv_table(ran.out), macq.efficiency(plants, per="tonne"))
    pd.testing.assert_frame_equal(csv_table(cli("efficiency", path, "--technology", "wd").out), macq.efficiency(result))


def test_files_name_the_measure_and_no_model(cli, tmp_path):
    for command, column, label in (("efficiency", "distance", "Distance"), ("productivity", "change", "Change (log")):
        record = json.loads(cli(command, PANEL, "--format", "json").out)
        assert (record["settings"]["returns"], "technology" in record["settings"]) == ("constant", False)
        cli(command, PANEL, "--out", tmp_path / "table.dta")
        with pd.read_stata(tmp_path / "table.dta", iterator=True) as file:
            assert file.variable_labels()[column].startswith(label) and record["model"][:40] in file.data_label
            assert file.read()[column].tolist() == [row[column] for row in record["plants"]]
