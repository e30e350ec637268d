"""What the agencies mean, and the fleet that macq proposes, on simulated plants in their layouts."""

import pandas as pd
import pytest

import macq
from macq.data.checking.concerns import concerns
from tests.helpers import egrid_layout, eia_layout, fleet

PRICES = {"electricity_price": 50, "fuel_price": 2}
GJ, SHORT_TON = 1.05505585262, 0.90718474
TABLE = fleet()


def described(table, fuel, tons):
    names = {
        "ORISPL": "DOE/EIA ORIS plant or facility code",
        "PLHTIAN": f"Plant annual heat input from combustion ({fuel})",
        "PLNGENAN": "Plant annual net generation (MWh)",
        "PLCO2AN": f"Plant annual CO2 emissions ({tons})",
    }
    return (",".join(names.get(code, f"About {code}") for code in table) + "\n" + table.to_csv(index=False)).encode()


def test_egrid_in_either_units():
    usual = egrid_layout()
    metric = usual.assign(PLHTIAN=usual["PLHTIAN"] * GJ, PLCO2AN=usual["PLCO2AN"] * SHORT_TON)
    for source, ton, is_assumed in (
        (described(usual, "MMBtu", "tons"), 1, False),
        (described(metric, "GJ", "metric tons"), SHORT_TON, False),
        (metric.assign(PLNGENAN2=metric["PLNGENAN"] * 3.6), SHORT_TON, False),
        (usual, 1, True),
    ):
        plants = macq.read_plants(source, **PRICES)
        assert plants.fuels[0].values == pytest.approx(TABLE["fuel_mmbtu"])
        assert plants.emissions[0].values == pytest.approx(TABLE["co2_short_tons"] * ton)
        assert plants.emissions[0].unit == ("short ton" if ton == 1 else "tonne")
        assert any("assumes MMBtu, as in eGRID. Its metric" in note for note in plants.notes) == is_assumed


def test_fuel_for_electricity_needs_its_own_emissions():
    table = TABLE.rename(columns={"fuel_mmbtu": "Total Fuel Consumption MMBtu", "state": "Plant State"})
    table["Elec Fuel Consumption MMBtu"] = TABLE["fuel_mmbtu"] * ([0.5] * 3 + [1] * 17)
    plants = macq.read_plants(table)
    assert plants.fuels[0].header == "Total Fuel Consumption MMBtu"
    assert [each.plants for each in concerns(plants) if each.kind == "heat_and_power"] == [(0, 1, 2)]
    assert len(macq.read_plants(table, where="Combined heat and power=no")) == 17
    twins = table.assign(plant_id=[*range(10)] * 2)
    assert len(macq.read_plants(twins, where="Combined heat and power=no", group_by="plant_id")) == 7
    plants = macq.read_plants(table.assign(**{"CO2 for electricity (short tons)": TABLE["co2_short_tons"] / 2}))
    assert [each.header for each in (*plants.fuels, *plants.emissions)] == [
        "Elec Fuel Consumption MMBtu",
        "CO2 for electricity (short tons)",
    ]
    assert "heat_and_power" not in [each.kind for each in concerns(plants)]


def receipts():
    rows = {"Plant Id": [*range(1, 21)] * 2, "FUEL_GROUP": ["Coal"] * 20 + ["Natural Gas"] * 20}
    return pd.DataFrame(rows | {"QUANTITY": 10, "Average Heat Content": 20, "FUEL_COST": [250] * 20 + [700] * 20})


def test_files_make_a_fleet_in_any_order():
    files = [receipts(), egrid_layout(), eia_layout()]
    for order in (files, files[::-1]):
        plants = macq.read_plants(order, fuel="coal", year=2022)
        assert plants.names == tuple(TABLE["plant"][:19]), "the last is an industrial plant"
        assert plants.outputs[0].values == pytest.approx(TABLE["generation_mwh"][:19])
        assert plants.inputs[0].values == pytest.approx(TABLE["capacity_mw"][:19])
        assert (set(plants.fuels[0].price), set(plants.outputs[0].price)) == ({2.5}, {123.6})
    assert set(macq.read_plants(files, fuel="gas", year=2022).fuels[0].price) == {7}
    with pytest.raises(macq.InputError, match=r'Choose a fuel.*fuel="coal" or "gas"'):
        macq.read_plants(files)


def test_the_user_overrules_a_proposed_step():
    own = pd.DataFrame({"State": ["AL", "GA", "OH"], "Coal price ($/MMBtu)": 3})
    where = {"Sector Group": ["ELECTRIC POWER", "INDUSTRIAL"]}
    plants = macq.read_plants(eia_layout(), fuel="coal", year=2022, where=where, join=own, electricity_price=40)
    assert (len(plants), set(plants.fuels[0].price), set(plants.outputs[0].price)) == (20, {3}, {40})
    assert "stand_in" not in [each.kind for each in concerns(plants)]


def test_no_price_is_made_up():
    with pytest.raises(macq.InputError, match="no column for the electricity price or the fuel price"):
        macq.read_plants(eia_layout(), fuel="coal", year=2010)
    with pytest.raises(macq.InputError, match="can't pick the coal plants"):
        macq.read_plants(TABLE, fuel="coal")
