"""The report on paper, the workbook in LibreOffice, and the dashboard on a cluster."""

import shutil
import subprocess

import openpyxl
import pandas as pd
import pdfplumber
import pytest
from playwright.sync_api import expect

import macq
from tests.browser.driver import Visit, dashboard
from tests.helpers import HOSTILE_NAMES, REGIONS, fleet, need

pytestmark = pytest.mark.slow

POINTS_A_MM = 72 / 25.4


def test_the_report_prints_whole(browser, panel, tmp_path):
    result = macq.estimate(panel, estimator="full", ranges=True, frontier_by="region")
    macq.write_report(result, report := tmp_path / "report.html", sources="Wind=45,0,0.1", curve=True)
    page = browser.new_page()
    page.goto(report.as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(7)
    for paper in ("A4", "Letter"):
        page.pdf(path=tmp_path / "report.pdf", format=paper)
        assert_prints_whole(tmp_path / "report.pdf", set(panel.names))
    page.close()


def assert_prints_whole(path, names):
    with pdfplumber.open(path) as printed:
        texts = [" ".join(sheet.extract_text().split()) for sheet in printed.pages]
        sizes = [round(char["size"]) for char in printed.pages[0].chars]
        for sheet in printed.pages:
            assert max(char["x1"] for char in sheet.chars) <= sheet.width - 9 * POINTS_A_MM
    assert max(set(sizes), key=sizes.count) >= 9, "too wide a table shrinks every page"
    assert all(name in " ".join(texts) for name in names)
    assert "PNG" not in " ".join(texts)
    # A chart and its caption are on one page.
    for in_chart, caption in (
        ("CO2 cut (% of emissions)", "The line is the answer"),
        ("Abatement (short tons of CO2)", "The abatement curve."),
        ("from lowest to", "How far the data"),
    ):
        assert [in_chart in text for text in texts] == [caption in text for text in texts]
        assert any(caption in text for text in texts)


def crowded(table):
    """As much as a memo is likely to hold: long names, a long title and credit, three sources and a wholesale price."""
    long_names = table.assign(plant=table["plant"] + " Generating Station")
    policy = {"title": "A long title " * 9, "data_source": "A long credit. " * 20, "wholesale_price": 30}
    return long_names, policy | {"sources": "Spare gas=50?,0.41,0.25?;Wind and solar=45?,0,0.1?;Imports=40,0.3,0.05"}


@pytest.mark.parametrize("case", ["three states", "coal", "regions", "crowded"])
def test_the_first_two_pages_stand_alone(browser, shared, three_states, tmp_path, case):
    source, policy = {
        "three states": (three_states, {}),
        "coal": (shared / "data" / "us_bituminous_2022.csv", {}),
        "regions": (REGIONS, {}),
        "crowded": crowded(three_states),
    }[case]
    result = macq.estimate(macq.read_plants(source), quantiles="coarse")
    macq.write_report(result, report := tmp_path / "report.html", carbon_price=25, **policy)
    page = browser.new_page()
    page.goto(report.as_uri())
    for paper in ("A4", "Letter"):
        page.pdf(path=tmp_path / "report.pdf", format=paper)
        with pdfplumber.open(tmp_path / "report.pdf") as printed:
            first, *others = (" ".join(sheet.extract_text().split()) for sheet in printed.pages[:3])
        assert page.locator(".answer").inner_text().replace(" ", "") in first.replace(" ", "")
        assert any(text.startswith("Appendix") for text in others), paper
    page.close()


def test_libreoffice_reads_the_workbook_as_it_was_written(tmp_path):
    need(shutil.which("soffice"), "LibreOffice is not on the PATH")
    result = macq.estimate(macq.read_plants(fleet(10).assign(plant=HOSTILE_NAMES)), estimator="full", ranges=True)
    macq.write_workbook(result, book := tmp_path / "book.xlsx")
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    arguments = ["soffice", profile, "--headless", "--convert-to", every_sheet, "--outdir", tmp_path, book]
    subprocess.run(arguments, check=True, capture_output=True, timeout=300)
    sheets = {path.stem.removeprefix("book-"): pd.read_csv(path) for path in tmp_path.glob("*.csv")}
    assert {"Plants", "Frontiers", "Multipliers", "Summary", "Settings", "Units", "Notes", "Data"} <= set(sheets)
    assert tuple(sheets["Carbon by plant"]["plant"]) == HOSTILE_NAMES
    notes = openpyxl.load_workbook(book)["Notes"]
    heights = [notes.row_dimensions[cell.row].height for cell in notes["B"] if len(cell.value) > 130]
    assert min(heights) >= 30, "a wrapped note would run over the next"
    assert tuple(sheets["Plants"]["plant"]) == tuple(sheets["Data"]["plant"]) == HOSTILE_NAMES
    for column in ("mac", "mac_high", "mrt"):
        assert sheets["Plants"][column].tolist() == pytest.approx(result.plants[column].tolist(), nan_ok=True)


def test_the_dashboard_runs_on_a_cluster(browser, cluster, coal_result):
    from distributed import Client

    address, _ = cluster
    with dashboard("--scheduler", address) as (served, _), Client(address, set_as_default=False) as client:
        visit = Visit(browser, served).open()
        expect(visit.figure("Median")).to_have_text(f"${coal_result.summary['mac_median']:,.2f}")
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert (sum(done.values()) >= len(coal_result.frontiers), visit.errors.count()) == (True, 0)
        visit.page.context.close()
