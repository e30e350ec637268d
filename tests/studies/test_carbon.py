"""The cash model: by hand, against a linear programme, and on the real plants."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import macq
from macq.studies.cash import sentences
from macq.studies.cash.response import FALL, NO_CLEANER, PRICE, ROOM
from tests.helpers import COAL, COAL_AND_GAS, PANEL, csv_table, mixed_fleet

TONNES = 0.90718474
SOURCES = {"Gas": (50, 0.41, 0.25), "Wind": (45, 0, 0.1)}
HEADERS = ["plant", "capacity_mw", "generation_mwh", "fuel_mmbtu", "co2_short_tons", "fuel_price_usd_per_mmbtu"]
# A MWh of coal costs 20 and emits 1; one of gas costs 35 and emits 0.4. So they change places at 25.
OLD, NEW = ("Old", 200, 1e6, 10e6, 1e6, 2), ("New", 200, 0.5e6, 3.5e6, 0.2e6, 5)


def table_of(*rows, **columns):
    return pd.DataFrame(rows, columns=HEADERS).assign(electricity_price_usd_per_mwh=50, **columns)


def by_hand(*rows, **columns):
    return macq.read_plants(table_of(*rows, **columns))


def test_exposure_by_hand():
    found = macq.carbon(by_hand(OLD, NEW), 32)
    expected = {"running_cost": [20, 35], "intensity": [1, 0.4], "added_cost": [32, 12.8], "break_even": [30, 37.5]}
    expected["margin_change"] = [32 * (0.8 - 1), 32 * (0.8 - 0.4)]
    for column, values in (expected | {"bill": [32e6, 6.4e6], "uncovered": [True, False]}).items():
        assert found.plants[column].tolist() == pytest.approx(values)
    assert found.prices.filter(like="uncovered").iloc[0].tolist() == [1, 200, 1e6]
    assert macq.carbon(by_hand(OLD, NEW), 30).prices["uncovered_plants"][0] == 0
    dearer = macq.carbon(by_hand(OLD, NEW), wholesale_price=40, further_cost=8)
    assert dearer.plants["break_even"].tolist() == pytest.approx([12, -7.5])


def test_response_by_hand():
    found = macq.carbon(by_hand(OLD, NEW), [24.99, 25, 100], cut=0.1)
    assert found.prices["abatement"].tolist() == pytest.approx([0, 3e5, 3e5])
    assert found.prices["cost"].tolist() == pytest.approx([0, 7.5e6, 7.5e6])
    assert found.prices["bill"].tolist() == pytest.approx([24.99 * 1.2e6, 25 * 9e5, 100 * 9e5])
    assert found.prices["limit"].tolist() == [PRICE, FALL, FALL]
    assert found.prices["added_per_mwh"][2] == pytest.approx((7.5e6 + 100 * 9e5) / 1.5e6)
    assert found.plants["generation_change_at_100"].tolist() == pytest.approx([-5e5, 5e5])
    assert found.cap == pytest.approx({"cut": 0.1, "abatement": 1.2e5, "carbon_price": 25, "cost": 3e6, "bill": 27e6})
    assert (found.pays_already, found.end["share_of_emissions"]) == (0, pytest.approx(0.25))
    for max_rise, replaced in ((0.2, 1e5), (None, 0.75 * 200 * 8760 - 5e5)):
        limited = macq.carbon(by_hand(OLD, NEW), 100, max_fall=1, max_rise=max_rise)
        assert limited.prices["abatement"][0] == pytest.approx(0.6 * replaced)
    cramped = macq.carbon(by_hand(OLD, NEW), 100, max_load=0.4, cut=0.2)
    assert cramped.prices["abatement"][0] == pytest.approx(0.6 * (0.4 * 200 * 8760 - 5e5))
    assert (cramped.end["limit"], cramped.cap["carbon_price"]) == (ROOM, None)
    assert sentences.cap(cramped).startswith("No carbon price meets a cut of 20%")


@pytest.mark.core
def test_the_memo_has_three_paragraphs_with_those_figures():
    assert macq.carbon(by_hand(OLD, NEW), 32, wholesale_price=50).memo == (
        "At $32.00 a short ton, CO2 falls by 25.0%, or 300,000 short tons a year. The range is 0.0% to 25.0%, and "
        "what matters most is the cleaner fuel's price.",
        "The plants' power costs $24.20 more a MWh. The carbon bill, a transfer, is $28.8 million a year, and "
        "switching costs $7.5 million, or $25.00 for each short ton cut.",
        "Old falls most, by 500,000 MWh, and New rises most, by 500,000 MWh. If the power price rises by the mean "
        "carbon cost, New gains most, $6.4 million a year, and Old loses most, $6.4 million. If the wholesale price "
        "did not rise, 1 of the 2 plants, with 200 MW and 67% of generation, would not cover their fuel and carbon, "
        "against 0 with no carbon price; that is no forecast of closures.",
    )


def test_what_pays_already_is_not_credited_to_the_price():
    found = macq.carbon(by_hand((*OLD[:-1], 4), NEW), 50)
    assert (found.pays_already, found.prices["abatement"][0], found.prices["bill"][0]) == pytest.approx((3e5, 0, 6e7))
    assert "beyond what pays already" in found.memo[0]
    assert "and cut 25.0% of emissions" in " ".join(found.notes)
    tied = macq.carbon(by_hand((*OLD[:-1], 3.5), NEW), 1, cut=0.1)
    assert (tied.pays_already, tied.prices["abatement"][0]) == (0, pytest.approx(3e5))
    assert 0 < tied.cap["carbon_price"] < 1e-6


def test_tied_plants_share_a_move_by_their_room():
    large = ("Large", *(3 * each for each in OLD[1:-1]), 2)
    changes = macq.carbon(by_hand(OLD, large, NEW), 100, max_rise=None).plants["generation_change"]
    assert changes.tolist() == pytest.approx(np.array([-0.25, -0.75, 1]) * (0.75 * 200 * 8760 - 5e5))
    shared = macq.carbon(by_hand(OLD), 100, sources={"A": (45, 0, 0.9), "B": (45, 0, 0.3)}).fuels
    assert shared["rise"].tolist() == pytest.approx([3.75e5, 1.25e5, 0])


def test_each_change_gives_what_that_assumption_would():
    plants, wind = by_hand((*OLD[:-1], 5), OLD), np.array([45, 0, 0.3])
    found = macq.carbon(plants, 100, sources={"Wind": wind})
    cuts = found.sensitivity.set_index(["assumption", "value"])["abatement"]
    for change, options in {
        ("max_fall", 0.25): {"max_fall": 0.25},
        ("source_cost", 0.5): {"sources": {"Wind": wind * [0.5, 1, 1]}},
        ("source_cost", 1.5): {"sources": {"Wind": wind * [1.5, 1, 1]}},
        ("source_share", 2): {"sources": {"Wind": wind * [1, 1, 2]}},
    }.items():
        again = macq.carbon(plants, 100, **{"sources": {"Wind": wind}} | options)
        assert cuts[change] == pytest.approx(again.prices["abatement"][0])
    # A lower limit abates more here, as less pays already.
    assert found.prices[["abatement", "abatement_high"]].iloc[0].tolist() == pytest.approx([1e5, 6e5])
    assert cuts["max_fall", 0.25] == pytest.approx(2.5e5)


def random_fleet(seed):
    """Half of them are in round figures, so that many plants tie."""
    random = np.random.default_rng(seed)
    size = random.integers(1, 40)

    def draw(*values):
        return random.choice(values, size) * (1 if seed % 2 else random.uniform(0.8, 1.2, size))

    generation = draw(1e5, 1e6, 4e6)
    fuel = generation * draw(4, 7, 7, 10, 10, 12)
    table = pd.DataFrame({"region": random.choice(list("ABC"), size), "generation_mwh": generation, "fuel_mmbtu": fuel})
    table["capacity_mw"] = generation / 8760 / draw(0.2, 0.5, 0.9)
    table["co2_short_tons"] = fuel * draw(0.05, 0.05, 0.1, 0.1, 0.2)
    table["fuel_price_usd_per_mmbtu"] = draw(2, 3, 5)
    sources = {f"S{at}": (random.choice([20, 45, 70]), random.choice([0, 0.4, 0.9]), 0.2) for at in range(seed % 3)}
    limits = {"max_fall": random.choice([0.1, 0.5, 1]), "max_load": random.choice([0.4, 0.75, 1])}
    limits["max_rise"] = (None, 0.3, 1, 1)[seed % 4]
    return table, {"sources": sources, "region": "region" if seed % 5 else ""} | limits


def programme(table, sources, region, max_fall, max_load, max_rise):
    """Written from the model's statement: each entry's cost and intensity, and the constraints."""
    output, fuel, emitted = (table[name].to_numpy() for name in ("generation_mwh", "fuel_mmbtu", "co2_short_tons"))
    regions = table[region].to_numpy() if region else np.zeros(len(table))
    entries = []
    for y, x, b, price, capacity, place in zip(
        output, fuel, emitted, table["fuel_price_usd_per_mmbtu"], table["capacity_mw"], regions, strict=True
    ):
        room = min(max_load * capacity * 8760 - y, np.inf if max_rise is None else max_rise * y)
        bounds = (-max_fall * y, 0) if b * TONNES / y > 0.55 else (0, max(0, room))
        entries.append(
            (price * x / y, b / y, place, bounds if 4.5 <= x / y <= 30 and 0.03 <= b / x <= 0.16 else (0, 0))
        )
    for place in set(regions):
        entries += [(c, e, place, (0, share * output[regions == place].sum())) for c, e, share in sources.values()]
    cost, intensity, places, bounds = map(np.array, zip(*entries, strict=True))
    balance = [places == place for place in set(regions)]
    return cost, intensity, {"A_eq": balance, "b_eq": np.zeros(len(balance)), "bounds": bounds}


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_sorting_solves_the_linear_programme(seed):
    table, options = random_fleet(seed)
    cost, intensity, rules = programme(table, **options)
    plants = macq.read_plants(table, electricity_price=50)
    found, scale = macq.carbon(plants, [0, 5, 25, 70, 400], cut=0.02, **options), table["generation_mwh"].sum()
    least_at_zero = linprog(cost, **rules).fun
    for row in found.prices.itertuples():
        spent = least_at_zero + row.cost - row.carbon_price * (found.pays_already + row.abatement)
        assert spent == pytest.approx(linprog(cost + row.carbon_price * intensity, **rules).fun, abs=1e-7 * scale)
    moved = (found.plants["change_at_zero"] + found.plants["generation_change_at_70"])[: len(table)]
    low, high = rules["bounds"][: len(table)].T
    assert ((moved >= low - 1e-6) & (moved <= high + 1e-6)).all()
    assert found.regions["fall"].tolist() == pytest.approx(found.regions["rise"].tolist(), abs=1e-9 * scale)
    for summed in (found.fuels, found.regions):
        sizes = summed.filter(["generation_change", "fall", "rise"]).abs()
        assert ((sizes == 0) | (sizes > 1e-3)).all(axis=None), "rounding is no move"
        totals = summed.groupby("carbon_price")[["abatement", "cost"]].sum().to_numpy()
        assert totals == pytest.approx(found.prices[["abatement", "cost"]].to_numpy(), abs=1e-9 * scale)
    summed = found.plants[["abatement_at_70", "cost_at_70", "bill_after_cut_at_70", "generation_change_at_70"]].sum()
    headline = [*found.prices[["abatement", "cost", "bill"]].iloc[3], 0]
    assert summed.tolist() == pytest.approx(headline, abs=1e-9 * scale)
    assert found.plants["margin_change_at_70"] @ found.plants["generation"] == pytest.approx(0, abs=1e-9 * scale)
    assert not re.search(r"\b(nan|none|inf|no price,)", " ".join(found.memo))
    assert found.end["abatement"] == pytest.approx(
        -linprog(intensity, **rules).fun - found.pays_already, abs=1e-9 * scale
    )

    cap = found.cap
    capped = linprog(cost, [intensity], [-found.pays_already - cap["abatement"]], **rules)
    assert (cap["carbon_price"] is not None) == capped.success
    if capped.success:
        assert cap["cost"] == pytest.approx(capped.fun - least_at_zero, abs=1e-7 * scale)
        assert cap["carbon_price"] == pytest.approx(-capped.ineqlin.marginals[0], abs=1e-5)
        assert macq.carbon(plants, cap["carbon_price"], **options).prices["abatement"][0] >= cap["abatement"] * (
            1 - 1e-9
        )

    shuffled = macq.carbon(macq.read_plants(table.sample(frac=1), electricity_price=50), 25, **options).plants
    expected = found.plants["generation_change_at_25"].sort_index().tolist()
    assert shuffled["generation_change"].sort_index().tolist() == pytest.approx(expected, abs=1e-9 * scale)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("us_fossil_2021.csv", []),
        ("us_bituminous_2022.csv", ["--region", "", "--source", "Gas=50,0.41,0.25", "--source", "Wind=45,0,0.1"]),
    ],
)
def test_the_command_matches_the_reference(shared, cli, name, flags):
    expected = pd.read_csv(shared / "reference" / "carbon_max_rise.csv").query("file == @name")
    prices = ",".join(map(str, expected["carbon_price"]))
    record = json.loads(cli("carbon", shared / "data" / name, "--carbon-price", prices, *flags, "--format", "json").out)
    found = pd.DataFrame(record["prices"]).assign(pays_already=record["pays_already"])
    columns = ["carbon_price", "abatement", "cost", "pays_already"]
    np.testing.assert_allclose(found[columns], expected[columns], rtol=1e-6)
    assert found["added_per_mwh"].round(4).tolist() == expected["added_per_mwh"].tolist()
    assert len(record["plants"]) == len(pd.read_csv(shared / "data" / name)) + flags.count("--source")
    assert {"plant", "running_cost", "intensity", "break_even"} <= record["plants"][0].keys()


def test_the_national_fleet(national):
    plants = macq.read_plants(national)
    for fall, shares in {0.5: [3.1, 7.7], 0.25: [2.5, 5.2], 0.1: [1.4, 2.7]}.items():
        found = macq.carbon(plants, [20, 70], max_fall=fall)
        assert (100 * found.prices["share_of_emissions"]).round(1).tolist() == shares
    changes = found.fuels.set_index(["carbon_price", "fuel"])["generation_change"]
    assert changes[70, "coal"] < 0 < changes[70, "gas"]
    held = found.plants.query("role == 'held'")
    assert (len(held), held.filter(regex="^(generation_)?change").any(axis=None)) == (38, False)
    assert any('implausible heat rate or emission factor: 38 plants, "' in note for note in found.notes)
    assert 'Within each "state", the cut would be 7.7%' in " ".join(macq.carbon(plants, 70, region="").notes)
    assert "and yet they ran" in " ".join(macq.carbon(plants, wholesale_price=35).notes)


def test_the_range_of_the_three_states(three_states):
    found = macq.carbon(macq.read_plants(three_states), [25, 70])
    rows = found.sensitivity.query("carbon_price == 25")
    assert [(row.assumption, row.value, round(100 * row.share_of_emissions, 1)) for row in rows.itertuples()] == [
        ("max_fall", 0.25, 3.6),
        *[("max_load", 0.6, 0.4), ("max_load", 0.9, 8.7)],
        *[("max_rise", 0.5, 2.4), ("max_rise", 2, 3.7)],
        *[("fuel_price", 0.5, 0.9), ("fuel_price", 1.5, 1.4)],
        ("region", 1, 3.0),
    ]
    ends = found.sensitivity.groupby("carbon_price")["abatement"].agg(["min", "max"])
    np.testing.assert_array_equal(found.prices[["abatement_low", "abatement_high"]], ends)
    assert re.search("falls by 3.1%.* 0.4% to 8.7%, and what matters most is how hard cleaner plants", found.memo[0])
    assert (found.plants["generation_change"] + found.plants["change_at_zero"] <= found.plants["generation"]).all()


@pytest.mark.parametrize(
    ("headers", "taken"),
    [
        (["State", "NERC Region", "Balancing Authority Code"], "Balancing Authority Code"),
        (["PSTATABB", "SUBRGN", "BACODE"], "BACODE"),
        (["state", "region"], "region"),
        (["EPA Region", "Plant state"], "Plant state"),
        (["country", "province"], "province"),
        (["owner"], ""),
    ],
)
def test_regions_come_from_the_table(headers, taken):
    plants = by_hand(OLD, NEW, **{header: ["North", "South"] for header in headers}, ISO="")
    found = macq.carbon(plants, 100)
    assert (found.policy.region, found.prices["abatement"][0]) == (taken, 0 if taken else 3e5)
    assert macq.carbon(plants, 100, region="").prices["abatement"][0] == 3e5


def test_a_margin_changes_against_its_own_regions_mean():
    found = macq.carbon(by_hand(OLD, NEW, ("Lone", *OLD[1:]), state=["OH", "OH", "KY"]), 10)
    assert found.plants["margin_change"].tolist() == pytest.approx([-2, 4, 0])


def test_a_source_has_a_row_that_joins_no_plant():
    table = table_of(OLD, NEW).set_axis([7, 3])
    rows = macq.carbon(macq.read_plants(table), 100, sources="Wind=45?,0,0.1").plants
    assert rows[["plant", "role", "generation_change"]].loc[-1].tolist() == ["Wind (placeholder)", "source", 1.5e5]
    assert table.assign(again=rows["plant"])["again"].tolist() == ["Old", "New"]


def test_no_plant_counts_as_not_covered_at_a_retail_price():
    plants = macq.read_plants(table_of(OLD, NEW).assign(electricity_price_usd_per_mwh=21))
    for wholesale_price in (None, 21):
        found = macq.carbon(plants, wholesale_price=wholesale_price)
        assert ["not cover" in " ".join(said) for said in (found.memo, found.notes)] == [bool(wholesale_price)] * 2


def test_coal_alone_leads_with_its_bill_and_is_offered_a_source(cli, plant_file):
    said = cli("carbon", COAL, "--carbon-price", 60, "--cut", 0.05).err
    assert "the carbon bill is $19.44 billion a year. Power costs $63.42 more a MWh" in said
    assert "No cut is counted, as the table has no cleaner plant" in said
    assert "The flag is --source" in said
    assert "No carbon price meets a cut of 5%" in said
    assert "looks like a retail one" in cli("carbon", plant_file).err
    assert "retail" not in cli("carbon", plant_file, "--wholesale-price", 60).err + cli("carbon", COAL_AND_GAS).err


def test_gas_alone_has_its_bill_and_no_source_helps():
    found = macq.carbon(by_hand(NEW), 50, sources="Wind=45,0,0.1")
    assert found.memo[0].endswith("the carbon bill is $10 million a year. Power costs $20.00 more a MWh.")
    assert found.memo[2] == "No cut is counted, as the table has no dirtier plant to replace."
    assert "source of cleaner power" not in " ".join(macq.carbon(by_hand(NEW)).notes)


def test_with_no_capacity_no_plant_rises():
    found = macq.carbon(macq.read_plants(table_of(OLD, NEW).drop(columns="capacity_mw")), 100)
    assert (found.end["abatement"], found.end["limit"]) == (0, NO_CLEANER)
    assert "no capacity in MW" in found.memo[2]


@pytest.mark.parametrize(
    ("header", "size"),
    [
        ("Capacity (GW)", 1e3),
        ("Capacity (kW)", 1e-3),
        ("capacity_kw", 1e-3),
        ("Capacity (MWe)", 1),
        ("Nameplate capacity (megawatts)", 1),
        ("capacity", 1),
    ],
)
def test_capacity_in_any_unit(header, size):
    table = table_of(OLD, NEW)
    table[header] = table.pop("capacity_mw") / size
    found = macq.carbon(macq.read_plants(table), 100, max_load=0.4)
    assert found.prices["abatement"][0] == pytest.approx(0.6 * (0.4 * 200 * 8760 - 5e5))


def test_a_slip_in_capacity_is_said():
    slipped = macq.read_plants(table_of(OLD, NEW).assign(capacity_mw=200_000))
    assert "the room to rise is implausible" in macq.carbon(slipped).notes[0]


def test_units_change_nothing():
    table = mixed_fleet()
    plain = macq.carbon(macq.read_plants(table), 40, sources={"Gas": (50, 0.4, 0.1)}, cut=0.03)
    metric = table.assign(co2_tonnes=table["co2_short_tons"] * TONNES, fuel_gj=table["fuel_mmbtu"] * 1.05505585262)
    for plants, per in (
        (macq.read_plants(metric.drop(columns=["co2_short_tons", "fuel_mmbtu"])), None),
        (macq.read_plants(table), "tonne"),
    ):
        found = macq.carbon(plants, 40 / TONNES, sources={"Gas": (50, 0.4 * TONNES, 0.1)}, cut=0.03, per=per)
        assert found.unit == "$/tonne"
        np.testing.assert_allclose(found.prices[["cost", "bill"]], plain.prices[["cost", "bill"]])
        np.testing.assert_allclose(found.plants["break_even"] * TONNES, plain.plants["break_even"])
        assert found.cap["carbon_price"] * TONNES == pytest.approx(plain.cap["carbon_price"])


def test_several_fuels_are_summed():
    table = table_of(OLD, NEW).drop(columns=["fuel_mmbtu", "fuel_price_usd_per_mmbtu"])
    table = table.assign(coal_mmbtu=[9e6, 0], gas_mmbtu=[1e6, 3.5e6])
    found = macq.carbon(
        macq.read_plants(table, columns={"fuel": ["coal_mmbtu", "gas_mmbtu"]}, fuel_price=[2, 5])
    ).plants
    assert (found["running_cost"].tolist(), found["fuel"].tolist()) == ([23, 35], ["Coal", "Gas"])


@pytest.mark.parametrize(
    ("header", "cells", "saved"),
    [
        ("hub", [40.125, 45.125], {}),
        ("hub", [40.125, 45.125], {"sep": ";", "decimal": ","}),
        ("Hub (cents/kWh)", [4.0125, 4.5125], {}),
        ("Hub ($/MWh)", ["$40.125", "$45.125"], {}),
        ("Wholesale price ($/MWh)", [40.125, 45.125], {}),
    ],
)
def test_the_wholesale_price_as_a_column_however_it_is_saved(cli, tmp_path, header, cells, saved):
    table_of(OLD, (*NEW[:-1], 5.5), upkeep=[1, 2], **{header: cells}).to_csv(tmp_path / "f.csv", index=False, **saved)
    flags = ("--wholesale-price", header.upper(), "--further-cost", "upkeep", "--save-study", tmp_path / "study")
    found = cli("carbon", tmp_path / "f.csv", *flags).out
    assert csv_table(found)["break_even"].tolist() == pytest.approx([19.125, 4.625 / 0.4])
    assert cli("carbon", tmp_path / "study").out == found


def test_a_file_with_no_electricity_price_needs_only_the_wholesale_one(cli, tmp_path):
    table_of(OLD, NEW).drop(columns="electricity_price_usd_per_mwh").to_csv(tmp_path / "f.csv", index=False)
    assert csv_table(cli("carbon", tmp_path / "f.csv", "--wholesale-price", 40).out)["break_even"].tolist() == [
        20,
        12.5,
    ]


def test_a_gap_in_the_wholesale_price_is_said():
    found = macq.carbon(by_hand(OLD, NEW, hub=[10, None]), wholesale_price="hub")
    assert found.plants["break_even"].isna().tolist() == [False, True]
    assert "no break-even, for 1 plant" in " ".join(found.notes)


def test_a_result_puts_its_mac_beside_the_break_even(panel):
    result = macq.estimate(panel, estimator="full", per="tonne", show="region=Midmarch")
    found = macq.carbon(result, year=2020)
    assert (len(found.plants), found.unit, set(found.plants["year"])) == (40, "$/tonne", {2020})
    own = result.plants.query("year == 2020")
    assert found.plants.dropna(subset="mac").set_index("plant")["mac"].equals(own.set_index("plant")["mac"])
    assert "not only those that are shown" in " ".join(found.notes)
    assert "mac" not in macq.carbon(panel).plants


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--carbon-price=-5"], "carbon price can't be negative"),
        (["--carbon-price", "twenty"], "must be finite numbers"),
        (["--carbon-price", "1e308"], "for one ton or one MWh"),
        (["--cut", 5], "Write 5% as 0.05"),
        (["--cut", 0], "must be above 0%"),
        (["--max-fall", 50], "Write 50% as 0.5"),
        (["--max-load=-1"], "can't be negative"),
        (["--max-rise=-1"], "can't be negative"),
        (["--region", "county"], 'no column "county"'),
        (["--year", 1999], "no year 1999"),
        (["--wholesale-price", "35,5"], "neither a number with a decimal point, nor a column"),
        (["--wholesale-price", 0], "must be above 0"),
        (["--wholesale-price", "region"], "is not a number"),
        (["--wholesale-price", "so2_short_tons"], "must be for a MWh"),
        (["--further-cost=-2"], "can't be negative"),
        (["--source", "Wind=45,0"], "a name, a cost, an intensity and a share"),
        (["--source", "=45,0,0.1"], "a name, a cost, an intensity and a share"),
        (["--source", "Wind=45,0,10"], "Write 10% as 0.1"),
        (["--source", "Gas=45,410,0.1"], "in tons a MWh"),
        (["--source", "Gas=-1,0.4,0.1"], 'cost of "Gas" can\'t be negative'),
        (["--source", "Gas=45,0,0.1", "--source", "gas=50,0,0.1"], "Two sources are called"),
    ],
)
def test_a_bad_assumption_is_named_with_its_flag(cli, flags, words):
    error = cli("carbon", PANEL, *flags, status=2).err
    assert words in error
    assert f"The flag is {flags[0].partition('=')[0]}." in error


def test_what_the_model_is_not_for(panel):
    with pytest.raises(macq.InputError, match="for CO2, and not SO2"):
        macq.carbon(panel, pollutant="SO2")
    with pytest.raises(macq.InputError, match=r'for power plants, and .* is in "bales"'):
        macq.carbon(macq.read_plants(table_of(OLD, NEW), units={"output": "bales", "electricity_price": "$/bale"}))
    with pytest.raises(macq.InputError, match="is in €, and the other prices are in"):
        macq.carbon(by_hand(OLD, NEW, **{"Hub (€/MWh)": 40}), wholesale_price="Hub")
    with pytest.raises(macq.InputError, match='empty or negative at "New"'):
        macq.carbon(by_hand(OLD, NEW, upkeep=[1, None]), further_cost="upkeep")
