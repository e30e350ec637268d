import re

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

import macq
from tests.browser.driver import PAGES, Visit
from tests.helpers import HOSTILE_NAMES, fleet, wait_until

pytestmark = pytest.mark.slow


def median_of(plants, **settings):
    return f"${macq.estimate(plants, **settings).summary['mac_median']:,.2f}"


def test_from_upload_to_download(visit, shared, bituminous):
    visit.open("Data").upload(shared / "data" / "us_bituminous_2022.csv").shows(
        "In use: us_bituminous_2022.csv: 71 plants"
    )
    visit.go_to("Costs")
    seen = []
    for change, settings in [
        (lambda: None, {}),
        (lambda: visit.choose("Technology", "Joint disposability"), {"technology": "jd"}),
        (lambda: visit.choose("Direction", "Emissions only"), {"direction": "emissions"}),
        (lambda: visit.choose("Quantile grid", "Coarse"), {"quantiles": "coarse"}),
    ]:
        change()
        seen.append((seen[-1] if seen else {}) | settings)
        expect(visit.figure("Median")).to_have_text(median_of(bituminous, **seen[-1]))
    assert len({median_of(bituminous, **settings) for settings in seen}) == 4
    visit.go_to("Plants").shows("us_bituminous_2022.csv: 71 plants. Joint disposability, 3 expectile frontiers")
    expect(visit.page).to_have_url(re.compile("technology=jd.*quantiles=0.2.*direction=emissions"))
    table = pd.read_csv(visit.go_to("Costs").download("Download CSV"))
    expect(visit.page.locator('button[aria-label="Download as CSV"]').first).to_have_css("display", "none")
    assert table["mac"].tolist() == pytest.approx(
        macq.estimate(bituminous, **seen[-1]).plants["mac"].tolist(), nan_ok=True
    )
    assert visit.errors.count() == 0


# Words outside the charts and tables, and where the lowest chart's top and bottom are.
FIRST_SCREEN = """() => {
    const main = document.querySelector('[data-testid="stMain"]'), words = [];
    const texts = document.createTreeWalker(main, NodeFilter.SHOW_TEXT), range = document.createRange();
    while (texts.nextNode()) {
        const holder = texts.currentNode.parentElement;
        if (holder.closest('.js-plotly-plot, .stDataFrame, .st-key-menu, [translate="no"]')) continue;
        range.selectNode(texts.currentNode);
        if (holder.checkVisibility() && range.getBoundingClientRect().top < innerHeight)
            words.push(...(texts.currentNode.data.match(/(?<!\\S)\\(?[A-Za-z]\\S*/g) ?? []));
    }
    const charts = [...main.querySelectorAll(".js-plotly-plot")].map(chart => chart.getBoundingClientRect());
    return [words.length, charts.filter(chart => chart.bottom <= innerHeight).length];
}"""


def test_every_page_opens_cold_and_answers_on_its_first_screen_in_few_words(visit):
    visit.page.set_viewport_size({"width": 1280, "height": 720})
    seen = {}
    for path in reversed(PAGES):
        seen[path] = visit.open(f"{path}?estimator=full").page.evaluate(FIRST_SCREEN)
        assert visit.errors.count() == 0
    assert all(10 < words <= 110 for words, _ in seen.values()), str(seen)
    assert [seen[path][1] for path in ("", "Plants", "What_if", "Trust", "Classroom")] == [1, 2, 1, 1, 1]


def test_controls_keep_their_values_through_page_switches(visit):
    visit.open("?sample=teaching&technology=fd&direction=0.5,1,0.25&smoothing=0.001&floor_output_slope=true")
    visit.go_to("Classroom").click("2. ").go_to("Trust").click("Stability")
    assert visit.errors.count() == 0
    visit.shows("Free disposability, 7 expectile frontiers, direction (0.5, 1, 0.25), smoothing λ = 0.001")
    expect(visit.field("Fuel, emissions")).to_have_value(re.compile("0.25$"))
    expect(visit.page).to_have_url(re.compile("floor_output_slope=true"))


def test_an_upload_is_one_browsers_and_outlives_a_broken_one_and_a_reload(visit, browser, plant_file):
    visit.open("Data").upload(plant_file)
    (broken := plant_file.with_name("broken.xlsx")).write_bytes(b"PK\x03\x04 cut")
    expect(visit.upload(broken).errors).to_contain_text("broken.xlsx can't be opened")
    visit.go_to("Costs").page.reload()
    visit.shows("plants.csv: 20 plants")
    other = Visit(browser, visit.address).open(visit.page.url.removeprefix(visit.address))
    other.shows("upload it again")
    assert "plants.csv" not in other.main.inner_text()
    other.page.context.close()


def test_it_listens_on_loopback_only(server):
    listening = [each.laddr.ip for each in psutil.Process(server[1].pid).net_connections() if each.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


def test_names_stay_text_in_pages_charts_and_the_report(visit, tmp_path):
    fleet(10).assign(plant=HOSTILE_NAMES).to_csv(tmp_path / "hostile.csv", index=False)
    visit.open("Data").upload(tmp_path / "hostile.csv").go_to("Plants")
    for name in HOSTILE_NAMES[2:6]:
        visit.choose("earest", name)
        expect(visit.main.locator(".gtitle").last).to_contain_text(name[:20])
        assert visit.main.locator("a, img, .katex").count() == 0
    report = tmp_path / "report.html"
    report.write_bytes(visit.go_to("Report").download("Download the report").read_bytes())
    assert visit.page.evaluate("window.hacked") is None
    visit.page.goto(report.as_uri())
    expect(visit.page.locator(".js-plotly-plot")).to_have_count(3)
    assert set(HOSTILE_NAMES) <= set(visit.page.locator("td:first-child").all_inner_texts())
    assert visit.page.evaluate("window.hacked") is None
    assert visit.page.locator("a, img").count() == 0
    for kind, start in (("PNG", b"\x89PNG"), ("SVG", b"<svg")):
        with visit.page.expect_download() as started:
            visit.page.get_by_role("button", name=kind).first.click()
        assert started.value.path().read_bytes().startswith(start)


def test_cancel_really_stops_a_long_fit(visit, server, tmp_path):
    def busy_workers():
        workers = psutil.Process(server[1].pid).children()
        return [worker for worker in workers if _load(worker) > 20]

    fleet(1500).to_csv(tmp_path / "large.csv", index=False)
    visit.open("Data").upload(tmp_path / "large.csv").head_for("Costs")
    visit.shows("This fit is large")
    expect(visit.page.get_by_role("button", name="Stop", exact=True)).to_be_hidden()
    wait_until(busy_workers)
    visit.page.get_by_role("button", name="Cancel").click()
    visit.shows("Cancelled")
    wait_until(lambda: not busy_workers(), 20)


def _load(process):
    try:
        return process.cpu_percent(0.3)
    except psutil.NoSuchProcess:
        return 0
