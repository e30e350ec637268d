"""Tables of countries, provinces and firms."""

import re

import numpy as np
import pandas as pd
import pytest

import macq
from macq.costs.findings import findings
from macq.data.checking.concerns import concerns
from macq.export.cleaned import cleaned_table
from macq.export.tables import to_csv
from tests.helpers import REGIONS, assert_same_plants, csv_table, fleet

HERE = macq.Runner(workers=1)
TABLE = pd.read_csv(REGIONS).query("Year == 2022").drop(columns="Year")
FIGURES = TABLE.drop(columns=["Coast", "Wage (USD/person)", "simulated"])
OF_POWER_PLANTS = re.compile(r"\b(plants?|fleets?|burn\w*|heat rate|electricity)\b|(?<!no )\bfuel\b", re.IGNORECASE)


@pytest.mark.parametrize(
    ("headers", "noun", "worth", "unit"),
    [
        ("province|labour|capital|gdp|co2", "province", 1, "money units/unit"),
        ("country|labor_thousands|capital_million_usd|gdp_million_usd|co2_kt", "country", 1e6, "$/tonne"),
        ("省份|从业人员（万人）|资本存量（亿元）|地区生产总值（亿元）|CO2（万吨）", "province", 1e8, "元/tonne"),
        (
            "Country Name|Labor force, total|Capital stock|GDP (constant 2015 US$)|CO2 emissions (kt)",
            "country",
            1,
            "$/tonne",
        ),
        ("Firm|Employees|Fixed assets (EUR)|Revenue (million EUR)|GHG (tons)", "firm", 1e6, "€/tonne"),
        ("DMU|L|K|Value added (thousand GBP)|CO2 (t)", "producer", 1e3, "£/tonne"),
    ],
)
def test_a_table_reads_as_people_head_it_and_its_cleaned_form_reads_back(headers, noun, worth, unit):
    plants = macq.read_plants(FIGURES.set_axis(headers.split("|"), axis=1))
    assert [each.header for each in plants.variables] == headers.split("|")[1:]
    assert (plants.noun, plants.fuels, plants.outputs[0].price[0]) == (noun, (), worth)
    assert {each.kind for each in concerns(plants)} <= {"collinear", "ratio"}, "one set of figures can't fit every unit"
    assert macq.estimate(plants, estimator="full", runner=HERE).unit == unit
    again = macq.read_plants(to_csv(cleaned_table(plants)).encode())
    assert_same_plants(again, plants)
    assert (again.noun, again.currency) == (noun, plants.currency)


@pytest.mark.parametrize(
    "header",
    [
        "{} (billion USD) (2015 prices)",
        "{} (billion USD) (constant 2015 US$)",
        "{} (constant prices) (billion USD)",
        "{} (billions) (USD) [real]",
        "{} ($bn) (PPP)",
        "{} (billion USD) ($)",
        "{}, billion USD (constant 2015)",
        "{}_billion_usd (billion USD)",
    ],
)
def test_a_remark_in_brackets_hides_neither_the_money_nor_its_multiple(header):
    names = {f"{name} (billion USD)": header.format(name) for name in ("GDP", "Capital")}
    table = FIGURES.rename(columns=names | {"Labour (thousand persons)": "Labour (thousand persons) (mid-year)"})
    plants = macq.read_plants(table, input_price={"labour": 50_000, "capital": 0.08})
    assert [each.price[0] for each in (*plants.priced_inputs, *plants.outputs)] == pytest.approx([5e7, 8e7, 1e9])
    assert plants.currency == "$"
    assert_same_plants(macq.read_plants(to_csv(cleaned_table(plants)).encode()), plants)


def test_a_fuel_that_macq_does_not_recognise_never_passes_for_none():
    unknown = fleet().rename(columns={"fuel_mmbtu": "Brennstoff"})
    for table in (unknown, unknown.drop(columns="Brennstoff"), unknown.drop(columns="fuel_price_usd_per_mmbtu")):
        with pytest.raises(macq.InputError, match=r"recognises as fuel.*or that there is none"):
            macq.read_plants(table)
        assert macq.read_plants(table, columns={"fuel": None}).fuels == ()


def test_a_power_plants_staff_and_its_states_gdp_are_left_alone():
    assert_same_plants(macq.read_plants(fleet().assign(Employees=range(20), GDP=range(20))), macq.read_plants(fleet()))


