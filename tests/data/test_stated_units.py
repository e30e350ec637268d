"""Units that are not simply in a header's brackets: by row, in money, through heat, or not understood."""

import numpy as np
import pytest

import macq
from macq.data.checking.concerns import concerns
from tests.helpers import assert_same_plants, fleet

CLEAN = macq.read_plants(fleet())
OUTPUT, FUEL_PRICE = "generation_mwh", "fuel_price_usd_per_mmbtu"


def with_row_units(tidy, header, unit_header, sizes, offset=1):
    table = fleet()
    units = np.resize(list(sizes), len(table))
    table[tidy] = table[tidy] / [sizes[unit] for unit in units]
    table.insert(table.columns.get_loc(tidy) + offset, unit_header, units)
    return table.rename(columns={tidy: header})


@pytest.mark.parametrize(
    "arguments",
    [
        (OUTPUT, "Net generation", "Unit", {"GWh": 1000, "kWh": 1e-3, "10^4 kWh": 10}),
        (OUTPUT, "Net generation", "Einheit", {"GWh": 1000}, 0),
        (OUTPUT, "Net generation", "generation_uom", {"MU": 1000, "MWh": 1}, 3),
        (OUTPUT, "Net generation", "", {"GWh": 1000, "MWh": 1}),
        ("co2_short_tons", "CO2", "CO2 units", {"short tons": 1, "lb": 1 / 2000, "kt": 1000 / 0.90718474}),
        (FUEL_PRICE, "Fuel price", "Price unit", {"$/MMBtu": 1, "cents/MMBtu": 0.01, "USD/GJ": 1.05505585262}),
        ("capacity_mw", "Capacity", "Capacity unit", {"MW": 1, "kW": 1e-3}),
    ],
)
def test_a_unit_for_each_row(arguments):
    plants = macq.read_plants(with_row_units(*arguments))
    assert_same_plants(plants, CLEAN)
    assert list(plants.labels) == ["state"]


@pytest.mark.parametrize("cell", ["", "tonnes", "lots"])
def test_a_row_whose_unit_is_none_is_named(cell):
    table = with_row_units(OUTPUT, "Net generation", "Unit", {"GWh": 1000})
    table.loc[3, "Unit"] = cell
    with pytest.raises(macq.InputError, match=f'row 5, column "Unit": "{cell}" is no unit like GWh'):
        macq.read_plants(table)


def test_codes_beside_a_figure_are_no_units():
    table = fleet().rename(columns={"co2_short_tons": "CO2"})
    table.insert(6, "Prime mover", "ST")
    table.insert(5, "Generating unit", [f"U{at % 3}" for at in range(20)])
    assert list(macq.read_plants(table).labels) == ["state", "Generating unit", "Prime mover"]


@pytest.mark.parametrize(
    ("header", "word"),
    [("Generation (MWh) x 24", "24"), ("Net generation, myriad MWh", "myriad"), ("Generation 万亿兆 (GWh) adj", "adj")],
)
def test_what_is_not_understood_is_said(header, word):
    notes = macq.read_plants(fleet().rename(columns={OUTPUT: header})).notes
    assert any(note.startswith("macq makes nothing of") and f'"{word}"' in note for note in notes)
    assert CLEAN.notes == ()


@pytest.mark.parametrize("header", ["Emissions (t CO2-e)", "CO₂-eq (kt)", "GHG emissions, tCO2e", "PLCO2EQA"])
def test_co2e_keeps_its_name(header):
    assert macq.read_plants(fleet().rename(columns={"co2_short_tons": header})).emissions[0].name == "CO2e"


@pytest.mark.parametrize(("header", "dollars"), [("GDP (million USD)", 1e6), ("gdp_bn_usd", 1e9), ("GDP/10⁴ $", 1e4)])
def test_an_output_in_money_is_worth_itself(header, dollars):
    table = fleet().rename(columns={OUTPUT: header}).drop(columns="electricity_price_usd_per_mwh")
    for price in (None, 1):
        (output,) = macq.read_plants(table, columns={"output": header}, electricity_price=price).outputs
        assert output.values * output.price == pytest.approx(dollars * table[header].to_numpy())


def test_a_total_cost_becomes_a_price():
    table = fleet()
    table["Fuel cost (million USD)"] = table.pop(FUEL_PRICE) * table["fuel_mmbtu"] / 1e6
    assert_same_plants(macq.read_plants(table), CLEAN)


def test_a_heat_content_bridges_fuel_and_price():
    table = fleet().rename(columns={FUEL_PRICE: "Fuel price ($/short ton)"})
    with pytest.raises(macq.InputError, match="heat_content"):
        macq.read_plants(table)
    plants = macq.read_plants(table, heat_content=20)
    assert plants.fuels[0].price == pytest.approx(CLEAN.fuels[0].price / 20)
    assert "heat content of 20 MMBtu per short ton" in plants.notes[0]
    by_volume = macq.read_plants(fleet().rename(columns={"fuel_mmbtu": "Gas (MMcf)"})).fuels[0]
    assert (by_volume.unit, by_volume.price) == ("Mcf", pytest.approx(CLEAN.fuels[0].price * 1.036))


def test_the_price_of_another_fuel_is_serious():
    table = fleet().assign(burns="coal").rename(columns={FUEL_PRICE: "Gas price ($/MMBtu)"})
    assert "price_of_another_fuel" in [each.kind for each in concerns(macq.read_plants(table)) if each.serious]
