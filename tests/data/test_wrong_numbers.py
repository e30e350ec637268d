"""Tables that would give a wrong number are read rightly, refused, or get a serious concern."""

import numpy as np
import pandas as pd
import pytest

import macq
from macq.data.checking.concerns import concerns
from macq.export.cleaned import cleaned_table
from macq.export.tables import to_csv
from tests.helpers import ROOT, assert_same_plants, fleet, serious_concerns

TABLE, PRICE = fleet(), "fuel_price_usd_per_mmbtu"
CLEAN = macq.read_plants(TABLE)
FLOWS = ["fuel_mmbtu", "generation_mwh", "co2_short_tons"]
FOR_A_MWH_MADE = TABLE[PRICE] * TABLE["fuel_mmbtu"] / TABLE["generation_mwh"]
ECONOMIES = pd.read_csv(ROOT / "tests" / "data" / "cases" / "clean_economies.csv")
LABOUR, CAPITAL, GDP, CO2 = FIGURES = list(ECONOMIES.columns[2:])
PANEL = pd.concat([TABLE.assign(year=year) for year in (2020, 2021, 2022)], ignore_index=True)


def priced(header, prices, table=TABLE):
    return table.drop(columns=PRICE).assign(**{header: prices})


def changed(table, rows, columns, times):
    table = table.astype(dict.fromkeys(columns, float))
    table.loc[rows, columns] *= times
    return table


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("fuel_cost_per_mwh", 1),
        ("Coal costs (cents/kWh)", 0.1),
        ("Fuel price ($/MWh generated)", 1),
        ("Fuel price, USD per MWhe", 1),
        ("Fuel price ($ per MWh of electricity)", 1),
        ("燃料成本(美元/千瓦时)", 0.001),
    ],
)
def test_a_fuel_cost_for_a_mwh_generated(header, times):
    assert_same_plants(macq.read_plants(priced(header, FOR_A_MWH_MADE * times)), CLEAN)


@pytest.mark.parametrize(
    "header", ["Fuel cost ($/MWh th)", "Fuel price ($/MWh of fuel)", "Gas price (USD/MWh thermal)"]
)
def test_a_price_for_a_mwh_of_fuel(header):
    assert_same_plants(macq.read_plants(priced(header, TABLE[PRICE] * 3.6 / 1.05505585262)), CLEAN)


def test_a_price_for_a_mwh_that_could_be_either_is_asked_about():
    in_mwh = TABLE.assign(fuel_mmbtu=TABLE["fuel_mmbtu"] * 1.05505585262 / 3.6).rename(
        columns={"fuel_mmbtu": "Fuel (MWh)"}
    )
    for header, table in (("Fuel price ($/MWh)", TABLE), ("Fuel cost ($/MWh)", in_mwh)):
        with pytest.raises(
            macq.InputError, match="could be for a MWh of electricity, or for one of the fuel"
        ) as raised:
            macq.read_plants(priced(header, FOR_A_MWH_MADE, table))
        generated, _ = raised.value.cause.suggestions[0].value.split("|")
        assert_same_plants(macq.read_plants(priced(header, FOR_A_MWH_MADE, table), units={header: generated}), CLEAN)


def test_fuel_that_costs_more_than_its_output_shows_a_price_for_a_mwh_generated():
    table = priced("Fuel price ($/MWh)", FOR_A_MWH_MADE).rename(columns={"fuel_mmbtu": "Fuel (GJ)"})
    (found,) = (each for each in concerns(macq.read_plants(table)) if each.serious)
    _, unit, header = found.advice.suggestions[0]
    plants = macq.read_plants(table, units={header: unit})
    assert plants.fuels[0].price * plants.fuels[0].values == pytest.approx(TABLE[PRICE] * TABLE["fuel_mmbtu"])
    assert serious_concerns(plants) == set()


@pytest.mark.parametrize(
    ("header", "code"),
    [
        (PRICE, 0),
        (PRICE, 99.99),
        (PRICE, -9),
        ("electricity_price_usd_per_mwh", 0),
        ("electricity_price_usd_per_mwh", 999),
        ("co2_short_tons", 0),
        ("co2_short_tons", 999999),
        ("fuel_mmbtu", 9999),
        ("generation_mwh", -9999),
        ("capacity_mw", 0),
        ("capacity_mw", 99999.9),
    ],
)
def test_a_code_for_missing_leaves_its_row_out(header, code):
    table = TABLE.assign(**{header: TABLE[header].mask(TABLE.index == 4, code)})
    plants = macq.read_plants(table)
    assert_same_plants(plants, macq.read_plants(TABLE.drop(index=4)))
    assert [(row.plant, row.reason) for row in plants.left_out] == [
        ("Plant 5", f"0 or a run of nines, which means missing, for {header}")
    ]


def test_nines_and_zeros_that_are_figures_stay():
    table = TABLE.assign(so2_short_tons=range(20), gas_mmbtu=[0, 5000] * 10, gas_price=[0, 4] * 10)
    table.loc[0, ["capacity_mw", "electricity_price_usd_per_mwh"]] = 999, 99.9
    columns = {"emissions": ["co2_short_tons", "so2_short_tons"], "fuel": ["fuel_mmbtu", "gas_mmbtu"]}
    assert macq.read_plants(table, columns=columns | {"fuel_price": [PRICE, "gas_price"]}).left_out == ()


