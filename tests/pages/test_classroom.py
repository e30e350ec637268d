"""The lesson, and its exercises from the addresses that they start at."""

import re
from urllib.parse import parse_qsl

import pytest

import macq
from macq.dashboard.choices import Lesson
from macq.data.samples import load_sample
from macq.export.page import EXERCISES


@pytest.mark.slow
def test_each_exercise_gives_its_key_from_where_it_starts(visit):
    outlier, turning, slope, kink, levers, cash, cap = (
        visit("Classroom", **dict(parse_qsl(each["start"]))) for each in EXERCISES
    )
    moves = re.search(r"full frontier by ([\d,]+) MWh and .* by ([\d,]+)", outlier.set("Add an outlier", True).text)
    assert [round(int(move.replace(",", "")) / 1e6, 1) for move in moves.groups()] == [1.7, 0.3]
    turning.set("Direction", 0).shows("Dogwood would make 2,250,000 MWh more, with 0 short")
    turning.set("Direction", 90).shows("0 MWh more, with 1,800,000 short tons less")
    slope.shows("The slope is 1.25 MWh")
    kink.shows("any slope from 1.25 to 2 fits")
    levers.shows("9.397 MMBtu").shows("0.744 MWh").set("Electricity price", 44).shows("(cut output)")
    levers.set("Electricity price", 45).shows("$32.89 a short ton (cut fuel)")
    cash.shows("The break-even is $100.00, and the MAC is $99.06")
    cash.set("Fuel price", 3.0).shows("The break-even is $141.67, and the MAC is $49.53")
    cap.shows("The tax cuts 14.5%. Permits cost $31.82.")
    cap.set("Cost of gas", 85).shows("The tax cuts 6.3%. Permits cost $69.80.")


def test_the_sheet_links_each_exercise_and_keeps_the_answers_apart(visit):
    page = visit("Classroom").shows("wraps the best")
    sheet, answers = (page.downloads[name]() for name in ("Exercises", "Answers"))
    assert re.findall(r'href="[^"]*\?(.*?)"', sheet) == [each["start"].replace("&", "&amp;") for each in EXERCISES]
    assert ("$99.06" in sheet, "$99.06" in answers) == (False, True)


def test_step_5_has_the_commands_costs_and_no_slope_that_the_direction_sets(visit):
    page, result = visit("Classroom", step="5"), macq.estimate(load_sample("teaching"))
    own = result.plants[~result.costs.set_by_direction]
    assert page.control("Plant").options == own["plant"].tolist()
    for plant in own.itertuples():
        page.set("Plant", plant.plant).shows(f"not negative: ${plant.mac:.2f} a short ton")


def test_start_over_clears_what_an_earlier_exercise_left(visit):
    page = visit("Classroom", step="5", outlier="true", plant="Fir", price="20", figures="Cedar.CO2=1000000")
    assert page.click("Start over").state.of(Lesson) == Lesson(step="5")


def test_quantile_runs_quantiles(visit):
    page = visit("Classroom", step="6")
    for estimator in ("expectile", "quantile", "full"):
        result = macq.estimate(load_sample("teaching"), "jd", estimator)
        page.set("Frontiers", estimator).shows(f"with fuel. Median: ${result.summary['mac_median']:.2f}")
