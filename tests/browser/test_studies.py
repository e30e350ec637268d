import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import macq
from tests.helpers import ROOT


def test_from_eias_workbook_to_a_distribution(visit, shared):
    agency = shared / "data" / "agency"
    visit.open("Data").upload(agency / "eia_emissions_by_plant_2022.xlsx")
    expect(visit.errors).to_contain_text("no column for the electricity price or the fuel price")
    visit.choose("Keep rows where", "Fuel Code").choose("Values", "BIT").click("Add filter")
    visit.choose("Sum rows that share this column", "Plant Code")
    visit.upload(agency / "eia_retail_price_by_state.csv", "Join a second table").type("Or type the fuel price", "3")
    visit.shows("144 of 144 rows matched")
    visit.click("Leave out all")
    clean = macq.read_plants(visit.download("Cleaned table"))
    visit.go_to("Costs").shows(f"eia_emissions_by_plant_2022.xlsx: {len(clean)} plants")
    expect(visit.figure("Median")).to_have_text(f"${macq.estimate(clean).summary['mac_median']:,.2f}")
    expect(visit.main.locator(".barlayer .point").first).to_be_visible()


def test_a_corrected_unit_changes_the_result_and_is_warned_of(visit):
    visit.open("Data").choose("Unit of electricity price", "$/100 MWh").go_to("Costs").shows("price is implausible")
    expect(visit.figure("Cheapest lever")).to_have_text("Cut output")


def test_a_slider_changes_the_comparison_with_a_pinned_baseline(visit):
    visit.open("What_if").click("Pin as baseline")
    expect(visit.figure("Changed strategy")).to_have_text("0 of 71 plants")
    expect(visit.figure("Change in the median")).to_have_text("$0.00")
    visit.slide("Less emissions", "End")
    expect(visit.figure("Change in the median")).not_to_have_text("$0.00")
    expect(visit.figure("Changed strategy")).not_to_have_text("0 of 71 plants")
    visit.type("Name", "Greener").click("Keep scenario")
    assert pd.read_csv(visit.download("Scenarios"))["scenario"].tolist() == ["Baseline", "Greener", "Now"]


@pytest.mark.parametrize(("technology", "direction"), [("bp", "(0, 0.067, 1)"), ("jd", "(0, 0, 1)")])
def test_a_click_on_the_map_picks_its_direction(visit, technology, direction):
    visit.open(f"What_if?view=sweep&sample=teaching&quantiles=0.5&technology={technology}").shows("On these data")
    visit.main.locator(".scatterlayer .point").first.hover(force=True)
    visit.page.wait_for_selector(".hovertext")
    visit.page.mouse.down()
    visit.page.mouse.up()
    visit.shows(f"direction {direction}")


def test_the_other_views_run(visit):
    visit.open("What_if?sample=teaching")
    for view, words in (
        ("Technologies", "Cheap under every model"),
        ("Grids", "Do they rank"),
        ("Prices", "No ratio is shown"),
    ):
        visit.click(view).shows(words)
    visit.go_to("Trust").shows("Pinned to within 1%")
    visit.click("Stability").type("Subsamples", "5").click("Run the subsamples").shows(
        "0 of 5 subsamples could not be fitted"
    )
    visit.click("Influence").click("Leave out each plant").shows("Most influential")
    visit.go_to("Policy").type("Carbon price", "1000").shows("10 plants would abate")
    visit.click("Permit trading").shows("The price under each technology")
    assert visit.errors.count() == 0
    expect(visit.type("Fleet-wide cut", "50").errors).to_contain_text("The most that can be had is 10%")


def test_pollutants_and_years(visit):
    visit.open("Policy?sample=panel&estimator=full&view=years").choose("Pollutant", "SO2").shows("short ton of SO2")
    visit.click("By group").shows("Each group holds all the years")
    visit.go_to("Costs").shows("Median, a short ton of SO2")
    assert visit.errors.count() == 0


def test_a_study_opens_to_the_same_numbers_and_saves_as_it_was(visit):
    stored = ROOT / "tests" / "stored" / "study_v1.json"
    visit.open("Data").upload(stored).go_to("Costs")
    expect(visit.figure("Median")).to_have_text(f"${macq.open_study(stored).summary['mac_median']:,.2f}")
    assert (
        visit.go_to("Report").download("Download the study").read_text().partition('"sha256"')[2]
        == stored.read_text().partition('"sha256"')[2]
    )
    assert len(pd.read_excel(visit.download("Download the workbook"), "Plants", engine="openpyxl")) == 38


@pytest.mark.parametrize(("choice", "start"), [("PNG", b"\x89PNG"), ("SVG", b"<svg")])
def test_a_chart_downloads(visit, choice, start):
    sidebar = visit.open("?estimator=full").page.get_by_test_id("stSidebar")
    sidebar.get_by_text("More", exact=True).click()
    sidebar.get_by_text(choice).click()
    visit.settle().main.locator(".js-plotly-plot").first.hover()
    with visit.page.expect_download() as started:
        visit.main.locator('.modebar-btn[data-title^="Download"]').first.click()
    assert started.value.path().read_bytes().startswith(start)


def test_each_classroom_step_has_an_address_and_fits_a_projector(visit):
    visit.page.set_viewport_size({"width": 1280, "height": 720})
    visit.open("Classroom?step=2").shows("about a share τ")
    visit.page.get_by_text("Add an outlier", exact=True).click()
    visit.shows("your changes moved the full frontier")
    for step, words in enumerate(
        ["wraps the best", "on it", "MWh more", "The slope is", "The MAC is the least", "Median"], start=1
    ):
        visit.click(f"{step}. ").shows(words)
        expect(visit.page).to_have_url(re.compile(f"step={step}"))
        box = visit.main.get_by_text("These plants are simulated").bounding_box()
        assert box["y"] + box["height"] <= 720
        assert visit.errors.count() == 0


def test_a_small_simulation_runs_live(visit):
    visit.open("Simulation").type("Plants", "20").type("Replications", "2").click("Run the study").shows(
        "0 of 24 fits failed"
    )
    expect(visit.main.locator(".js-plotly-plot")).to_have_count(2)
    assert len(pd.read_csv(visit.download("Download the table"))) == 12