@pytest.mark.parametrize("header", ["Sales (MWh)", "Revenue (million USD)"])
def test_a_power_plants_sales_are_not_taken_for_an_output_that_macq_does_not_recognise(header):
    table = fleet().rename(columns={"generation_mwh": "Erzeugung", "electricity_price_usd_per_mwh": header})
    with pytest.raises(macq.InputError, match="recognises as output"):
        macq.read_plants(table)


def test_an_economys_energy_is_an_input_until_it_has_a_price():
    table = FIGURES.assign(**{"Energy use (PJ)": FIGURES["CO2 (million tonnes)"] * np.linspace(9, 18, 40)})
    plain, priced = macq.read_plants(table), macq.read_plants(table, fuel_price=4)
    assert [(len(each.inputs), len(each.fuels)) for each in (plain, priced)] == [(3, 0), (2, 1)]
    assert "has no price, so it is one more input" in plain.notes[0]
    assert [concern for concern in concerns(priced) if concern.kind != "collinear"] == []


def test_with_no_fuel_the_default_is_weak_disposability_and_says_so():
    plants = macq.read_plants(TABLE)
    result = macq.estimate(plants, estimator="full", runner=HERE)
    assert result.plants.equals(macq.estimate(plants, "wd", "full", runner=HERE).plants)
    assert "no fuel, so the technology is weak disposability" in " ".join(result.notes)
    assert not result.plants.columns.str.contains("fuel|^mp").any()
    two, three = (macq.estimate(plants, "wd", "full", direction=each, runner=HERE) for each in ((1, 2), (7, 1, 2)))
    assert two.plants.equals(three.plants) and "plays no part" in three.notes[-1]
    for technology, reason in (("bp", "fuel that is burned"), ("wgd", "material balance")):
        with pytest.raises(macq.InputError, match=f"{reason}, and this table has no fuel") as refused:
            macq.estimate(plants, technology)
        assert refused.value.setting == "technology"
    assert set(macq.compare_technologies(result, runner=HERE).table["technology"]) == {"jd", "fd", "wd", "quadratic"}
    for study in (macq.price_sensitivity, macq.carbon):
        with pytest.raises(macq.InputError, match="no fuel"):
            study(result)


def test_an_input_is_a_lever_by_hand():
    """On the plane GDP = 2·labour + CO2, a ton is worth a dollar of GDP, or half a worker at 0.8."""
    grid = [(labour, co2) for labour in (1, 2, 3) for co2 in (1, 2, 3)]
    table = pd.DataFrame(grid, columns=["Labour", "CO2 (t)"]).assign(**{"GDP (USD)": [2 * x + b for x, b in grid]})
    for price, expected in ((0.8, [0.4, "add input"]), (3, [1, "cut output"])):
        plants = macq.read_plants(table, input_price={"Labour": price})
        middle = macq.estimate(plants, "fd", "full", ranges=True, runner=HERE).plants.iloc[4]
        assert middle[["mac", "strategy"]].tolist() == [pytest.approx(expected[0], rel=1e-4), expected[1]]
        assert middle[["mrs_low", "mrs", "mrs_high", "mrt"]].tolist() == pytest.approx([0.5, 0.5, 0.5, 1], rel=1e-4)
        assert middle[["mac_low", "mac_high"]].tolist() == pytest.approx([expected[0]] * 2, rel=1e-4)


@pytest.mark.parametrize(
    ("given", "first_prices"),
    [
        ({"Labour": 50_000, "capital": "8%"}, [5e7, 8e7]),
        ({"labour": "50 thousand USD/person", "Capital (billion USD)": 0.08}, [5e7, 8e7]),
        ({"Labour": "Wage"}, [1000 * TABLE["Wage (USD/person)"].iloc[0]]),
    ],
)
def test_an_inputs_price_is_for_one_person_or_dollar_and_is_kept(given, first_prices, tmp_path):
    plants = macq.read_plants(TABLE, input_price=given)
    assert [each.price[0] for each in plants.priced_inputs] == pytest.approx(first_prices)
    assert [concern for concern in concerns(plants) if concern.serious] == []
    assert_same_plants(macq.read_plants(to_csv(cleaned_table(plants)).encode()), plants)
    result = macq.estimate(plants, estimator="full", returns="constant", runner=HERE)
    macq.save_study(result, tmp_path / "study.json")
    assert macq.open_study(tmp_path / "study.json").plants.equals(result.plants.reset_index(drop=True))


