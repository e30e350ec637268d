"""The sidebar, the address, and the pages that show a result."""

import pytest

import macq
from macq.costs.settings import Settings
from macq.dashboard.navigation import PAGES
from macq.data.samples import load_sample
from macq.technologies import TECHNOLOGIES, takes, taking
from macq.wording import money
from tests.helpers import ROOT


def median_of(sample, **settings):
    return money(macq.estimate(load_sample(sample), **settings).summary["mac_median"], "$")


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.core
def test_every_page_opens_cold(visit, page):
    opened = visit(page, sample="teaching")
    assert (len(opened.app.title), opened.errors) == (1, [])


def test_each_control_changes_the_result_and_the_address(visit):
    page, settings, seen = visit(sample="teaching"), {}, set()
    for label, value, more in [
        ("Technology", "jd", {"technology": "jd"}),
        ("Quantile grid", "coarse", {"quantiles": "coarse"}),
        ("Costs per", "tonne", {"per": "tonne"}),
        ("Smoothing", "0.01", {"smoothing": 0.01}),
        ("Direction", "output", {"direction": "output"}),
    ]:
        settings |= more
        seen.add(page.set(label, value).figure("Median"))
        assert page.figure("Median") == median_of("teaching", **settings)
    assert len(seen) == 5
    assert visit(**page.app.query_params).figure("Median") == page.figure("Median")
    assert "smoothing" not in page.set("Smoothing", "").app.query_params


@pytest.mark.parametrize("technology", [*TECHNOLOGIES, "shrinking"])
@pytest.mark.slow
def test_the_sidebar_offers_a_technologys_own_options(visit, trials, technology):
    page, entry = visit(estimator="full").set("Technology", technology), TECHNOLOGIES[technology]
    assert entry.summary in page.shows(f"{entry}, full frontier").control("Technology").help
    for name, declared in Settings.declarations().items():
        if taking(name):
            assert (declared.label in page.controls) == takes(entry, name)
    assert ("Returns to scale" in page.controls) == entry.has_planes
    assert ("StoNED" in page.control("Estimator").options) != entry.separates_emissions


def test_the_address_holds_the_model_and_a_bad_setting_gets_a_message(visit):
    address = {"technology": "fd", "estimator": "full", "direction": "0.5,1,0.25", "floor_output_slope": "true"}
    page = visit(solver="abacus", **address).shows('got "abacus"')
    page.shows("Free disposability, full frontier, direction (0.5, 1, 0.25)")
    assert page.controls["Floor output slopes"].value is True
    assert "keyword" not in page.text


def test_a_refused_setting_stays_to_be_corrected_and_changes_nothing(visit):
    page = visit(sample="teaching", quantiles="0.3,0.6")
    for label, value, cause in [
        ("Levels", "0.3, 7", "strictly between 0 and 1; got 7"),
        ("Smoothing", "lots", "one number"),
    ]:
        before = page.figure("Median"), dict(page.app.query_params)
        (error,) = page.set(label, value).run().errors
        assert cause in error
        assert (page.app.sidebar.error[0].value, page.control(label).value) == (page.app.error[0].value, value)
        assert (page.figure("Median"), page.app.query_params) == before
        assert page.set(label, "0.4").errors == []


def test_an_error_names_the_control_that_mends_it(visit):
    (error,) = visit(sample="teaching", technology="wgd", emission_factor="1,2").errors
    assert error.endswith('The control is "Emission factor" (under More).')


def test_a_model_is_compared_only_with_one_that_was_kept(visit):
    page = visit("What if", view="scenarios").shows("Keep this model under a name")
    assert (len(page.app.metric), page.charts) == (0, [])
    page.control("Name").set_value("Before")
    assert (page.click("Keep it").figure("Changed strategy"), page.figure("Change in")) == (
        "0 of 71",
        "$0.00",
    )
    page.set("Direction", "own").set("Fuel, emissions", "1, 1, 0.1").shows("Who moved most")
    change = macq.compare(*(macq.estimate(load_sample("coal"), direction=each) for each in (None, (1, 1, 0.1))))
    assert page.figure("Change in") == money(change.median_change, "$")
    assert page.figure("Changed strategy") == f"{change.changed_strategy} of 71"


@pytest.mark.parametrize(
    ("name", "view", "shown", "hidden"),
    [
        ("Plants", "efficiency", "Show only", "Direction"),
        ("Policy", "cash", "Costs per", "Technology"),
        ("What if", "technologies", "Quantile grid", "Technology"),
    ],
)
def test_the_sidebar_has_only_what_acts_on_the_view(visit, name, view, shown, hidden):
    controls = visit(name, view=view, sample="teaching", quantiles="0.5").controls
    assert (shown in controls, hidden in controls) == (True, False)


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ("direction", "Over 19 directions"),
        ("technologies", "Cheap under every model"),
        ("prices", "No ratio is shown"),
    ],
)
def test_each_view_of_what_if(visit, view, words):
    assert visit("What if", sample="teaching", quantiles="0.5", view=view).shows(words).errors == []


def test_the_grids_are_compared_under_the_sidebars_technology(visit):
    page = visit("What if", view="technologies", compare="grids", sample="teaching", quantiles="0.5")
    controls = page.shows("Across these models, the median runs").controls
    assert ("Technology" in controls, "Quantile grid" in controls) == (True, False)


def test_trust(visit):
    page = visit("Trust", sample="teaching", quantiles="0.5")
    pinned = macq.estimate(load_sample("teaching"), quantiles=[0.5]).summary["pinned"]
    page.shows(f"The MAC is pinned at {pinned} of 10 plants.")
    page.view("stability").set("Subsamples", 5).click("Run the subsamples")
    page.shows("0 of 5 subsamples could not be fitted")
    page.view("influence").click("Leave out each plant").shows("Most influential")


def test_policy(visit):
    page = visit("Policy", sample="teaching", view="curve").set("Carbon price", 1000).shows("10 plants would abate")
    page.set("Cost of a ton", "margin").shows("Costs are the margin given up")
    assert page.set("Technology", "jd").controls["Cost of a ton"].options == ["MAC"]
    assert page.view("trading").shows("The price under each technology").errors == []
    (error,) = page.set("Overall cut", 50).errors
    assert "The most that can be had is 10%" in error
    assert error.endswith('The controls are "Overall cut" and "Most that each can cut".')


def test_pollutants_and_years(visit):
    page = visit("Policy", sample="panel", estimator="full", view="years").set("Pollutant", "SO2")
    page.view("groups").shows("Each group holds all its years")
    assert page.go_to("Costs").figure("Median, a short ton of SO2") == median_of(
        "panel", estimator="full", pollutant="SO2"
    )


def test_a_study_opens_to_the_same_numbers(visit):
    stored = ROOT / "tests" / "stored" / "study_v1.json"
    page = visit("Data").upload(stored).go_to("Costs")
    assert page.figure("Median") == f"${macq.open_study(stored).summary['mac_median']:,.2f}"
    assert page.go_to("Policy").controls["Carbon price ($/tonne)"].value == 25


def test_a_small_simulation(visit):
    page = visit("Simulation").set("Plants", 20).set("Replications", 2).click("Run the study")
    assert len(page.shows("0 of 24 fits failed").app.dataframe[0].value) == 12
