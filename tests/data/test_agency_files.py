"""The agencies' downloads, as they come."""

import pandas as pd
import pytest

import macq
from macq.data.agencies.catalogue import STAND_INS
from macq.data.finding.sheets import open_table
from macq.data.opening.source import load
from tests.helpers import csv_table

pytestmark = pytest.mark.slow

PRICES = ("--electricity-price", 110, "--fuel-price", 2.5)


@pytest.fixture
def agency(shared):
    return shared / "data" / "agency"


@pytest.mark.parametrize(
    ("name", "shape", "first_header"),
    [
        ("campd_facilities_2022_coal.csv", (246, 10), "State"),
        ("campd_units_2023.xlsx", (4089, 26), "State"),
        ("egrid2016_states.csv", (51, 113), "State"),
        ("egrid2022_plants_midwest.csv", (1325, 141), "SEQPLT22"),
        ("eia_emissions_by_plant_2022.xlsx", (5292, 21), "Plant Code"),
        ("eia_gas_price_by_state.xls", (252, 53), "Date"),
        ("eia_retail_price_by_state.csv", (435, 28), "description"),
    ],
)
@pytest.mark.core
def test_each_opens_as_a_person_sees_it(agency, name, shape, first_header):
    table = open_table(load(agency / name))
    assert (table.text.shape, table.headers[0]) == (shape, first_header)


def test_campd_units_to_macs(cli, agency, tmp_path):
    flags = (
        agency / "campd_units_2023.xlsx",
        "--where",
        "Primary Fuel Type=Coal",
        "--group-by",
        "Facility ID",
        *PRICES,
    )
    direct = cli("estimate", *flags, "--quantiles", "0.5").out
    report = cli("check", *flags, "--out", tmp_path / "clean.csv").out
    assert "Summed 449 rows to 211" in report
    assert cli("estimate", tmp_path / "clean.csv", "--quantiles", "0.5").out == direct
    assert csv_table(direct)["mac"].median() == pytest.approx(2.5 / 0.104, rel=0.1), "a ton is about 9.6 MMBtu of coal"
    units = pd.read_excel(agency / "campd_units_2023.xlsx", engine="openpyxl").query("`Primary Fuel Type` == 'Coal'")
    clean = pd.read_csv(tmp_path / "clean.csv", index_col="plant_id")["emissions: CO2 (short ton)"]
    assert clean.tolist() == pytest.approx(
        units.groupby("Facility ID")["CO2 Mass (short tons)"].sum()[clean.index].tolist()
    )


def test_egrid_plants_to_macs(cli, agency):
    table = csv_table(cli("estimate", agency / "egrid2022_plants_midwest.csv", "--where", "PLPRMFL=SUB", *PRICES).out)
    assert len(table) == 35
    assert table["mac"].median() == pytest.approx(2.5 / 0.105, rel=0.1)


def test_eia_workbook_joined_to_eia_prices(agency):
    plants = macq.read_plants(
        agency / "eia_emissions_by_plant_2022.xlsx",
        where={"Fuel Code": "BIT"},
        group_by="Plant Code",
        join=agency / "eia_retail_price_by_state.csv",
        fuel_price=3,
    )
    prices = pd.read_csv(agency / "eia_retail_price_by_state.csv", index_col="description")["2022"]
    in_ohio = plants.outputs[0].price[plants.labels["State"] == "OH"]
    assert in_ohio.min() == in_ohio.max() == pytest.approx(10 * float(prices["Ohio : all sectors"]))
    assert "99999" not in plants.ids
    assert 9 < plants.fuels[0].values.sum() / plants.outputs[0].values.sum() < 12, "kWh became MWh"


@pytest.mark.parametrize(("fuel", "plants", "ohio_price"), [("coal", 232, 2.36), ("gas", 1556, None)])
def test_eia_files_make_a_national_fleet(cli, agency, tmp_path, fuel, plants, ohio_price):
    files = [*sorted(agency.glob("eia_*"), reverse=True)]
    cli("check", *files, "--fuel", fuel, "--out", tmp_path / "fleet.csv")
    found = macq.read_plants(tmp_path / "fleet.csv")
    rows = pd.read_excel(files[-1], header=1, engine="calamine").query("`Sector Group` == 'ELECTRIC POWER'")
    tons = rows[rows["Aggregated Fuel Group"] == fuel.upper()].groupby("Plant Code")["Tons of CO2 Emissions"].sum()
    assert len(found) == plants
    assert found.emissions[0].values.tolist() == pytest.approx(tons[list(map(int, found.ids))].tolist())
    if fuel == "gas":
        months = pd.read_excel(files[1], "Data 1", header=2, engine="calamine").tail(12)
        ohio_price = months.filter(like="Ohio").iloc[:, 0].fillna(months.iloc[:, 1]).mean() / 1.036
    assert found.fuels[0].price[found.labels["State"] == "OH"] == pytest.approx(ohio_price)


def test_the_stand_in_for_retail_prices_is_eias(agency):
    cents = pd.read_csv(agency / "eia_retail_price_by_state.csv", index_col=0).loc["United States : all sectors"]
    listed = STAND_INS["electricity_price"]["all"]
    assert listed == pytest.approx({year: 10 * float(cents[year]) for year in listed})


def test_rows_with_gaps_are_listed(cli, shared):
    out, err = cli("estimate", shared / "data" / "us_coal_2022_with_gaps.csv", "--estimator", "full")
    assert len(csv_table(out)) == 230
    assert err.count("no value for operating_hours") == 57


def test_the_real_panel_has_a_trend(cli, shared):
    years = csv_table(cli("trend", shared / "data" / "us_coal_panel_2018_2022.csv", "--estimator", "full").out)
    assert years["year"].tolist() == [2018, 2019, 2020, 2021, 2022]
    assert years["plants"].sum() == 1305