@pytest.mark.parametrize(
    ("headers", "price", "expected"),
    [
        ("省份|从业人员（万人）|资本存量（亿元）|地区生产总值（亿元）|CO2（万吨）", 0.08, [5e8, 8e6]),
        ("Region|Labour ('000)|Capital ($m)|GDP ($m)|CO2 (kt)", 0.08, [5e7, 8e4]),
        ("Region|Labour (10⁴ persons)|Capital (MEUR)|GDP (MEUR)|CO2 (kt)", "80000 EUR/MEUR", [5e8, 8e4]),
    ],
)
def test_a_multiple_that_is_joined_to_an_inputs_unit_counts_too(headers, price, expected):
    _, labour, capital, *_ = headers = headers.split("|")
    plants = macq.read_plants(FIGURES.set_axis(headers, axis=1), input_price={labour: 50_000, capital: price})
    assert [each.price[0] for each in plants.priced_inputs] == pytest.approx(expected)


def test_hours_take_a_wage_by_the_hour_alone():
    table = TABLE.rename(columns={"Labour (thousand persons)": "Labour (million hours)"})
    for price in (25, "25 $/h"):
        assert macq.read_plants(table, input_price={"Labour": price}).priced_inputs[0].price[0] == pytest.approx(25e6)
    with pytest.raises(macq.InputError, match="not by the hour"):
        macq.read_plants(table, input_price={"Labour": "Wage"})


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"Labour": "Wgae"}, 'no column "Wgae"'),
        ({"Labour": -3}, "above 0"),
        ({"Labour": "25 USD/hour"}, "counted in thousand persons.*by the hour"),
        ({"Labour": "4000 USD per month"}, "by the month"),
        ({"Labour": "€30000"}, "one currency"),
        ({"GDP": 1}, "not among the other inputs"),
        ({"Labour": "Capital"}, "in use already"),
    ],
)
def test_a_bad_input_price(given, words):
    with pytest.raises(macq.InputError, match=words):
        macq.read_plants(TABLE, input_price=given)


def test_a_price_in_the_wrong_unit_is_serious():
    result = macq.estimate(macq.read_plants(TABLE, input_price={"Labour": 50}), estimator="full", runner=HERE)
    assert "Labour costs the median region" in result.verdict.findings[0].fact
    assert result.verdict.findings[0].serious


def test_a_constant_input_has_no_price_and_by_production_has_no_use_for_one():
    plants = macq.read_plants(fleet().assign(hours=8000), input_price={"hours": 2000, "capacity_mw": 1e5})
    table = macq.estimate(plants, "wd", "full", ranges=True, runner=HERE).plants
    assert np.isinf(table["input_cost_operating_hours"]).all() and np.isfinite(table["input_cost_capacity"]).any()
    unused = macq.estimate(plants, "bp", "full", runner=HERE)
    assert "input_cost" not in unused.plants and "input prices go unused" in " ".join(unused.notes)


@pytest.mark.parametrize(
    "command", ["check", "estimate", "efficiency", "productivity", "curve", "trade", "methods", "sweep"]
)
def test_no_command_speaks_of_power_plants(cli, command):
    model = ("--estimator", "full", "--technology", "quadratic", "--workers", 1)
    flags = () if command in ("check", "productivity") else model
    flags += () if command == "productivity" else ("--input-price", "Labour=Wage")
    ran = cli(command, REGIONS, *flags, *["--steps", 2] * (command == "sweep"))
    said = ran.err + (
        ran.out.partition("@")[0]
        if command in ("check", "methods")
        else " ".join(csv_table(ran.out).get("notes", pd.Series()).dropna())
    )
    assert "region" in said
    assert OF_POWER_PLANTS.findall(said) == []


def test_sentences_take_the_tables_noun_and_leave_users_words_alone():
    table = TABLE.rename(columns={"Region": "Country"})
    table["Country"] = "Plant fleet " + table["Country"]
    text = " ".join(findings(macq.estimate(macq.read_plants(table), quantiles=[0.5], runner=HERE)))
    assert "Four countries in five" in text
    assert "the cheapest is Plant fleet " in text
    assert not OF_POWER_PLANTS.search(text.replace("Plant fleet", ""))
