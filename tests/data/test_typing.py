"""Typed prices and units, bad cells, and what counts as left out."""

import numpy as np
import pandas as pd
import pytest

import macq
from tests.helpers import fleet

TWO_FUELS = {"columns": {"fuel": ["fuel_mmbtu", "gas_mmbtu"]}}


@pytest.mark.parametrize(
    ("typed", "price"), [("4,5", 4.5), ("$4", 4), ("4.5 $", 4.5), ("1.234", 1.234), ("1,234.5", 1234.5), (1e-5, 1e-5)]
)
def test_a_price_as_people_type_it(typed, price):
    assert set(macq.read_plants(fleet(), fuel_price=typed).fuels[0].price) == {price}


@pytest.mark.parametrize(
    ("role", "typed", "price"),
    [
        ("electricity_price", "9.5 c/kWh", 95),
        ("electricity_price", "$0.095 per kWh", 95),
        ("electricity_price", "9,5 cents/kWh", 95),
        ("electricity_price", "95USD/MWh", 95),
        ("fuel_price", "250 ¢/MMBtu", 2.5),
        ("fuel_price", "$2/GJ", 2 * 1.05505585262),
    ],
)
def test_a_price_that_is_typed_with_its_unit(role, typed, price):
    plants = macq.read_plants(fleet(), **{role: typed})
    assert (plants.fuels if role == "fuel_price" else plants.outputs)[0].price == pytest.approx(price)


def test_a_typed_unit_is_never_overruled_or_made_up():
    with pytest.raises(macq.InputError, match=r'typed in "c/kWh", and its unit is given as "\$/MWh"'):
        macq.read_plants(fleet(), electricity_price="9.5 c/kWh", units={"electricity_price": "$/MWh"})
    with pytest.raises(macq.InputError, match="must be a number above 0"):
        macq.read_plants(fleet(), fuel_price="4 or so")
    in_euros = fleet().rename(columns=lambda header: header.replace("usd", "eur"))
    assert macq.read_plants(in_euros, fuel_price=3, electricity_price=50).currency == "€"


def test_a_unit_is_said_once(cli, tmp_path):
    fleet().rename(columns={"co2_short_tons": "CO2 (in kg)"}).to_csv(tmp_path / "plants.csv", index=False)
    assert '"CO2 (in kg)", in kg, converted' in cli("check", tmp_path / "plants.csv").out


@pytest.mark.parametrize(("typed", "prices"), [("4,5", [4, 5]), ("4,5; 3,25", [4.5, 3.25]), ("$4, $2.5", [4, 2.5])])
def test_a_comma_parts_the_prices_of_two_fuels(typed, prices):
    plants = macq.read_plants(fleet().assign(gas_mmbtu=range(1, 21)), fuel_price=typed, **TWO_FUELS)
    assert [fuel.price[0] for fuel in plants.fuels] == prices


def test_a_typed_price_is_never_guessed_at():
    for typed, cause in (
        ("1,234", "could be 1234 or 1.234"),
        ("€4", "different currencies"),
        ("4, 5", "needs 1 number"),
    ):
        with pytest.raises(macq.InputError, match=cause):
            macq.read_plants(fleet(), fuel_price=typed)
    assert macq.read_plants(fleet(), fuel_price="1,234", decimal="comma").fuels[0].price[0] == 1.234
    assert macq.read_plants(fleet(), fuel_price="€4", electricity_price="50 €").currency == "€"


@pytest.mark.parametrize("header", ["CO2", "PLCO2AN"])
def test_the_unit_of_co2_is_not_so2s(header):
    table = fleet().rename(columns={"co2_short_tons": header}).assign(SO2=range(1, 21))
    for given, units in (
        ({"SO2": "short tons", "CO2": "tonnes"}, ["tonne", "short ton"]),
        ({"SO2": "short tons", "emissions": "tonnes"}, ["tonne", "short ton"]),
        ({"emissions": "tonnes"}, ["tonne", "tonne"]),
    ):
        plants = macq.read_plants(table, columns={"emissions": [header, "SO2 "]}, units=given)
        assert [each.unit for each in plants.emissions] == units


def test_bad_cells_are_listed_at_once_in_the_files_order():
    table = fleet().astype(str).assign(year="2020")
    table.loc[7, "capacity_mw"], table.loc[2, "co2_short_tons"], table.loc[2, "fuel_mmbtu"] = "big", "-3", "inf"
    table.loc[5, "year"] = "soon"
    with pytest.raises(macq.InputError) as raised:
        macq.read_plants(table)
    assert raised.value.cause.splitlines()[1:] == [
        '  row 4, column "fuel_mmbtu": "inf" is infinite.',
        '  row 4, column "co2_short_tons": "-3" is negative.',
        '  row 7, column "year": "soon" is not a year.',
        '  row 9, column "capacity_mw": "big" is not a number.',
    ]


def test_a_row_that_a_filter_removes_is_not_left_out():
    table = fleet(30)
    totals = table.groupby("state", as_index=False).sum(numeric_only=True).assign(plant="Total")
    table.loc[table["capacity_mw"].idxmin(), "co2_short_tons"] = np.nan
    whole = pd.concat([table, totals], ignore_index=True)
    assert len(macq.read_plants(whole).left_out) == 4
    assert [row.row for row in macq.read_plants(whole, where=["state=OH", "capacity>=500"]).left_out] == [34]
    assert macq.read_plants(table, where="capacity>=500", group_by="plant").left_out == ()
    elsewhere = table["plant"][table["state"] != "OH"].iloc[0]
    assert all(
        row.plant != elsewhere for row in macq.read_plants(table, where="state=OH", leave_out=elsewhere).left_out
    )


def test_twins_keep_their_titles():
    table = fleet().assign(plant="Twin")
    plants = macq.read_plants(table, leave_out=["Twin (row 2)", "Twin (row 4)"])
    assert ([row.row for row in plants.left_out], plants.titles[:2]) == ([2, 4], ["Twin (row 3)", "Twin (row 5)"])
