"""Extremes, groups and the verdict, on the pages."""

import macq
from macq.data.samples import load_sample
from macq.wording import money
from tests.helpers import fleet, mixed_fleet
from tests.pages.driver import unescaped

WITH_A_RESULT = ("Costs", "Plants", "What if", "Trust", "Policy", "Report")


def uploaded(visit, table, tmp_path):
    table.to_csv(path := tmp_path / "plants.csv", index=False)
    return visit("Data", estimator="full").upload(path)


def test_every_page_has_the_librarys_verdict(visit):
    page = visit(sample="panel", estimator="full", pollutant="SO2")
    verdict = macq.estimate(load_sample("panel"), estimator="full", pollutant="SO2").verdict
    for name in WITH_A_RESULT:
        page.go_to(name)
        assert any(verdict.judgement in unescaped(each.label) for each in (*page.app.expander, *page.app.status)), name
        assert all(finding.fact in page.text for finding in verdict.findings), name


def test_the_extremes_are_pinned_and_the_raw_view_is_one_click_away(visit, coal_result):
    lowest, highest, passed_over = coal_result.extremes.values()
    page = visit().shows(f"the cheapest is {lowest['plant']}").shows(f"The dearest is {highest['plant']}")
    (mean,) = (each for each in page.app.metric if each.label == "Mean")
    assert unescaped(mean.delta) == f"{money(coal_result.summary['mac_mean_pinned'], '$')} where the data settle it"
    page.go_to("Plants").shows(f"Highest MAC: **{highest['plant']}**").shows(passed_over[-1]["reason"])
    page.set("Include plants whose MAC", True).shows(f"Highest MAC: **{passed_over[-1]['plant']}**").shows(
        "Not pinned."
    )


def test_one_click_gives_each_fuel_its_frontiers(visit, tmp_path):
    page = uploaded(visit, mixed_fleet(), tmp_path).shows("The fleet mixes fuels").go_to("Policy")
    page.shows("The fleet mixes fuels").click('Give each "burns"').go_to("Costs")
    apart = macq.estimate(macq.read_plants(mixed_fleet()), estimator="full", frontier_by="burns", show="state=OH")
    assert page.control("Separate frontiers by").value == "burns"
    assert "mixes fuels" not in page.text
    assert page.set("Show only", ["state=OH"]).figure("Median") == money(apart.summary["mac_median"], "$")
    page.shows("Over all 44 plants").go_to("Data").shows('Each value of "burns" has its own frontiers')
    page.set("Or pick a sample", "teaching").go_to("Costs").shows('"Separate frontiers by" is off again')
    assert (page.errors, page.controls["Show only"].value) == ([], [])


def test_the_address_keeps_groups_and_subsets(visit):
    page = visit(estimator="full").set("Separate frontiers by", "fuel_type")
    page.set("Show only", ["region=Midmarch", "region=Eastmarch", "fuel_type=coal"])
    again = visit(**page.app.query_params).shows("region = Midmarch or Eastmarch and fuel_type = coal are shown")
    assert again.figure("Median") == page.figure("Median") != visit(estimator="full").figure("Median")


def test_every_view_works_where_the_plants_shown_have_no_frontiers(visit):
    page = visit(sample="panel", estimator="full", quantiles="0.5", frontier_by="region", show="region=Eastmarch")
    for name in WITH_A_RESULT:
        assert page.go_to(name).shows("No frontier could be fitted").errors == []
    assert page.go_to("What if").set("Map every direction", True).errors == []


def test_an_unknown_pollutant_is_asked_for(visit, tmp_path):
    page = uploaded(visit, fleet().rename(columns={"co2_short_tons": "Emissions (short tons)"}), tmp_path)
    page.shows("can't tell which pollutant").shows('The control is "Pollutant in Emissions (short tons)"')
    assert "can't tell" not in page.set("Pollutant in", "CO2").text
    assert page.go_to("Costs").figure("Median, a short ton of CO2")


def test_a_retail_price_is_named_beside_output_costs(visit):
    page = visit(sample="teaching", estimator="full", quantiles="0.5")
    for name, view in (("Costs", None), ("Plants", None), ("What if", "technologies"), ("What if", "prices")):
        page.go_to(name).view(view) if view else page.go_to(name)
        assert any("looks like a retail one" in each.value for each in page.app.caption), (name, view)


def test_the_button_under_a_warning_is_the_one_that_mends_it(visit):
    page = visit(sample="regions", technology="wd", estimator="full").shows("negative cost")
    page.click("Rule out negative emission slopes")
    assert "negative cost" not in page.text
    assert "Rule out negative emission slopes" not in page.buttons


def test_one_fuel_price_for_all_is_said_beside_the_ranking(visit, tmp_path):
    page = uploaded(visit, fleet().assign(fuel_price_usd_per_mmbtu=2.0), tmp_path).go_to("Costs")
    page.shows("this order says little").go_to("Plants").shows("this order says little").view("ranked")
    listed = page.download("The list, with every column")
    assert (len(listed), listed["mac"].is_monotonic_increasing) == (20, True)
    assert listed.set_index("plant")["state"].to_dict() == fleet().set_index("plant")["state"].to_dict()
    assert f"{listed['plant'][0]} & {listed['mac'][0]:.2f} &" in page.downloads["For LaTeX"]()
    assert "says little" not in uploaded(visit, fleet(), tmp_path).go_to("Costs").text