def test_a_zero_that_is_put_back_is_serious_and_reads_back():
    plants = macq.read_plants(changed(TABLE, 4, [PRICE], 0), put_back="Plant 5")
    again = macq.read_plants(to_csv(cleaned_table(plants)).encode())
    assert (len(again), serious_concerns(plants), serious_concerns(again)) == (20, {"zero"}, {"zero"})


def test_a_zero_hides_in_no_sum_or_mean():
    units = pd.concat([changed(TABLE, TABLE.index, FLOWS, share).assign(unit=share) for share in (0.4, 0.6)])
    units = units.reset_index(drop=True)
    plants = macq.read_plants(changed(changed(units, 0, ["co2_short_tons"], 0), 1, [PRICE], 0), group_by="plant")
    assert_same_plants(plants, macq.read_plants(TABLE[1:]))
    one_stack = changed(changed(units, 0, ["co2_short_tons"], 0), 20, ["co2_short_tons"], 1 / 0.6)
    assert_same_plants(macq.read_plants(one_stack, group_by="plant"), CLEAN)
    deliveries = pd.DataFrame({"plant": "Plant 1", "Heat delivered (GJ)": 5, "Coal price ($/MMBtu)": [2, 0, 4, 99999]})
    assert macq.read_plants(TABLE.drop(columns=PRICE), join=deliveries).fuels[0].price.tolist() == [3]


def test_plausible_economies_raise_nothing():
    assert serious_concerns(macq.read_plants(ECONOMIES)) == set()


@pytest.mark.parametrize("times", [1000, 0.001])
@pytest.mark.parametrize("header", FIGURES)
def test_a_slip_in_an_economy(header, times):
    one = ECONOMIES["Country"] == "Land 04"
    unstated = ECONOMIES.set_axis(["Country", "Year", "L", "K", "GDP", "CO2"], axis=1)
    for table, rows, column, kind in (
        (ECONOMIES, ECONOMIES.index, header, "ratio"),
        (unstated, one, unstated.columns[2 + FIGURES.index(header)], "ratio"),
        (unstated, one & (ECONOMIES["Year"] == 2022), unstated.columns[2 + FIGURES.index(header)], "jump"),
    ):
        assert kind in serious_concerns(macq.read_plants(changed(table, rows, [column], times)))


def test_one_slip_is_one_concern():
    found = concerns(macq.read_plants(changed(ECONOMIES, 23, [CO2], 0.001)))
    assert [each.plants for each in found if each.kind != "collinear"] == [(23,)]


def test_all_of_one_economys_figures_are_off():
    assert "outlier" in serious_concerns(macq.read_plants(changed(ECONOMIES, [3, 23, 43], FIGURES, 1000)))
    assert "jump" in serious_concerns(macq.read_plants(changed(ECONOMIES, 23, FIGURES, 0.001)))


def with_a_group(name, share):
    group = (ECONOMIES.groupby("Year")[FIGURES].sum() * share).reset_index().assign(Country=name)
    return pd.concat([ECONOMIES, group], ignore_index=True)


@pytest.mark.parametrize(
    "name",
    [
        "EU27",
        "European Union - 27 countries (from 2020)",
        "EU27_2020",
        "OECD members",
        "High income",
        "Euro area",
        "全国",
    ],
)
def test_a_group_beside_its_members(name):
    assert_same_plants(macq.read_plants(with_a_group(name, 0.3)), macq.read_plants(ECONOMIES))
    assert name in macq.read_plants(with_a_group(name, 0.3), put_back=name).names


def test_a_group_is_also_known_by_its_figures_and_a_country_is_none():
    assert_same_plants(macq.read_plants(with_a_group("Pangaea", 1)), macq.read_plants(ECONOMIES))
    assert "aggregate" in serious_concerns(macq.read_plants(with_a_group("Pangaea", 1.3)))
    names = {"Land 01": "South Africa", "Land 02": "Central African Republic", "Land 03": "North Macedonia"}
    assert macq.read_plants(ECONOMIES.replace(names)).left_out == ()


@pytest.mark.parametrize(
    ("columns", "change"),
    [
        (FIGURES, np.log),
        (FIGURES, np.log10),
        ([CO2], np.log),
        ([GDP], np.log),
        (FIGURES, lambda table: (table - table.min()) / (table.max() - table.min())),
        (FIGURES, lambda table: table / table.max()),
    ],
)
def test_figures_that_were_logged_or_scaled(columns, change):
    table = ECONOMIES.assign(**change(ECONOMIES[columns])).set_axis(["Country", "Year", "L", "K", "GDP", "CO2"], axis=1)
    assert "transformed" in serious_concerns(macq.read_plants(table))


