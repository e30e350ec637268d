"""The Report page, and that every way of asking gives the same figures."""

import io
import json

import pandas as pd
import pytest

from tests.export.test_report import words_of
from tests.helpers import COAL_AND_GAS, csv_table

pytestmark = pytest.mark.slow

FIGURES = ["abatement", "abatement_low", "abatement_high", "cost", "bill", "added_per_mwh"]


def test_the_page_the_memo_the_workbook_and_the_command_agree(visit, cli, tmp_path):
    page = visit("Policy", sample="coal-and-gas", estimator="full").set("Carbon price", 45).set("Most a dirtier", 30)
    on_policy, plants = page.click("Add wind and solar").text, page.download("Each plant in cash")
    files = page.go_to("Report").downloads
    flags = ("--carbon-price", 45, "--max-fall", 0.3, "--source", *page.state.policy.sources)
    record = json.loads(cli("carbon", COAL_AND_GAS, *flags, "--format", "json").out)
    (study := tmp_path / "study.json").write_text(files["Download the study"]())
    cli("report", COAL_AND_GAS, "--estimator", "full", *flags, "--out", tmp_path / "book.xlsx")
    books = [
        pd.read_excel(each, None, engine="openpyxl")
        for each in (io.BytesIO(files["Download the workbook"]()), tmp_path / "book.xlsx")
    ]
    memos = [words_of(each)[0] for each in (files["Download the report"](), cli("report", study).out)]
    for text in (on_policy, page.text, *memos, *(" ".join(book["Notes"]["text"]) for book in books)):
        assert [line for line in record["memo"] if line not in text] == []
    headline = record["prices"][0]
    for book in books:
        assert book["Carbon price"][FIGURES].iloc[0].tolist() == pytest.approx([headline[name] for name in FIGURES])
        assert book["Sensitivity"]["abatement"].max() == pytest.approx(headline["abatement_high"])
    for table in (plants, csv_table(cli("carbon", study).out), *(book["Carbon by plant"] for book in books)):
        assert table.query("role == 'source'")["generation_change"].sum() > 0
        summed = table[["abatement", "cost", "bill_after_cut"]].sum().tolist()
        assert summed == pytest.approx([headline[name] for name in ("abatement", "cost", "bill")])


def test_a_cut_beyond_the_papers_market_holds_nothing_up(visit):
    page = visit("Policy", sample="teaching", estimator="full", view="trading").set("Overall cut", 15).go_to("Report")
    assert "permit market" not in page.downloads["Download the report"]()
    assert "no permit market clears" in page.set("Append the paper", True).downloads["Download the report"]()
    assert page.errors == []


def test_a_credit_is_for_its_own_table(visit):
    page = visit("Report", sample="teaching", estimator="full").set("Title", "Ours").set("Source of", "An agency")
    memo = words_of(visit("Report", **page.app.query_params).downloads["Download the report"]())[0]
    assert (memo.split()[0], "An agency." in memo) == ("Ours", True)
    page.go_to("Data").set("Or pick a sample", "coal").shows('no longer credits "An agency"')
    assert (page.state.policy.data_source, page.click("Undo").state.policy.data_source) == (None, "An agency")
