"""The pages and their downloads say what they show."""

import re

import numpy as np
import pytest

from macq.technologies import TECHNOLOGIES

PANEL = {"sample": "panel", "estimator": "full", "pollutant": "SO2", "per": "tonne", "technology": "jd"}
VIEWS = [
    *(("Costs", {"view": view}) for view in ("histogram", "cumulative")),
    *(("Plants", {"view": view}) for view in ("costs", "ranked", "efficiency", "productivity")),
    ("What if", {"view": "scenarios", "scenario.Kept": "estimator=full"}),
    ("What if", {"view": "direction", "sample": "teaching", "pollutant": "CO2", "technology": "bp"}),
    ("What if", {"view": "technologies", "sample": "teaching", "pollutant": "CO2"}),
    ("What if", {"view": "prices"}),
    ("Trust", {"view": "ranges"}),
    ("Trust", {"view": "stability", "subsamples": "2"}),
    ("Trust", {"view": "influence", "sample": "teaching", "pollutant": "CO2"}),
    *(("Policy", {"view": view}) for view in ("curve", "trading", "groups", "years")),
    *(
        ("Policy", {"view": view, "pollutant": "CO2", "sources": "Wind=45,0,0.1", "region": "region"})
        for view in ("cash", "history")
    ),
]


def assert_plain(page):
    """No infinity, no minus before a zero, and no code in a heading or a cell."""
    assert not re.search(r"Infinity|\binf\b|\bnan\b|[−-]\$?0\.00\b", page.text)
    for shown in page.app.dataframe:
        table, figures = shown.value, shown.value.select_dtypes(float)
        assert not np.isinf(figures).any(axis=None)
        assert not ((figures == 0) & np.signbit(figures)).any(axis=None)
        assert [heading for heading in table if "_" in heading] == []
        assert not table.isin([*TECHNOLOGIES, "inf"]).any(axis=None)


def assert_charts_stand_alone(page, source):
    """Each has a title and the data's name, and neither its legend nor a tip says "trace 0"."""
    for chart in page.charts:
        title, _, beneath = chart["layout"]["title"]["text"].partition("<br>")
        assert (len(title) > 10, source in beneath) == (True, True), title
        for trace in (trace for trace in chart["data"] if not trace.get("name") and trace.get("x")):
            assert not chart["layout"]["showlegend"] or trace.get("showlegend") is False, title
            assert trace.get("hoverinfo") or "<extra>" in trace["hovertemplate"], title


@pytest.mark.parametrize(("name", "address"), VIEWS)
@pytest.mark.slow
def test_a_view_is_in_plain_words_and_its_downloads_stand_alone(visit, name, address):
    address = PANEL | address
    page = visit(name, **address)
    for start in ("Run the subsamples", "Leave out each plant", "Estimate the other technologies"):
        page.click(start) if start in page.buttons else None
    assert_plain(page)
    assert_charts_stand_alone(page, "(simulated)")
    assert (page.errors, bool(page.downloads)) == ([], address.get("view") != "costs")
    for label in page.downloads.keys() - {"For LaTeX", "This explorer, as a file"}:
        table = page.download(label)
        assert (set(table["pollutant"]), set(table["unit"])) == ({address["pollutant"]}, {"$/tonne"}), label
        assert (
            table["model_details" if "model_details" in table else "model"].str.contains("direction|In cash").all()
        ), label
        assert table["data"].str.contains("simulated").all(), label
        assert "emissions" not in table or table["other_units"].str.contains("emissions.*: tonnes").all(), label


def test_the_simulation_is_in_plain_words(visit):
    page = visit("Simulation", plants="20", replications="2", sigma="0.3").click("Run the study")
    assert_plain(page)
    assert_charts_stand_alone(page, "Simulated")
    assert "Error against the true expectile: standard error" in page.app.dataframe[0].value
    assert "rmse" not in page.text


def test_the_comparison_names_each_rows_direction(visit):
    table = visit("What if", sample="teaching", quantiles="0.5", view="technologies").app.dataframe[0].value
    is_equal = table["Direction"] == "equal (1, 1, 1)"
    assert is_equal.tolist() == table["Model"].str.startswith("Weak G").tolist()
    assert table["Direction"][~is_equal].str.startswith("median rule (").all()


@pytest.mark.parametrize(("view", "file"), [("curve", "The curve"), ("trading", "Each plant's trades")])
def test_the_margin_is_not_headed_mac(visit, view, file):
    page = visit("Policy", sample="teaching", estimator="full", measure="margin", view=view)
    headings, table = list(page.app.dataframe[0].value), page.download(file)
    assert ("Margin given up ($/short ton)" in headings, any("MAC" in each for each in headings)) == (True, False)
    assert ("margin" in table, "mac" in table) == (True, False)
    assert "able to cut 10%" in table["assumptions"][0]


def test_percent_fields_speak_in_percent(visit):
    page = visit("Policy", sample="teaching", estimator="full", view="trading")
    for label, percent in (("Most that each", 0), ("Overall cut", 0), ("Overall cut", 50)):
        (error,) = page.set(label, percent).errors
        assert f"{percent}%" in error
        assert not re.search(r"0\.\d|share", error)
