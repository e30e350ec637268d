"""Bad input: exit status 2, nothing on standard output, and a message that names the cause."""

import pandas as pd
import pytest

import macq
from macq.cli.parser import build_parser
from macq.cli.streams import with_flags
from macq.dashboard.advice import advice_for
from macq.dashboard.text import plain
from tests.helpers import fleet


def with_cell(header, value):
    table = fleet().astype(object)
    table.loc[3, header] = value
    return table


TABLES = {
    "missing column": (fleet().drop(columns="co2_short_tons"), ["emissions", "--column"]),
    "missing price": (fleet().drop(columns="fuel_price_usd_per_mmbtu"), ["fuel price", "--fuel-price"]),
    "text": (with_cell("fuel_mmbtu", "lots"), ["row 5", "fuel_mmbtu", '"lots" is not a number']),
    "negative": (with_cell("co2_short_tons", -5), ["row 5", "co2_short_tons", "negative"]),
    "negative price": (with_cell("fuel_price_usd_per_mmbtu", -1), ["row 5", "fuel_price", "negative"]),
    "infinite": (with_cell("generation_mwh", "inf"), ["row 5", "generation_mwh", "infinite"]),
    "overflow": (with_cell("capacity_mw", "1e999"), ["row 5", "capacity_mw", "infinite"]),
    "too few": (fleet(3), ["Too few plants", "3", "at least 5"]),
    "constant fuel": (fleet().assign(fuel_mmbtu=1e7), ["fuel_mmbtu", "constant"]),
    "constant output": (fleet().assign(generation_mwh=1e6), ["generation_mwh", "constant"]),
    "constant emissions": (fleet().assign(co2_short_tons=1e6), ["co2_short_tons", "constant"]),
    "all gaps": (fleet().assign(fuel_mmbtu=None), ["No row", "fuel_mmbtu"]),
    "two candidates": (fleet().assign(fuel_gj=1), ["fuel_mmbtu", "fuel_gj", "--column fuel="]),
    "too many": (fleet(5001), ["5,001", "5,000"]),
}


@pytest.mark.parametrize(("table", "words"), TABLES.values(), ids=TABLES)
def test_a_bad_table(cli, tmp_path, table, words):
    table.to_csv(tmp_path / "bad.csv", index=False)
    out, err = cli("estimate", tmp_path / "bad.csv", status=2)
    assert out == ""
    assert all(word in err for word in words), err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--quantiles 0.5,1", "strictly between 0 and 1; got 1"),
        ("--quantiles 0", "strictly between 0 and 1; got 0"),
        ("--quantiles nan", "quantiles must be finite"),
        ("--direction 0,0,0", "all zeros"),
        ("--direction 1,-1,1", "direction can't be negative"),
        ("--direction 1,1", "needs 3 numbers"),
        ("--direction 1,1,1,1", "needs 3 numbers"),
        ("--direction sideways", "sideways"),
        ("--direction output", "By-production needs a direction"),
        ("--direction 1,1e-9,1", "direction"),
        ("--physical-direction", "needs its numbers"),
        ("--smoothing -1", "smoothing can't be negative"),
        ("--technology xx", "--technology"),
        ("--solver osqp", "--solver"),
        ("--pollutant SO2", 'no pollutant "SO2"'),
        ("--column fuel=coal", 'no column "coal"'),
        ("--column colour=state", 'no role "colour"'),
        ("--column fuel", "ROLE=HEADER"),
        ("--column fuel=state", 'column "state"'),
        ("--column fuel=capacity_mw --column output=capacity_mw", "can't be both"),
        ("--unit fuel_price=$/tonne", "can't convert"),
        ("--unit fuel_price=EUR/GJ", "different currencies"),
        ("--unit emissions=bags --per tonne", "can't convert to tonnes"),
        ("--where state=TX", '"AL", "GA" and "OH"'),
        ("--where state", "HEADER=VALUE"),
        ("--where capacity_mw>=big", "plain number"),
        ("--group-by owner", 'no column "owner"'),
        ("--leave-out Nobody", 'no plant "Nobody"'),
        ("--fuel-price 0", "above 0"),
        ("--fuel-price 2,5,1", "needs 1 number; got 3"),
        ("--sheet 2", "not a workbook"),
        ("--join-key state", "--join FILE"),
        ("--deflator 2020=100", "needs a year column"),
        ("--by owner --estimator full", 'no column "owner"'),
        ("--workers 0", "workers"),
        ("--out no/such/folder/out.csv", "folder does not exist"),
    ],
)
def test_a_bad_setting(cli, plant_file, flags, words):
    out, err = cli("estimate", plant_file, *flags.split(), status=2)
    assert out == ""
    assert words in err


