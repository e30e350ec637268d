"""Downloads, from a server of our own."""

import pytest

from macq.data.agencies.fetching import cache_folder

pytestmark = pytest.mark.core


def test_a_download_is_kept_and_makes_a_fleet(cli, agency_server, tmp_path):
    path = cli("fetch", "--year", 2022).out.strip()
    assert "19 plants can be used" in cli("check", path, "--fuel", "coal").out
    cli("fetch", "eia", "--year", 2022, "--fuel", "coal", "--out", tmp_path / "coal.csv")
    assert "19 plants can be used" in cli("check", tmp_path / "coal.csv").out
    assert agency_server == ["/archive/xls/emissions2022.xlsx"]


@pytest.mark.parametrize(("year", "found_at"), [(2024, "/xls"), (2017, "/moved")], ids=["newest", "redirected"])
def test_a_file_is_found_where_the_agency_keeps_it(cli, agency_server, year, found_at):
    assert cli("fetch", "--year", year).out.strip().endswith(f"emissions{year}.xlsx")
    assert agency_server == [f"{folder}/emissions{year}.xlsx" for folder in ("/archive/xls", found_at)]


@pytest.mark.parametrize(
    ("year", "cause"),
    [
        (2021, "the server answered 404"),
        (2020, "not a whole workbook"),
        (2019, "redirects to another year's file"),
        (2018, "broke off|not a whole workbook"),
        (2016, "redirects to http://localhost, which macq doesn't follow"),
    ],
    ids=["missing", "web page", "another year", "cut off", "another host"],
)
def test_a_failure_says_what_to_get_by_hand_and_leaves_nothing(cli, agency_server, year, cause):
    said = cli("fetch", "--year", year, status=2).err
    assert any(each in said for each in cause.split("|"))
    assert f"emissions{year}.xlsx" in said
    assert "by hand from https://www.eia.gov/electricity/data/emissions/ and drop it on the Data page" in said
    assert list(cache_folder().glob("*")) == []
    assert agency_server == [f"{folder}/emissions{year}.xlsx" for folder in ("/archive/xls", "/xls")]


def test_a_year_of_egrid_that_has_no_address(cli, agency_server):
    assert "by hand from https://www.epa.gov/egrid/detailed-data" in cli("fetch", "egrid", "--year=1999", status=2).err
    assert agency_server == []


def test_bad_flags_fetch_nothing(cli, agency_server):
    assert "needs a fuel" in cli("fetch", "--where", "State=OH", status=2).err
    assert "one of coal, gas, oil" in cli("fetch", "--fuel", "wind", status=2).err
    assert agency_server == []
