"""One state: what is in the address, what acts, and what a stopped job leaves."""

import pytest

import macq
from macq.dashboard import jobs
from macq.dashboard.address import address_of, moved_to, opened_at
from macq.dashboard.choices import OF_PAGE
from macq.data.samples import load_sample
from macq.errors import LostWorkError, SolveError


def comparison(page):
    return page.download("This table").set_index("model")


def test_a_link_shows_the_same_policy(visit):
    page = visit("Policy", sample="panel", estimator="full").set("Carbon price", 41).set("Year", "2020")
    page.view("curve").set("Most a plant", 30).set("Cost of a ton", "margin").view("trading")
    page.set("Fleet-wide cut", 7).set("Permits handed out", "output")
    again = visit("Policy", **page.app.query_params)
    assert again.state.policy == page.state.policy
    assert (
        again.figure("Saving")
        == page.figure("Saving")
        != visit("Policy", sample="panel", estimator="full", view="trading").figure("Saving")
    )


def test_a_link_has_the_kept_scenarios(visit):
    page = visit("What if", sample="teaching", estimator="full").click("Pin as").set("Technology", "jd")
    page.set("Name", "A & B = 100%").click("Keep scenario")
    again = visit("What if", **page.app.query_params).state.scenarios
    assert (again, list(again)) == (page.state.scenarios, ["Baseline", "A & B = 100%"])


@pytest.mark.parametrize("page", OF_PAGE)
def test_no_two_choices_have_one_name_in_an_address(page):
    state = opened_at({}, page)
    names = [name for kind in (state.settings, state.policy, *OF_PAGE[page]) for name in kind.declarations()]
    assert len({*names, "sample", "ranges", "edits", "unsaved"}) == len(names) + 4
    assert address_of(state, page) == {}


def test_back_leaves_data_and_scenarios_alone():
    state = opened_at({"sample": "teaching", "technology": "jd", "scenario.Kept": "estimator=full"}, "Costs")
    back = moved_to(state, {"view": "box"}, "Costs")
    assert address_of(back, "Costs") == {"sample": "teaching", "scenario.Kept": "estimator=full", "view": "box"}


def test_a_lost_upload_is_said_until_there_are_other_data(visit, plant_file):
    page = visit(sample="upload", estimator="full", frontier_by="state").go_to("Report").shows("upload it again")
    assert page.go_to("Costs").upload(plant_file).shows('separately for each "state"').state.notices == ()
    assert "upload it again" not in page.text


def test_a_hidden_setting_does_not_act(visit):
    address = {"sample": "teaching", "view": "technologies", "quantiles": "0.5"}
    untouched = comparison(visit("What if", **address))["mac_median"]
    page = visit("What if", **address).set("Technology", "jd").set("Rule out negative", True)
    page.shows("rule out negative emission slopes")
    assert not comparison(page)["mac_median"].equals(untouched)
    assert comparison(page.set("Technology", "bp"))["mac_median"].equals(untouched)
    assert page.set("Technology", "jd").control("Rule out negative").value is True
    assert page.set("Estimator", "full").state.model.quantiles != (0.5,)


def test_an_error_goes_when_its_control_does(visit):
    page = visit(sample="teaching", technology="wgd", quantiles="0.5").set("Emission factor", "much").set("Levels", "7")
    assert len(page.errors) == 2
    assert page.set("Technology", "bp").set("Estimator", "full").errors == []
    assert page.set("Technology", "wgd").set("Estimator", "expectile").errors == []


def test_only_directions_that_the_technology_takes_are_on_offer(visit):
    page = visit(sample="teaching", estimator="full", technology="jd", direction="output")
    assert "Emissions only" in page.control("Direction").options
    page.set("Technology", "bp").shows("Your direction is set aside").shows("direction median rule")
    assert page.control("Direction").options == [
        "Default",
        "Median rule",
        "Equal",
        "Mean rule",
        "Your own",
        "Typed numbers",
    ]
    assert (page.errors, page.control("More output").min) == ([], 0.01)
    page.set("Technology", "jd").shows("direction output only")
    page.set("Technology", "bp").set("Direction", "typed").set("Fuel, emissions", "2, 4, 8").shows(
        "direction (2, 4, 8)"
    )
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
    page = visit("What if", sample="teaching", estimator="full", **{"scenario.Slow": "technology=jd"})
    session = page.app.session_state["visitor"]
    session.cancelled.update(key for key in session.remembered if key[1][1].technology == "jd")
    session.remembered.clear()
    assert page.run().shows("Cancelled").click("Remove Slow").state.scenarios == {}
    assert "Cancelled" not in page.text


@pytest.mark.parametrize(("failure", "tries"), [(LostWorkError, 2), (SolveError, 1)])
def test_only_a_failure_that_would_come_again_is_remembered(visit, monkeypatch, failure, tries):
    calls, estimate = [], jobs.estimate_to_show

    def failing_once(*arguments):
        calls.append(arguments)
        if len(calls) == 1:
            raise failure("It stopped.")
        return estimate(*arguments)

    monkeypatch.setattr(jobs, "estimate_to_show", failing_once)
    page = visit(sample="teaching", estimator="full")
    assert (page.errors, "Try again" in page.buttons) == (["It stopped."], failure is LostWorkError)
    assert (len(page.run().errors), len(calls)) == (2 - tries, tries)


def test_what_if_opens_on_a_comparison(visit):
    page, plants = visit("What if", estimator="full"), load_sample("coal")
    far, own = (macq.estimate(plants, estimator="full", direction=each) for each in ((0.1, 1, 0.1), None))
    assert page.figure('Change from "Mostly emissions"') == f"+${macq.compare(far, own).median_change:.2f}"
    assert (len(page.app.button_group[0].options), len(page.app.main.slider), len(page.app.sidebar.slider)) == (3, 3, 0)
    page.set("Less emissions", 1.0).shows('Against "Default direction"')
    assert len(page.view("prices").app.sidebar.slider) == 3
