"""One state: what is in the address, what acts, and what a stopped job leaves."""

import json
from functools import partial

import pytest

from macq.costs import estimation
from macq.dashboard import jobs
from macq.dashboard.address import address_of, moved_to, opened_at
from macq.dashboard.choices import OF_PAGE
from macq.dashboard.data.upload_store import UploadStore
from macq.errors import LostWorkError, SolveError
from macq.execution.runner import Runner
from tests.helpers import fleet

pytestmark = pytest.mark.slow


def comparison(page):
    return page.download("This table").set_index("model")


def test_a_link_shows_the_same_policy(visit):
    page = visit("Policy", sample="panel", estimator="full").set("Carbon price", 41).set("Year", "2020")
    page.view("curve").set("Most that each", 30).set("Cost of a ton", "margin").view("trading")
    page.set("Overall cut", 7).set("Permits handed out", "output")
    again = visit("Policy", **page.app.query_params)
    assert again.state.policy == page.state.policy
    assert (
        again.figure("Saving")
        == page.figure("Saving")
        != visit("Policy", sample="panel", estimator="full", view="trading").figure("Saving")
    )


def test_a_link_has_the_kept_scenarios(visit):
    page = (
        visit("What if", sample="teaching", estimator="full", view="scenarios").click("Keep it").set("Technology", "jd")
    )
    page.control("Name").set_value("A & B = 100%")
    page.click("Keep it")
    again = visit("What if", **page.app.query_params).state.scenarios
    assert (again, list(again)) == (page.state.scenarios, ["Scenario", "A & B = 100%"])


@pytest.mark.parametrize("page", OF_PAGE)
def test_no_two_choices_have_one_name_in_an_address(page):
    state = opened_at({}, page, UploadStore({}))
    names = [name for kind in (state.settings, state.policy, *OF_PAGE[page]) for name in kind.declarations()]
    assert len({*names, "sample", "ranges", "edits", "work"}) == len(names) + 4
    assert address_of(state, page, UploadStore({})) == {}


def test_back_leaves_data_and_scenarios_alone():
    state = opened_at(
        {"sample": "teaching", "technology": "jd", "scenario.Kept": "estimator=full"}, "Costs", UploadStore({})
    )
    back = moved_to(state, {"view": "box"}, "Costs")
    assert address_of(back, "Costs", UploadStore({})) == {
        "sample": "teaching",
        "scenario.Kept": "estimator=full",
        "view": "box",
    }


def test_a_lost_upload_is_said_until_there_are_other_data(visit, plant_file):
    page = visit(sample="upload", estimator="full", frontier_by="state").go_to("Report").shows("upload it again")
    assert page.go_to("Costs").upload(plant_file).shows('separately for each "state"').state.notices == ()
    assert "upload it again" not in page.text


def test_a_hidden_setting_does_not_act(visit):
    address = {"sample": "teaching", "view": "technologies", "quantiles": "0.5"}
    untouched = comparison(visit("What if", **address))["mac_median"]
    page = visit("What if", technology="jd", **address).set("Rule out negative", True)
    assert not comparison(page)["mac_median"].equals(untouched)
    assert comparison(page.go_to("Costs").set("Technology", "bp").go_to("What if"))["mac_median"].equals(untouched)
    assert page.go_to("Costs").set("Technology", "jd").control("Rule out negative").value is True
    assert page.set("Estimator", "full").state.model.quantiles != (0.5,)


def test_an_error_goes_when_its_control_does(visit):
    page = visit(sample="teaching", technology="wgd", quantiles="0.5").set("Emission factor", "much")
    assert len(page.errors) == 1
    assert page.set("Technology", "bp").set("Estimator", "full").errors == []
    assert page.set("Technology", "wgd").set("Estimator", "expectile").errors == []


def test_only_directions_that_the_technology_takes_are_on_offer(visit):
    page = visit(sample="teaching", estimator="full", technology="jd", direction="output")
    assert "Emissions only" in page.control("Direction").options
    page.set("Technology", "bp").shows('"Direction" is back at its default').shows("direction median rule")
    assert page.control("Direction").options == ["Default", "Median rule", "Equal", "Mean rule", "Your own"]
    page.set("Direction", "own").shows("direction (0.56, 0.38, 0.46)").set("Fuel, emissions", "2, 4, 8")
    assert "By-production needs a direction" in page.set("Fuel, emissions", "1, 0, 1").errors[0]
    page.shows("direction (2, 4, 8)")


