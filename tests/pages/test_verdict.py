"""Extremes, groups and the verdict, on the pages."""

import pytest

import macq
from macq.data.samples import load_sample
from macq.wording import money
from tests.helpers import fleet, mixed_fleet
from tests.pages.driver import unescaped

pytestmark = pytest.mark.slow

WITH_A_RESULT = ("Costs", "Plants", "What if", "Trust", "Policy", "Report")


def uploaded(visit, table, tmp_path):
    table.to_csv(path := tmp_path / "plants.csv", index=False)
    return visit("Data", estimator="full").upload(path)


def verdict_label(page):
    labels = (unescaped(each.label) for each in (*page.app.expander, *page.app.status))
    return next((label for label in labels if "these costs" in label.lower()), "")


def test_every_page_has_the_librarys_verdict(visit):
    page = visit(sample="panel", estimator="full", pollutant="SO2")
    verdict = macq.estimate(load_sample("panel"), estimator="full", pollutant="SO2").verdict
    for name in WITH_A_RESULT:
        page.go_to(name)
        assert verdict.judgement in verdict_label(page) and verdict.findings[0].fact in verdict_label(page), name
        assert all(finding.fact in page.text for finding in verdict.findings[1:]), name


def test_the_extremes_are_pinned_and_the_raw_view_is_one_click_away(visit, coal_result):
    lowest, highest, passed_over = coal_result.extremes.values()
    page = visit()
    assert {lowest["plant"], highest["plant"]} <= set(page.buttons)
    assert page.figure("Mean of pinned plants") == money(coal_result.summary["mac_mean_pinned"], "$")
    page.click(highest["plant"]).shows(passed_over[-1]["reason"])
    assert [page.control(f"**{end}").value for end in ("Cheapest", "Dearest")] == [lowest["plant"], highest["plant"]]
    assert (
        page.set("Include those that", True).shows("not pinned").control("**Dearest").value == passed_over[-1]["plant"]
    )


def test_either_profile_is_swapped_by_search_and_its_frontier_waits_to_be_asked_for(visit):
    page, other = visit("Plants", estimator="full"), macq.estimate(load_sample("coal"), estimator="full").plants.iloc[7]
    assert len(page.set("**Dearest", other["plant"]).shows(money(other["mac"], "$")).charts) == 2
    assert (
        page.open("frontier.dear").charts[2]["layout"]["title"]["text"].startswith(f"The frontiers at {other['plant']}")
    )
    assert other["plant"] in [trace.get("name") for trace in page.go_to("What if").charts[0]["data"]]
    assert "dear" not in page.go_to("Plants").click("Dearest").app.query_params


def test_each_fuel_has_its_median_and_one_click_undoes_pooling(visit, tmp_path):
    page = uploaded(visit, mixed_fleet(), tmp_path).go_to("Costs")
    apart = macq.estimate(macq.read_plants(mixed_fleet()), estimator="full").plants
    gas = money(apart["mac"][apart["group"] == "gas"].median(), "$")
    assert page.figure("Gas median") == gas
    assert "24 coal and 20 gas plants share frontiers" in verdict_label(page.set("Pool coal and gas", True))
    assert page.click("Give each fuel its own frontiers").figure("Gas median") == gas
    page.set("Separate frontiers by", "burns").set("Show only", ["state=OH"]).shows("Over all 44 plants").go_to("Data")
    page.set("Or pick a sample", "teaching").go_to("Costs").shows('"Separate frontiers by" is back at its default')
    assert (page.errors, page.controls["Show only"].value) == ([], [])


def test_the_address_keeps_groups_and_subsets(visit):
    page = visit(estimator="full").set("Separate frontiers by", "fuel_type")
    page.set("Show only", ["region=Midmarch", "region=Eastmarch", "fuel_type=coal"])
    again = visit(**page.app.query_params).shows("region = Midmarch or Eastmarch and fuel_type = coal are shown")
    assert again.figure("Median") == page.figure("Median") != visit(estimator="full").figure("Median")


def test_every_view_works_where_the_plants_shown_have_no_frontiers(visit):
    groups = {"frontier_by": "region", "show": "region=Eastmarch", "skip_small_groups": "true"}
    page = visit(sample="panel", estimator="full", quantiles="0.5", **groups)
    for name in WITH_A_RESULT:
        assert page.go_to(name).errors == []
        assert "No frontier could be fitted" in verdict_label(page)
    assert "Wider frontiers give the rates" in verdict_label(page.go_to("Costs").click("Price the small groups too"))


def test_an_unknown_pollutant_is_asked_for(visit, tmp_path):
    page = uploaded(visit, fleet().rename(columns={"co2_short_tons": "Emissions (short tons)"}), tmp_path)
    page.shows("can't tell which pollutant").shows('The control is "Pollutant in Emissions (short tons)"')
    assert "can't tell" not in page.set("Pollutant in", "CO2").text
    assert page.go_to("Costs").figure("Median, a short ton of CO2")


def test_a_retail_price_is_named_beside_output_costs(visit, tmp_path):
    fleet(10).assign(electricity_price_usd_per_mwh=110).to_csv(path := tmp_path / "plants.csv", index=False)
    page = visit("Data", estimator="full", quantiles="0.5").upload(path)
    for name, view in (("Costs", None), ("What if", "technologies"), ("What if", "prices")):
        page.go_to(name).view(view) if view else page.go_to(name)
        assert any("looks like a retail one" in each.value for each in page.app.caption), (name, view)


def test_the_button_under_a_warning_is_the_one_that_mends_it(visit):
    page = visit(technology="jd", estimator="full")
    assert "negative cost" in verdict_label(page)
    page.click("Rule out negative emission slopes")
    assert "negative cost" not in page.text
    assert "Rule out negative emission slopes" not in page.buttons
    page = visit(sample="regions", estimator="full", direction="median", nonnegative_emissions="false")
    page.click("Use the default for a table with no fuel")
    assert page.figure("Median") == visit(sample="regions", estimator="full").figure("Median")


def test_a_comparison_is_headed_by_all_its_models_verdicts(visit):
    page = visit("What if", quantiles="0.5", view="technologies")
    verdicts = page.app.dataframe[0].value["Verdict"]
    assert verdicts.str.contains("caution").tolist() == [False] * 2 + [True] * 6
    assert verdict_label(page.shows("Treat 6 of the 8 with caution")) == ""


def test_one_fuel_price_for_all_is_said_beside_the_ranking(visit, tmp_path):
    page = uploaded(visit, fleet().assign(fuel_price_usd_per_mmbtu=2.0), tmp_path).go_to("Costs")
    page.shows("this order says little").go_to("Plants").shows("this order says little").view("ranked")
    listed = page.download("The list, with every column")
    assert (len(listed), listed["mac"].is_monotonic_increasing) == (20, True)
    assert listed.set_index("plant")["state"].to_dict() == fleet().set_index("plant")["state"].to_dict()
    assert f"{listed['plant'][0]} & {listed['mac'][0]:.2f} &" in page.downloads["For LaTeX"]()
    assert "says little" not in uploaded(visit, fleet(), tmp_path).go_to("Costs").text
