"""A visitor's corrections outlast every change of files, and the page describes the data in use."""

import pandas as pd
import pytest

import macq
from tests.helpers import assert_same_plants, egrid_layout, eia_layout, fleet

pytestmark = pytest.mark.slow

PRICE = "fuel_price_usd_per_mmbtu"
BARE = fleet().rename(columns={"co2_short_tons": "CO2", PRICE: "Fuel price", "electricity_price_usd_per_mwh": "Price"})
IN_EUROS = {"emissions": "tonnes", "fuel_price": "€/GJ", "electricity_price": "€/MWh"}
PRICES = pd.DataFrame({"State": ["AL", "GA", "OH"], "Fuel price ($/MMBtu)": [7, 8, 9]})


@pytest.fixture
def page(visit):
    return visit("Data", controls="true")


@pytest.fixture
def saved(tmp_path):
    def save(table, name="plants.csv"):
        table.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return save


@pytest.fixture
def coal(page, saved):
    files = [saved(eia_layout(), "emissions2022.csv"), saved(egrid_layout(), "egrid.csv")]
    return page.upload(files).set("Plants that burn", "coal")


def filtered(page, header, *values):
    return page.set("Keep rows where", header).set("Values", list(values)).click("Add filter")


def in_euros(page):
    page.set("Unit of emissions", "tonnes").set("Unit of fuel price", "€/GJ")
    return page.set("Unit of electricity price", "€/MWh")


@pytest.mark.parametrize("name", ["plants.csv", "plants (corrected).csv"])
def test_a_corrected_copy_keeps_units_and_plants_left_out(page, saved, name):
    in_euros(page.upload(saved(BARE))).set("Leave out plants", ["Plant 3"])
    corrected = BARE.assign(capacity_mw=BARE["capacity_mw"] + 1)[:0:-1]
    page.upload(saved(corrected, name)).shows("Your corrections are kept")
    assert_same_plants(page.state.plants, macq.read_plants(corrected, units=IN_EUROS, leave_out="Plant 3"))
    assert (page.state.plants.currency, [each for each in page.buttons if "Unload" in each]) == (
        "€",
        [f"Unload {name}"],
    )


def test_other_plants_start_afresh(page, saved):
    in_euros(page.upload(saved(BARE))).upload(saved(BARE.assign(plant=BARE["plant"] + " East"), "east.csv"))
    assert page.state.plants.currency == "$"


def test_what_no_longer_applies_is_said_and_comes_back(page, saved):
    filtered(in_euros(page.upload(saved(BARE))), "state", "AL", "OH").set("Leave out plants", ["Plant 1"])
    before = page.state.plants
    page.upload(saved(BARE[1:].drop(columns="state").rename(columns={"CO2": "CO2 (kt)"})))
    page.shows("""doesn't fit these data: your choice of "state", leaving out Plant 1 and your choice of "CO2".""")
    assert (len(page.state.plants), page.state.plants.currency, page.errors) == (19, "€", [])
    assert_same_plants(page.upload(saved(BARE)).state.plants, before)
    assert "Not applied" not in page.upload(saved(BARE[1:])).click("Forget").text
    assert "Plant 1" in page.upload(saved(BARE)).state.plants.names


def test_a_typed_price_keeps_the_chosen_unit_unless_it_has_its_own(page, saved):
    in_euros(page.upload(saved(BARE))).set("Or type the fuel price", "3").set("Or type the electricity price", "60")
    assert (page.control("Unit of fuel price").value, page.state.plants.currency) == ("€/GJ", "€")
    assert page.state.plants.fuels[0].price == pytest.approx(3 * 1.055056)
    assert page.set("Or type the electricity price", "9.5 c/kWh").state.plants.outputs[0].price == pytest.approx(95)


def test_the_fuel_in_the_box_is_the_fuel_that_is_costed(page, saved, tmp_path):
    with pd.ExcelWriter(book := tmp_path / "emissions2022.xlsx") as writer:
        for name in ("CO2", "SO2"):
            eia_layout().rename(columns=lambda h, name=name: h.replace("CO2", name)).to_excel(
                writer, sheet_name=name, index=False
            )
    page.upload([book, saved(egrid_layout(), "egrid.csv")]).set("Plants that burn", "gas").set("Sheet", "SO2")
    page.set("Plants that burn", "coal").set("Sheet", "CO2")
    assert (page.control("Plants that burn").value, set(page.state.plants.labels["Aggregated Fuel Group"])) == (
        "coal",
        {"COAL"},
    )
    assert page.click("Aggregated Fuel Group").control("Plants that burn").value == ""
    assert set(page.set("Plants that burn", "coal").state.plants.labels["Aggregated Fuel Group"]) == {"COAL"}


def test_a_typed_price_waits_for_its_own_fuel(coal):
    coal.set("Or type the fuel price", "3").set("Plants that burn", "gas").shows("typed for another fuel")
    assert set(coal.state.plants.fuels[0].price) == {7.21}
    assert set(coal.set("Plants that burn", "coal").state.plants.fuels[0].price) == {3}


def test_what_was_removed_stays_removed(coal, saved):
    coal.click("Sector Group").click("egrid.csv").upload(saved(PRICES, "prices.csv"))
    plants = coal.shows("eGRID's plant table, and is not used").shows("prices.csv is joined to it").state.plants
    assert (len(plants), plants.inputs, set(plants.fuels[0].price)) == (20, (), {7, 8, 9})
    assert not any("eGRID's plant table, and is joined" in note for note in plants.notes)
    assert len(coal.set("Sum rows that share", "").click("Unload prices.csv").state.plants) == 40


def test_a_plant_stays_out_when_a_stacked_file_goes(page, saved):
    page.upload([saved(fleet(seed=year), f"plants_{year}.csv") for year in (2021, 2022)])
    page.set("Leave out plants", ["Plant 2, 2021", "Plant 3, 2022"]).click("Unload plants_2021.csv")
    assert_same_plants(page.state.plants, macq.read_plants(fleet(seed=2022), leave_out="Plant 3"))
    page.shows("these data: leaving out Plant 2, 2021")


def test_one_of_two_copies_is_left_out(page, saved):
    page.upload(saved(pd.concat([fleet(), fleet()[4:5]]))).click("Leave out Plant 5")
    assert_same_plants(page.state.plants, macq.read_plants(fleet()))


def test_a_value_is_added_to_a_filter(coal):
    filtered(filtered(coal, "State", "AL"), "State", "GA")
    assert (coal.errors, set(coal.state.plants.labels["State"])) == ([], {"AL", "GA"})
    assert "Sector Group = ELECTRIC POWER or INDUSTRIAL" in filtered(coal, "Sector Group", "INDUSTRIAL").buttons


@pytest.mark.parametrize("step", [1, -1], ids=["after", "before"])
def test_prices_in_the_main_uploader_are_joined(page, saved, step):
    for path in [saved(fleet().drop(columns=PRICE)), saved(PRICES, "prices.csv")][::step]:
        page.upload(path)
    assert set(page.shows("In use: plants.csv").state.plants.fuels[0].price) == {7, 8, 9}
    page.upload(saved(PRICES.replace(7, 6), "prices v2.csv"))
    assert set(page.state.plants.fuels[0].price) == {6, 8, 9}
