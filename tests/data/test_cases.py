"""Ordinary files, each with one trouble, give what the clean one does."""

from functools import cache
from pathlib import Path

import pytest

import macq
from tests.helpers import csv_table

CASES = Path(__file__).with_name("cases")
FULL = ("--estimator", "full")
SHORT_TONS = ("--per", "short_ton")


@cache
def clean(name):
    return macq.estimate(macq.read_plants(CASES / f"{name}.csv"), estimator="full").plants


def in_order(table):
    return table.sort_values(["year", "plant"]) if "year" in table else table


def test_the_clean_files():
    assert [round(clean(name)["mac"].median(), 2) for name in ("clean", "clean_panel")] == [32.70, 32.43]


@pytest.mark.parametrize(
    ("name", "flags", "like"),
    [
        ("power_of_ten.csv", (), "clean"),
        ("power_unspaced.csv", SHORT_TONS, "clean"),
        ("power_flattened.csv", ("--column", "emissions=CO2/104 t", *SHORT_TONS), "clean"),
        ("unit_after_slash.csv", (), "clean"),
        ("local_unit.csv", (), "clean"),
        ("own_header_slip.csv", ("--column", "emissions=Ausstoß in Tsd. Tonnen", *SHORT_TONS), "clean"),
        ("year_header.csv", (), "clean_panel"),
        ("year_unnamed.csv", (), "clean_panel"),
        ("sheet_a_year.xlsx", ("--sheet", "all"), "clean_panel"),
        ("column_a_year.csv", (), "clean_panel"),
        ("unit_in_a_column.csv", (), "clean"),
        ("needs_receipts.csv", ("--join", CASES / "receipts.csv"), "clean"),
        ("needs_receipts.csv", (CASES / "receipts.csv",), "clean"),
        pytest.param("other_encoding.csv", ("--encoding", "gbk"), "clean", marks=pytest.mark.core),
        pytest.param("stata.dta", (), "clean", marks=pytest.mark.core),
        ("aligned.txt", (), "clean"),
        ("named_total.csv", (), "clean"),
        ("cost_per_mwh_made.csv", (), "clean"),
        ("zero_price.csv", (), "clean_fewer"),
        ("zero_emissions.csv", (), "clean_fewer"),
        ("nines.csv", (), "clean_fewer"),
        ("station_and_units.csv", ("--group-by", "plant_id"), "clean"),
        ("joint_owners.csv", ("--group-by", "plant_id"), "clean"),
        ("carbon_not_co2.csv", SHORT_TONS, "clean"),
        ("economy_world.csv", (), "clean_economies"),
        pytest.param("merged_cells.xlsx", (), "clean_panel", marks=pytest.mark.core),
        ("name_once.csv", (), "clean_panel"),
        ("row_a_variable.csv", (), "clean_economies"),
        ("sheet_a_variable.xlsx", ("--sheet", "all"), "clean_economies"),
        ("sheet_a_variable.xlsx", (), "clean_economies"),
        ("eurostat_flags.csv", (), "clean_fewer"),
        ("chinese_headers.csv", (), "clean"),
        ("pudl_names.csv", (), "clean"),
        ("typed_unit.csv", ("--electricity-price", "9.5 c/kWh"), "clean_one_price"),
    ],
)
def test_a_case(cli, name, flags, like):
    ended, expected = cli("estimate", CASES / name, *flags, *FULL), in_order(clean(like))
    table = in_order(csv_table(ended.out))
    for column in ("mac", "output_cost"):
        assert table[column].tolist() == pytest.approx(expected[column].tolist(), rel=1e-6, abs=1e-6)
    assert table["plant"].nunique() == expected["plant"].nunique()
    assert ("Left out 2 rows" in ended.err) == (like == "clean_fewer")


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("unit_slip", "heat_rate"),
        ("over_capacity", "over_capacity"),
        ("economy_slip", "ratio"),
        ("economy_one_year", "jump"),
        ("economy_scaled", "transformed"),
    ],
)
def test_a_slip_is_serious(name, key):
    verdict = macq.estimate(macq.read_plants(CASES / f"{name}.csv"), estimator="full").verdict
    assert key in [finding.key for finding in verdict.findings if finding.serious]


def test_a_figure_for_each_head_is_refused(cli):
    said = cli("check", CASES / "economy_per_head.csv", "--column=emissions=CO2 (tonnes per capita)", status=2).err
    assert '"CO2 (tonnes per capita)" is a figure for each head' in said


@pytest.mark.core
def test_another_encoding_is_asked_for(cli):
    assert "--encoding" in cli("check", CASES / "other_encoding.csv", status=2).err
    assert macq.read_plants(CASES / "other_encoding.csv", encoding="gbk").names[0] == "电厂 01"
    assert (
        "is not in the encoding ascii" in cli("check", CASES / "other_encoding.csv", "--encoding=ascii", status=2).err
    )
    assert "such as gbk" in cli("check", CASES / "other_encoding.csv", "--encoding=rot13", status=2).err
