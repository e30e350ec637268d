"""Charts that are clicked, and the classroom's editor."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import macq
from macq.data.samples import load_sample
from tests.browser.driver import frozen

pytestmark = pytest.mark.slow

MODEL = "sample=panel&estimator=full"


def test_a_click_on_a_plant_opens_its_profile(visit):
    for path, points in [
        (f"?{MODEL}&view=box&show=region%3DNorthmarch", ".boxlayer .point"),
        (f"Policy?{MODEL}&view=curve", ".barlayer .point:nth-child(9)"),
        (f"Plants?{MODEL}", ".scatterlayer .point:nth-child(40)"),
    ]:
        visit.open(path)
        title = re.match(r"(?:MAC)?(.*?, 20\d\d)", visit.click_point(visit.main.locator(points)))[1]
        visit.shows(f"{title} among").settle()
        expect(visit.page).to_have_title("Plants · macq")
        assert title in dict(parse_qsl(urlsplit(visit.page.url).query)).values()
        visit.page.go_back()
        expect(visit.page).to_have_url(visit.address + path)


def test_the_slider_needs_no_server_and_a_click_adopts_its_direction(visit, server, tmp_path):
    plants = load_sample("coal")
    median = f"${macq.estimate(plants, estimator='full', direction=(0, 0.95, 0.05)).summary['mac_median']:.2f}"
    (file := tmp_path / "explorer.html").write_bytes(
        visit.open("What_if?estimator=full").download("This explorer").read_bytes()
    )
    dot = visit.settle().page.locator(".subplot.x3y3 .point").first

    def drag():
        before = dot.get_attribute("transform")
        expect(visit.drag_to(1)).to_have_text(f"95% on emissions: median {median}")
        expect(dot).not_to_have_attribute("transform", before)

    with frozen(server):
        drag()
    visit.click_point(visit.main.locator(".subplot.xy .point").last)
    visit.shows("direction (0, 0.95, 0.05)").shows(f"Yours: median {median}")
    visit.page.goto(file.as_uri())
    drag()


def test_the_classrooms_edits_leave_the_chart_in_view_and_outlast_a_page_switch(visit):
    visit.open("Classroom").page.get_by_text("Edit the plants").click()
    editor = visit.settle().main.get_by_test_id("stDataFrame").bounding_box()
    chart = visit.main.get_by_test_id("stPlotlyChart").bounding_box()
    assert chart["x"] + chart["width"] <= editor["x"]
    visit.page.mouse.click(editor["x"] + 0.62 * editor["width"], editor["y"] + 48)
    expect(visit.main.locator('td[aria-selected="true"]')).to_have_count(1)
    visit.page.keyboard.press("Enter")
    (cell := visit.page.locator(".gdg-input")).fill("2000000")
    cell.press("Enter")
    visit.shows("your changes moved the full frontier").settle()
    expect(visit.page).to_have_url(re.compile("figures=Acorn.MWh%3D2000000"))
    visit.go_to("Simulation").go_to("Classroom").shows("your changes moved the full frontier")
