"""The Data page."""

import macq
from tests.helpers import fleet


def test_from_eias_workbook_to_a_distribution(visit, shared):
    agency = shared / "data" / "agency"
    page = visit("Data").upload(agency / "eia_emissions_by_plant_2022.xlsx")
    assert "no column for the electricity price or the fuel price" in page.errors[0]
    page.set("Keep rows where", "Fuel Code").set("Values", ["BIT"]).click("Add filter")
    page.set("Sum rows that share this column", "Plant Code")
    page.upload(agency / "eia_retail_price_by_state.csv", "Join a second table").set("Or type the fuel price", "3")
    plants = page.shows("144 of 144 rows matched").click("Leave out all").app.session_state["visitor"].plants
    page.go_to("Costs").shows(f"eia_emissions_by_plant_2022.xlsx: {len(plants)} plants")
    assert any(row.reason == "left out by you" for row in plants.left_out)
    assert page.figure("Median") == f"${macq.estimate(plants).summary['mac_median']:,.2f}"


def test_a_corrected_unit_changes_the_result_and_is_warned_of(visit):
    page = visit("Data").set("Unit of electricity price", "$/100 MWh").go_to("Costs").shows("price is implausible")
    assert page.figure("Cheapest lever") == "Cut output"


def test_the_control_that_an_error_names_mends_it(visit, tmp_path):
    fleet().rename(columns={"co2_short_tons": "b"}).to_csv(tmp_path / "plants.csv", index=False)
    page = visit("Data").upload(tmp_path / "plants.csv")
    assert page.errors[0].endswith('Say which column it is. The control is "Emissions".')
    assert page.set("Emissions", ["b"]).shows("In use: plants.csv: 20 plants").errors == []


def test_a_broken_upload_leaves_the_data_in_use(visit, plant_file):
    (broken := plant_file.with_name("broken.xlsx")).write_bytes(b"PK\x03\x04 cut")
    page = visit("Data").upload(plant_file).upload(broken)
    assert "broken.xlsx can't be opened" in page.errors[0]
    page.go_to("Costs").shows("plants.csv: 20 plants")