def test_a_missing_file(cli, tmp_path):
    assert "nothing.csv" in cli("estimate", tmp_path / "nothing.csv", status=2).err


def test_emissions_calculated_from_fuel_are_refused_where_they_fit_perfectly():
    table = fleet().assign(co2_short_tons=lambda t: (0.1035 * t["fuel_mmbtu"]).round())
    plants = macq.read_plants(table)
    for technology, direction in (("jd", None), ("wgd", "median")):
        with pytest.raises(macq.InputError, match="exact linear function of fuel"):
            macq.estimate(plants, technology, direction=direction)
    assert macq.estimate(plants, estimator="full").plants["mp"].median() == pytest.approx(1 / 0.1035, rel=1e-3)


@pytest.mark.parametrize(
    ("table", "reading", "flags", "keyword", "flag", "control"),
    [
        (
            fleet().drop(columns="co2_short_tons"),
            {},
            [],
            'The keyword is columns={"emissions": "HEADER"}.',
            "The flag is --column emissions=HEADER.",
            'The control is "Emissions" (on the Data page).',
        ),
        (
            fleet().filter(regex="^(?!.*price)"),
            {},
            [],
            "The keywords are electricity_price=... and fuel_price=....",
            "The flags are --electricity-price and --fuel-price.",
            'The controls are "Or type the electricity price" (on the Data page) and "Or type the fuel price" (on the '
            "Data page).",
        ),
        (
            fleet().assign(year="then"),
            {},
            [],
            'The keyword is columns={"year": None}.',
            "The flag is --column year=none.",
            'The control is "Year" (on the Data page).',
        ),
        (
            fleet(),
            {"units": {"fuel_price": "$/tonne"}},
            ["--unit", "fuel_price=$/tonne"],
            "The keyword is heat_content=....",
            "The flag is --heat-content.",
            'The control is "Heat content, in MMBtu an Mcf or a ton" (on the Data page).',
        ),
    ],
)
def test_an_error_is_worded_where_it_is_read(cli, tmp_path, table, reading, flags, keyword, flag, control):
    table.to_csv(path := tmp_path / "plants.csv", index=False)
    with pytest.raises(macq.InputError) as raised:
        macq.read_plants(path, **reading)
    cause = raised.value.cause
    assert str(raised.value) == f"{cause} {keyword}"
    assert cli("estimate", path, *flags, status=2).err == f"Error: {cause} {flag}\n"
    on_a_page = getattr(raised.value, "summary", cause)  # a page lists bad cells in a table
    assert advice_for("Costs", raised.value) == plain(f"{on_a_page} {control}")


def test_a_note_names_a_flag_only_on_the_command_line(cli, tmp_path):
    pd.concat([fleet(), fleet(seed=1)]).drop(columns="state").to_csv(path := tmp_path / "units.csv", index=False)
    assert "sum them up to plants. The flag is --group-by plant." in cli("check", path).out
    notes = macq.estimate(macq.read_plants(path), estimator="full").notes
    assert any(note.endswith("sum them up to plants.") for note in notes)


def test_a_command_names_no_flag_that_it_lacks():
    cause = macq.InputError("Why.", fix="smoothing").cause
    said = [with_flags(cause, build_parser().parse_args([name, "FILE"])) for name in ("replicate", "estimate")]
    assert said == ["Why.", "Why. The flag is --smoothing."]
