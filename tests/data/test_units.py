"""Roles and units, from headers in ordinary spellings."""

import pandas as pd
import pytest

import macq
from macq.data.checking.concerns import concerns
from tests.helpers import fleet

GJ, SHORT_TON = 1.05505585262, 0.90718474
TIDY = {
    "output": "generation_mwh",
    "fuel": "fuel_mmbtu",
    "emissions": "co2_short_tons",
    "electricity price": "electricity_price_usd_per_mwh",
    "fuel price": "fuel_price_usd_per_mmbtu",
}


@pytest.mark.parametrize(
    ("role", "header", "factor", "unit"),
    [
        ("output", "Net generation (GWh)", 1000, "MWh"),
        ("output", "Electricity (100 MWh)", 100, "MWh"),
        ("output", "Generation (kWh)", 1e-3, "MWh"),
        ("output", "Gross Load (MWh)", 1, "MWh"),
        ("output", "Net Generation (Megawatthours)", 1, "MWh"),
        ("output", "Net generation (thousand megawatthours)", 1000, "MWh"),
        ("output", "Generation 2022, TWh", 1e6, "MWh"),
        ("output", "generation_100_mwh", 100, "MWh"),
        ("output", "NetGenerationGWh", 1000, "MWh"),
        ("output", "Generation (GWh/yr)", 1000, "MWh"),
        ("output", "PLNGENAN", 1, "MWh"),
        ("fuel", "Heat Input (mmBtu)", 1, "MMBtu"),
        ("fuel", "Total fuel consumption (1000 MMBtu)", 1000, "MMBtu"),
        ("fuel", "Fuel (1,000 MMBtu)", 1000, "MMBtu"),
        ("fuel", "Fuel (million Btu)", 1, "MMBtu"),
        ("fuel", "Fuel (10^9 Btu)", 1000, "MMBtu"),
        ("fuel", "Fuel use [TJ]", 1000 / GJ, "MMBtu"),
        ("fuel", "Coal consumption (GJ)", 1 / GJ, "MMBtu"),
        ("emissions", "CO2 Mass (short tons)", 1, "short ton"),
        ("emissions", "CO₂ emissions (1000 tons)", 1000, "short ton"),
        ("emissions", "CO2 ('000 tonnes)", 1000, "tonne"),
        ("emissions", "CO2 (tonnes, thousands)", 1000, "tonne"),
        ("emissions", "Metric Tonnes of CO2 Emissions", 1, "tonne"),
        ("emissions", "Carbon dioxide (million metric tons)", 1e6, "tonne"),
        ("emissions", "co2_kt", 1000, "tonne"),
        ("emissions", "Emissions (ktCO2)", 1000, "tonne"),
        ("emissions", "Emissions (MtCO2)", 1e6, "tonne"),
        ("emissions", "CO2 (lbs)", 1 / 2000, "short ton"),
        ("emissions", "CO2 (lakh tonnes)", 1e5, "tonne"),
        ("emissions", "CO2 (bushels)", 1, "bushels"),
        ("emissions", "CO2/Mg", 1, "tonne"),
        ("emissions", "CO2 [Gg]", 1000, "tonne"),
        ("emissions", "CO2 (万吨)", 1e4, "tonne"),
        ("emissions", "CO2 (亿吨)", 1e8, "tonne"),
        ("emissions", "CO2 in Mio. t", 1e6, "tonne"),
        ("emissions", "CO2 (Tsd. t)", 1e3, "tonne"),
        ("emissions", "CO2 emissions (×10⁶ t)", 1e6, "tonne"),
        ("emissions", "co2_1e4_t", 1e4, "tonne"),
        ("emissions", "CO2 / (10^4 t)", 1e4, "tonne"),
        ("output", "Generation/(10⁸ kW·h)", 1e5, "MWh"),
        ("output", "Generation (亿千瓦时)", 1e5, "MWh"),
        ("output", "Generation (万kWh)", 10, "MWh"),
        ("output", "Generation, млн кВт·ч", 1000, "MWh"),
        ("output", "Net generation (10**4 kWh)", 10, "MWh"),
        ("output", "Net generation, 1E+04 kWh", 10, "MWh"),
        ("output", "Generation (crore kWh)", 1e4, "MWh"),
        ("output", "Generation (Million Units)", 1000, "MWh"),
        ("output", "Generation in MU", 1000, "MWh"),
        ("fuel", "Fuel/TJ", 1000 / GJ, "MMBtu"),
        ("fuel", "Coal consumption/10⁴ tce", 1e4 * 29.3076 / GJ, "MMBtu"),
        ("fuel price", "Fuel price/($·GJ⁻¹)", GJ, "MMBtu"),
        ("fuel price", "Gas price ($/Mcf)", 1 / 1.036, "MMBtu"),
        ("electricity price", "Electricity price (cents per kilowatthour)", 10, "MWh"),
        ("electricity price", "Retail price (¢/kWh)", 10, "MWh"),
        ("electricity price", "price_cents_kwh", 10, "MWh"),
        ("electricity price", "Electricity price ($/100 MWh)", 0.01, "MWh"),
        ("electricity price", "Electricity price (1000 $/GWh)", 1, "MWh"),
        ("electricity price", "Power price, USD per kWh", 1000, "MWh"),
        ("fuel price", "Fuel price ($/1000 MMBtu)", 1e-3, "MMBtu"),
        ("fuel price", "Coal price (US$/GJ)", GJ, "MMBtu"),
        ("fuel price", "Fuel cost (cents per million Btu)", 0.01, "MMBtu"),
    ],
)
def test_a_header(role, header, factor, unit):
    table = fleet()
    plants = macq.read_plants(table.rename(columns={TIDY[role]: header}))
    (variable,) = {"output": plants.outputs, "electricity": plants.outputs, "fuel": plants.fuels}.get(
        role.split()[0], plants.emissions
    )
    found = variable.price if role.endswith("price") else variable.values
    assert (variable.unit, plants.currency) == (unit, "$")
    assert found == pytest.approx(factor * table[TIDY[role]].to_numpy(), rel=1e-12)