def test_a_price_is_for_one_pollutant_and_follows_the_ton(visit):
    page = visit("Policy", sample="panel", estimator="full", view="curve").set("Carbon price", 50)
    abating = page.download("The curve")["abates"].tolist()
    assert page.set("Costs per", "tonne").control("Carbon price ($/tonne)").value == pytest.approx(55.11557)
    assert page.download("The curve")["abates"].tolist() == abating
    page.set("Pollutant", "SO2").shows("doesn't carry over")
    assert (page.state.policy.carbon_price, page.control("SO2 price").value > 1000) == (None, True)


def test_a_cancelled_scenario_can_be_removed(visit):
    page = visit("What if", sample="teaching", estimator="full", view="scenarios", **{"scenario.Slow": "technology=jd"})
    slow = jobs._id_of("Estimating", (page.state.plants, page.state.scenarios["Slow"], False))
    page.app.session_state["visitor"].cancelled.add(slow)
    assert page.run().shows("Cancelled").click("Remove Slow").state.scenarios == {}
    assert "Cancelled" not in page.text


@pytest.mark.parametrize(("failure", "tries"), [(LostWorkError, 2), (SolveError, 1)])
def test_only_a_failure_that_would_come_again_is_remembered(visit, monkeypatch, failure, tries):
    calls, estimate = [], jobs.estimate_to_show

    def failing_once(*arguments, **options):
        calls.append(arguments)
        if len(calls) == 1:
            raise failure("It stopped.")
        return estimate(*arguments, **options)

    monkeypatch.setattr(jobs, "estimate_to_show", failing_once)
    page = visit(sample="teaching", estimator="full")
    assert (page.errors, "Try again" in page.buttons) == (["It stopped."], failure is LostWorkError)
    assert (len(page.run().errors), len(calls)) == (2 - tries, tries)


@pytest.fixture
def fits(visit, monkeypatch):
    """Every frontier that is fitted, in this process and with no cache of frontiers to hide one."""
    calls, honest = [], estimation.run_fit
    monkeypatch.setattr("macq.execution.cache.outcomes", None)
    monkeypatch.setattr("macq.execution.job.Runner", partial(Runner, workers=1))
    monkeypatch.setattr(estimation, "run_fit", lambda *given: calls.append(given) or honest(*given))
    return calls


def test_visitors_who_upload_one_table_share_one_sweep_whatever_their_directions(visit, fits, plant_file):
    for direction in ("1,1,1", "1,1,1", "1,2,1"):
        visit("Data", estimator="full", direction=direction).upload(plant_file).go_to("What if").shows("Over 19")
    assert len(fits) == 19 + 2
    fleet().assign(plant=list("abcdefghijklmnopqrst")).to_csv(plant_file, index=False)
    other = visit("Data", estimator="full", direction="1,1,1").upload(plant_file).go_to("Costs")
    assert other.download("Download CSV")["plant"][0] == "a"


def test_a_slow_sweep_says_its_time_and_waits(visit, fits, monkeypatch):
    monkeypatch.setattr("macq.studies.directions.expected_seconds", lambda *_: 1000)
    page = visit("What if", sample="teaching", estimator="full")
    assert len(fits) == 1
    page.click("Fit 3 directions, in roughly").shows("Over 3 directions")


def test_a_page_fits_only_the_pollutant_that_it_shows_and_the_report_all(visit, fits):
    page = visit(sample="panel", estimator="full", pollutant="SO2", years="pooled")
    assert (len(fits), "mac_co2" in page.download("Download CSV")) == (1, False)
    assert "one short ton less of CO2" in page.go_to("Report").downloads["Download the report"]()


def test_the_study_waits_for_no_fit(visit, monkeypatch):
    def fail(*_, **__):
        raise SolveError("It stalled.")

    monkeypatch.setattr(jobs, "estimate_to_show", fail)
    page = visit("Report", technology="jd")
    assert json.loads(page.downloads["Download the study"]())["study"]["settings"]["technology"] == "jd"