@pytest.mark.parametrize(
    ("role", "header"),
    [
        ("emissions", "ln_co2"),
        ("emissions", "lnCO2"),
        ("emissions", "CO2 (t/person)"),
        ("emissions", "co2_per_gdp"),
        ("emissions", "CO2 (kg per 2015 US$ of GDP)"),
        ("emissions", "CO2 (lb/MWh)"),
        ("emissions", "CO2/GWh"),
        ("emissions", "人均二氧化碳排放(吨)"),
        ("emissions", "CO2 (t/day)"),
        ("output", "Generation (MWh per MW)"),
        ("output", "GDP per head"),
        ("output", "Capacity factor (%)"),
        ("fuel", "Heat rate"),
        ("fuel", "Coal (g/kWh)"),
        ("input", "Staff per MW"),
    ],
)
def test_a_column_that_is_no_total_is_neither_guessed_nor_taken(role, header):
    table = TABLE.assign(**{header: TABLE["co2_short_tons"]})
    assert_same_plants(macq.read_plants(table), CLEAN)
    with pytest.raises(macq.InputError) as raised:
        macq.read_plants(table, columns={role: header})
    assert raised.value.cause.startswith(f'"{header}" is ')


@pytest.mark.parametrize(
    "header",
    [
        "Coal/lignite burned (MMBtu)",
        "Burned (MMBtu/yr)",
        "Burned/MMBtu",
        "Our share burned (MMBtu)",
        "Burned per unit (MMBtu)",
    ],
)
def test_a_slash_alone_makes_no_rate(header):
    assert_same_plants(macq.read_plants(TABLE.rename(columns={"fuel_mmbtu": header}), columns={"fuel": header}), CLEAN)


def test_a_part_year_among_whole_ones():
    half, last = changed(PANEL, PANEL["year"] == 2022, FLOWS, 0.5), PANEL["year"] == 2022
    assert (serious_concerns(macq.read_plants(PANEL)), serious_concerns(macq.read_plants(half))) == (
        set(),
        {"part_year"},
    )
    for written in ("2022 YTD", "2022 (Jan-Jun)", "2022H1"):
        plants = macq.read_plants(half.assign(year=half["year"].astype(str).mask(last, written)))
        assert (set(plants.years), len(plants.left_out)) == ({2020, 2021}, 20)
    covered = TABLE.assign(**{"Months reported": [12] * 18 + [5] * 2})
    assert serious_concerns(macq.read_plants(covered)) == {"part_year"}


@pytest.mark.parametrize(
    "dated", [lambda y, m: {"report_date": f"{y}-{m:02}-01"}, lambda y, m: {"year": y, "Month": m}]
)
def test_months_are_summed_to_whole_years(dated):
    months = [(2021, month) for month in range(1, 13)] + [(2022, 1), (2022, 2)]
    rows = [
        changed(changed(TABLE, TABLE.index, FLOWS, share / 12), TABLE.index, ["capacity_mw"], share).assign(
            unit=unit, **dated(*month)
        )
        for month in months
        for unit, share in (("A", 0.3), ("B", 0.7))
    ]
    plants = macq.read_plants(pd.concat(rows, ignore_index=True), group_by="plant")
    assert_same_plants(plants, CLEAN)
    assert {row.reason for row in plants.left_out} == {"a part of a year, among whole ones"}


def test_the_dates_on_which_units_were_built_are_no_months():
    sizes, days = ["capacity_mw", *FLOWS], pd.date_range("1990-01-01", periods=40, freq="37D")
    units = pd.concat([changed(TABLE, TABLE.index, sizes, share) for share in (0.3, 0.7)]).assign(Date=days)
    assert_same_plants(macq.read_plants(units, group_by="plant", columns={"year": None}), CLEAN)


def test_prices_of_another_year(tmp_path):
    plants, prices = TABLE.drop(columns=PRICE).assign(year=2022), TABLE[["plant", PRICE]]
    for name, other, found in (
        ("prices.csv", prices.assign(Year=2019), {"price_of_another_year"}),
        ("prices_2019.csv", prices, {"price_of_another_year"}),
        ("prices_2022.csv", prices, set()),
        ("prices_2026-03-01.csv", prices, set()),
    ):
        other.to_csv(tmp_path / name, index=False)
        assert serious_concerns(macq.read_plants(plants, join=tmp_path / name)) == found
    hours = pd.concat([TABLE[["plant"]].assign(Year=year, Hours=year) for year in (2021, 2022)])
    with pytest.raises(macq.InputError, match="has several years"):
        macq.read_plants(TABLE, join=hours)
    assert set(macq.read_plants(TABLE, join=hours, year=2022).inputs[1].values) == {2022}


def test_a_slip_in_a_year_names_its_row():
    with pytest.raises(macq.InputError, match='row 47, column "year": "2202" is not a year'):
        macq.read_plants(PANEL.assign(year=PANEL["year"].mask(PANEL.index == 45, 2202)))
    plants = macq.read_plants(PANEL.assign(year=PANEL["year"].mask(PANEL.index == 45, 2002)))
    assert any(each.kind == "lone_year" and '"Plant 6, 2002"' in each.fact for each in concerns(plants))
    with pytest.raises(macq.InputError, match='If the year of "Plant 6" is a slip'):
        macq.estimate(plants)
