"""The Policy page in cash."""

import pytest

import macq
from macq.data.samples import load_sample
from macq.export.study import study_text
from macq.studies.policy import Policy
from tests.helpers import mixed_fleet

pytestmark = pytest.mark.slow

MIXED = {"sample": "coal-and-gas", "estimator": "full"}


def test_it_leads_with_the_librarys_three_paragraphs(visit):
    page = visit("Policy", **MIXED).set("Carbon price", 45)
    found = macq.carbon(
        macq.estimate(load_sample("coal-and-gas"), estimator="full", frontier_by="fuel_type"), 45, region="region"
    )
    assert all(line in page.text for line in found.memo)
    assert (page.errors, len(page.app.warning)) == ([], 0)
    table = page.download("Each plant in cash")
    for column in ("break_even", "mac", "generation_change"):
        assert table[column].tolist() == pytest.approx(found.plants[column].tolist())
    assert table["assumptions"][0].startswith(found.memo[0])
    page.set("Overall cut", 8).click("Use this price")
    assert (
        macq.carbon(found.result, page.state.policy.carbon_price, region="region").prices["share_of_emissions"][0]
        >= 0.08
    )
    page.set("Overall cut", 60).shows("No carbon price meets a cut of 60%")
    assert page.click("No cap").state.policy.cut is None


def test_the_coal_sample_offers_a_source_in_one_click(visit):
    page = visit("Policy", estimator="full").shows("the carbon bill is $9.72 billion").shows("gains most")
    assert len(page.app.warning) == 0
    page.click("Add spare gas").shows("on placeholder figures for Spare gas")
    found = macq.carbon(load_sample("coal"), sources=page.state.policy.sources)
    assert found.memo[0] in page.text
    assert min(found.prices["abatement"][0], found.pays_already) > 0
    assert len(page.app.warning) == 0
    page.set("Cost ($/MWh)", 60).set("Source 1", "**Imports**").click("Add wind and solar")
    first, second = page.state.policy.sources
    assert first == "**Imports**=60,0.41,0.25?"
    assert "Two sources are called" in page.set("Source 2", "**imports**").errors[0]
    page.set("Costs per", "tonne").shows("emits 0.3719 tonnes a MWh").click("Remove source 1")
    assert page.state.policy.sources == (second,)


def test_assumptions_go_into_the_address_and_the_study(visit, tmp_path):
    page = visit("Policy", **MIXED).set("Carbon price", 45).set("Regions", "").set("Wholesale price", 55)
    page.set("Further cost", 3).set("Most a dirtier", 30).set("Most a cleaner", 60).click("Add spare gas")
    page.set("Most of a region", 20).set("Most a cleaner plant can add", 150).click("Take source 1's figures")
    assert "on placeholder figures" not in page.text
    chosen = {"wholesale_price": 55, "further_cost": 3, "max_fall": 0.3, "max_load": 0.6, "max_rise": 1.5}
    assert page.state.policy == Policy(carbon_price=45, region="", sources="Spare gas=50,0.41,0.2", **chosen)
    assert visit("Policy", **page.app.query_params).text == page.text
    (tmp_path / "study.json").write_text(study_text(page.state.study))
    assert visit("Data").upload(tmp_path / "study.json").state.policy == page.state.policy


def test_an_older_studys_limits_are_kept_and_todays_are_offered(visit):
    page = visit("Policy", **MIXED, carbon_price="70", max_rise="", region="").shows("A peaking plant may run all year")
    page.click("Let no plant more than double").click("Keep generation")
    assert (macq.carbon(load_sample("coal-and-gas"), 70).memo[0] in page.text, len(page.app.warning)) == (True, 0)


def test_columns_of_an_upload(visit, tmp_path):
    mixed_fleet().assign(hub=61.5, upkeep=[None, *[2] * 43]).to_csv(tmp_path / "plants.csv", index=False)
    page = (
        visit("Data", estimator="full").upload(tmp_path / "plants.csv").go_to("Policy").shows("looks like a retail one")
    )
    page.set("Column of the wholesale", "hub").shows('$61.50 a MWh, from "hub"')
    assert "empty or negative" in page.set("Column of the further", "upkeep").errors[0]
    assert "empty or negative" in page.go_to("Report").errors[0]
    page.go_to("Data").set("Or pick a sample", "teaching").shows('no column "hub" for "Wholesale price"')
    assert page.state.policy == Policy()


def test_the_national_fleet_needs_no_frontier(visit, shared, monkeypatch):
    monkeypatch.setenv("MACQ_DATA_DIR", str(shared / "data"))
    monkeypatch.setattr("macq.dashboard.jobs.estimate_to_show", lambda *_: pytest.fail("it waited for a frontier"))
    page = visit("Policy", sample="us-fossil-2021-csv", carbon_price="70").shows("CO2 falls by 7.7%")
    assert len(page.download("Each plant in cash")) == 1159
    assert any(label.startswith("Estimate each MAC") for label in page.buttons)


def test_too_few_plants_for_a_frontier_are_enough_for_cash(visit, tmp_path):
    mixed_fleet().head(3).to_csv(tmp_path / "few.csv", index=False)
    page = visit("Data").upload(tmp_path / "few.csv").go_to("Policy").shows("There is no MAC to set beside")
    assert (page.errors, len(page.download("Each plant in cash"))) == ([], 3)


def test_against_history(visit, panel):
    page = visit("Policy", sample="panel", estimator="full").view("history").set("Measures of", "2020")
    found = macq.backtest(panel, 2020, estimator="full", wholesale_price=70)
    table = page.set("Wholesale price", 70).shows("no national carbon price").download("The correlations")
    assert table["rank_correlation"].tolist() == pytest.approx(found.measures["rank_correlation"].tolist())
    page.set("Pollutant", "SO2").shows("The cash model is for CO2").shows("would abate")


@pytest.mark.parametrize("view", ["curve", "trading"])
def test_the_papers_measure_says_what_it_is(visit, view):
    page = visit("Policy", sample="teaching", estimator="full", view=view)
    for words in (
        "thought experiment",
        "This is the paper's measure",
        "assumed able to cut 10%",
        "only repeats the",
        "an owner saves",
    ):
        page.shows(words)


def test_several_prices_each_get_their_answer_until_one_is_typed(visit):
    page = (
        visit("Policy", estimator="full", carbon_price="20,70").shows("$20.00 a short ton").shows("$70.00 a short ton")
    )
    assert page.set("Carbon price", 30).state.policy.carbon_price == (30,)