@pytest.mark.parametrize(
    ("role", "header", "words"),
    [
        ("emissions", "CO2 (tons)", "assumes short tons"),
        ("emissions", "CO2", "assumes short ton"),
        ("emissions", "CO2 (thousands)", "assumes 1000 short ton"),
        ("emissions", "CO2 (MT)", "MT"),
        ("output", "Generation", "assumes MWh"),
        ("fuel price", "Fuel price", "$ per MMBtu"),
    ],
)
def test_an_assumed_unit_is_shown(role, header, words):
    (note,) = macq.read_plants(fleet().rename(columns={TIDY[role]: header})).notes
    assert header in note
    assert words in note


def test_rates_and_labels_are_not_taken_for_quantities():
    others = {"CO2 Rate (short tons/mmBtu)": 0.1, "Heat Input (mmBtu/MWh)": 10, "Fuel": "Coal", "Capacity factor": 0.5}
    plants = macq.read_plants(pd.concat([pd.DataFrame(others, index=range(20)), fleet()], axis=1))
    assert [variable.header for variable in plants.variables] == [
        "capacity_mw",
        *(TIDY[r] for r in ("fuel", "output", "emissions")),
    ]
    assert not plants.notes


@pytest.mark.parametrize(
    ("written", "currency"), [("€", "€"), ("EUR", "€"), ("zł", "zł"), ("CNY", "CNY"), ("C$", "C$")]
)
def test_any_currency(written, currency):
    prices = {
        TIDY["electricity price"]: f"Electricity price ({written}/MWh)",
        TIDY["fuel price"]: f"Fuel price ({written}/GJ)",
    }
    assert (
        macq.estimate(macq.read_plants(fleet().rename(columns=prices)), estimator="full").unit
        == f"{currency}/short ton"
    )


def test_another_industry_keeps_its_own_units():
    headers = ["Province", "Zone", "Labour (workers)", "Energy (barrels)", "GDP (billion yuan)", "CO2 (Mt)", "x", "y"]
    plants = macq.read_plants(
        fleet().set_axis(headers, axis=1),
        columns={"output": "GDP", "fuel": "Energy", "input": "Labour"},
        units={"electricity_price": "yuan", "fuel_price": "yuan"},
        electricity_price=1e9,
        fuel_price=500,
    )
    assert [(v.name, v.unit) for v in plants.variables] == [
        ("Labour", "workers"),
        ("Energy", "barrels"),
        ("GDP", "billion yuan"),
        ("CO2", "tonne"),
    ]
    assert (plants.names[0], plants.outputs[0].price[0], plants.currency) == ("Plant 1", 1e9, "yuan")
    assert macq.estimate(plants, estimator="full").plants["mac"].notna().all()


def test_a_given_unit_overrules_the_header_and_applies_to_a_typed_price():
    plants = macq.read_plants(fleet(), units={"output": "GWh", "electricity_price": "cents/kWh"}, electricity_price=11)
    assert (plants.outputs[0].values[0], plants.outputs[0].price[0]) == pytest.approx(
        (1000 * fleet()["generation_mwh"][0], 110)
    )


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (lambda t: t.assign(electricity_price_usd_per_mwh=0.0108), "price", "electricity price is implausible"),
        (lambda t: t.assign(fuel_price_usd_per_mmbtu=4667), "price", "fuel price is implausible"),
        (lambda t: t.assign(generation_mwh=t["generation_mwh"] / 100), "heat_rate", "Check the units"),
        (lambda t: t.assign(co2_short_tons=t["co2_short_tons"] / 1000), "emission_factor", "Check the units"),
        (lambda t: pd.concat([t, t[4:5].assign(plant="Twin")]), "duplicates", '"Twin"'),
        (lambda t: pd.concat([t, t[4:5]]), "shared_id", '"Plant 5"'),
        (lambda t: t.replace({"Plant 6": "Plant 5"}), "shared_id", "different plants of one name"),
        (lambda t: t.assign(capacity_mw=t["capacity_mw"].mask(t.index == 2, 1e6)), "outlier", '"Plant 3"'),
        (lambda t: t.assign(co2_short_tons=t["fuel_mmbtu"] / 10), "collinear", "Fuel and CO2"),
    ],
)
def test_the_data_check(change, kind, words):
    assert concerns(macq.read_plants(fleet())) == []
    (found,) = concerns(macq.read_plants(change(fleet())))
    assert found.kind == kind
    assert words in found.text
