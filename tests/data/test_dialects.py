"""A table reads the same however it was saved."""

import csv
import io

import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as some

import macq
from tests.helpers import assert_same_plants, fleet

HEADERS = [
    ("Plant", ""),
    ("State", ""),
    ("Capacity", "MW"),
    ("Heat input", "MMBtu"),
    ("Net generation", "MWh"),
    ("CO2", "short tons"),
    ("Electricity price", "$/MWh"),
    ("Fuel price", "$/MMBtu"),
]
NAMES = ["NA", "007", "Peñasco, Unit 2", 'The "Big" One', "Müller; Söhne", "None", "Total Energies Nord", "1e5"]


def table_with_odd_names(seed=0):
    return fleet(8, seed).assign(plant=NAMES)


def as_csv(rows, delimiter=",", newline="\n", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline, **options).writerows(rows)
    return text.getvalue()


@settings(max_examples=80, derandomize=True, deadline=None, database=None)
@given(
    seed=some.integers(0, 1000),
    delimiter=some.sampled_from(",;\t|"),
    marks=some.sampled_from([(".", ""), (".", ","), (".", " "), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]),
    encoding=some.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=some.sampled_from(["\n", "\r\n", "\r"]),
    case=some.sampled_from([str, str.upper, str.lower]),
    header=some.sampled_from(["{} ({})", " {}  ({}) ", "{}\n({})", "{} [{}]", "two rows"]),
    extras=some.sets(some.sampled_from(["title", "blanks", "footnote", "total", "currency", "quotes", "gap"])),
    gap=some.sampled_from(["--", ".", "?", "NA", "n/a", "W", ""]),
)
@pytest.mark.slow
def test_any_dialect_reads_as_the_clean_table(seed, delimiter, marks, encoding, newline, case, header, extras, gap):
    table = table_with_odd_names(seed)

    def written(value, is_price=False):
        return "$" * (is_price and "currency" in extras) + f"{value:,}".translate(
            {ord("."): marks[0], ord(","): marks[1]}
        )

    rows = [
        [*row[:2], *map(written, row[2:6]), *(written(v, True) for v in row[6:])] for row in table.to_numpy().tolist()
    ]
    rows[4:4] = [["Gap", "AL", "5", gap, "5", "5", "5", "5"]] * ("gap" in extras)
    rows += [["Total", "", *map(written, table.iloc[:, 2:6].sum().round(2).tolist()), "", ""]] * ("total" in extras)
    if header == "two rows":
        top = [list(map(case, row)) for row in zip(*HEADERS, strict=True)]
    else:
        top = [[case(header.format(name, unit) if unit else name) for name, unit in HEADERS]]
    title = [["Plants of 2022, by state"], ["Source:", "simulated"], []] * ("title" in extras)
    rows = [
        *title,
        *top,
        *rows,
        *[[], ["Notes: W is withheld."], ["1) Simulated", "2022"][:1]] * ("footnote" in extras),
    ]
    if "blanks" in extras:
        rows = [["", *row[:3], "", *row[3:]] for row in [[], *rows[:-2], [], *rows[-2:], []]]
    quoting = csv.QUOTE_ALL if "quotes" in extras or (newline != "\r\n" and "\n" in header) else csv.QUOTE_MINIMAL
    found = macq.read_plants(as_csv(rows, delimiter, newline, quoting=quoting).encode(encoding))
    assert_same_plants(found, macq.read_plants(table))
    assert [row.plant for row in found.left_out] == ["Gap"] * ("gap" in extras) + ["Total"] * ("total" in extras)


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls", "parquet", "tsv"])
@pytest.mark.core
def test_every_format(tmp_path, suffix):
    table, path = table_with_odd_names(), tmp_path / f"plants.{suffix}"
    if suffix == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Plants")
        for row, cells in enumerate([list(table), *table.to_numpy().tolist()]):
            for column, cell in enumerate(cells):
                sheet.write(row + 2, column + 1, cell)
        book.save(str(path))
    elif suffix == "parquet":
        table.to_parquet(path)
    elif suffix == "tsv":
        table.to_csv(path, sep="\t", index=False)
    else:
        with pd.ExcelWriter(path) as writer:
            pd.DataFrame({"About": ["A cover sheet"]}).to_excel(writer, sheet_name="Cover", index=False)
            table.to_excel(writer, sheet_name="Plants", index=False, startrow=2, startcol=1)
    found = macq.read_plants(path.rename(tmp_path / "misnamed.csv"))
    assert found.names == tuple(NAMES)
    assert_same_plants(found, macq.read_plants(table))


def test_a_sheet_can_be_chosen_and_a_guess_is_said(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "years.xlsx") as writer:
        fleet(8).to_excel(writer, sheet_name="Old", index=False)
        fleet(9).to_excel(writer, sheet_name="New", index=False)
    assert 'Read the sheet "Old"' in macq.read_plants(path).notes[0]
    assert len(macq.read_plants(path, sheet="new")) == len(macq.read_plants(path, sheet=2)) == 9
    with pytest.raises(macq.InputError, match="Old, New"):
        macq.read_plants(path, sheet="Newer")


@pytest.mark.parametrize(
    ("cell", "delimiter", "point", "comma"), [("1,234", ",", 1234, 1.234), ("1.234", ";", 1.234, 1234)]
)
def test_an_ambiguous_number_is_the_users_to_settle(cell, delimiter, point, comma):
    content = as_csv([["plant", "fuel", "generation", "co2"], ["A", cell, 5, 6], ["B", 7, 8, 9]], delimiter).encode()
    prices = {"electricity_price": 1, "fuel_price": 1}
    with pytest.raises(
        macq.InputError, match=f'row 2, column "fuel": "{cell}" is ambiguous.*decimal="point" or "comma"'
    ):
        macq.read_plants(content, **prices)
    for mark, value in (("point", point), ("comma", comma)):
        assert macq.read_plants(content, decimal=mark, **prices).fuels[0].values[0] == value


def test_a_filter_does_not_hide_the_decimal_mark():
    content = b"plant;fuel;generation;co2\nA;1.234;5;6\nB;7,5;8;9\n"
    assert macq.read_plants(content, where="plant=A", electricity_price=1, fuel_price=1).fuels[0].values[0] == 1234


def test_mixed_decimal_marks_are_refused():
    table = fleet().astype(str)
    table.loc[5, "capacity_mw"] = "812,5"
    with pytest.raises(macq.InputError, match='row 7, column "capacity_mw"'):
        macq.read_plants(table)


@pytest.mark.parametrize(
    "name", ["Total", "TOTAL:", "Grand Total", "Alabama total", "Total (all plants)", "Yhteensä", ""]
)
def test_a_total_is_never_a_plant(name):
    table = fleet()
    table.loc[len(table)] = [name, "", *table.iloc[:, 2:].sum()]
    found = macq.read_plants(table.to_csv(index=False).encode())
    assert (len(found), [row.row for row in found.left_out]) == (20, [22])


def test_ids_keep_their_leading_zeros():
    content = fleet(3).assign(plant_id=["007", "010", "1e3"]).to_csv(index=False).encode()
    assert macq.read_plants(content).ids == ("007", "010", "1e3")


@pytest.mark.parametrize(("name", "words"), [("Big, Unit 2", "Row 4 .* has 9 cells under 8"), ('"Big', "never closed")])
def test_a_line_that_would_shift_values_is_refused(name, words):
    with pytest.raises(macq.InputError, match=words):
        macq.read_plants(fleet().to_csv(index=False).replace("Plant 3,", f"{name},").encode())
