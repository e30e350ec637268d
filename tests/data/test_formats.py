"""Aligned text, Stata files, encodings and oversized cells."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import macq
from macq.data.opening.text_files import read_text
from tests.helpers import COAL_AND_GAS, assert_same_plants, fleet

TABLE = fleet()
CLEAN = macq.read_plants(TABLE)
WORDY = TABLE.rename(columns={"generation_mwh": "Net generation (MWh)", "fuel_mmbtu": "Heat input (MMBtu)"})


def aligned(table, gap="  ", justify=str.ljust):
    columns = [[header, *table[header].astype("str").fillna("")] for header in table]
    lines = zip(*([justify(cell, max(map(len, column))) for cell in column] for column in columns), strict=True)
    return "".join(gap.join(line) + "\n" for line in lines)


@pytest.mark.parametrize(
    "text",
    [
        aligned(WORDY),
        aligned(WORDY, justify=str.rjust),
        aligned(TABLE, " "),
        aligned(TABLE.assign(state=["", "AL"] * 10), justify=str.rjust),
        "Simulated plants, 2022\n\n" + aligned(WORDY).replace("\n", "\n" + "-" * 90 + "\n", 1) + "\nSource: none\n",
        aligned(TABLE).replace(".", ","),
        TABLE.to_string(),
        TABLE.to_csv(sep=" ", index=False),
        TABLE.set_axis(range(1, 21)).to_csv(sep=" ", index_label=False, quoting=2),
    ],
    ids=["left", "right", "narrow", "gaps", "titled", "commas", "pandas", "quoted", "R"],
)
def test_columns_set_apart_by_spaces(text):
    assert_same_plants(macq.read_plants(text.encode()), CLEAN)


def test_spaces_that_do_not_show_the_columns_are_refused():
    text = TABLE.assign(plant=["A", "Big Bend"] * 10).to_csv(index=False).replace(",", " ")
    with pytest.raises(macq.InputError, match=r"Row 3 of the table has 9 values under 8 headers"):
        macq.read_plants(text.encode())


@pytest.mark.parametrize("version", [114, 118])
def test_stata_labels_give_meanings_and_units(version):
    table, file = TABLE.rename(columns={"generation_mwh": "y"}), io.BytesIO()
    table = table.astype({"fuel_price_usd_per_mmbtu": "float32"}).assign(y=table["y"] / 1000)
    table.to_stata(file, write_index=False, version=version, variable_labels={"y": "Net generation, GWh"})
    assert_same_plants(macq.read_plants(file.getvalue()), CLEAN)
    with pytest.raises(macq.InputError, match="can't be opened as a Stata file"):
        macq.read_plants(file.getvalue()[:-900])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Jänschwalde", "cp1252"), ("Río Turbio – Güemes", "cp1252"), ("Bełchatów", "utf-16-be"), ("电厂", "utf-8")],
)
def test_names_survive_their_encoding(name, encoding):
    for table in (TABLE.assign(plant=name + " " + TABLE["plant"]), TABLE.replace("Plant 20", name)):
        assert macq.read_plants(table.to_csv(index=False).encode(encoding)).names == tuple(table["plant"])


@pytest.mark.core
@pytest.mark.parametrize(
    "name", ["扣盔胆酚" * 3 + "扣盔", "碧南火力発電所", "Сургутская ГРЭС-2", "당진화력", "Bełchatów"]
)
def test_utf_8_that_is_also_valid_windows_1252_is_utf_8(name):
    text = COAL_AND_GAS.read_text(encoding="utf-8")
    assert macq.read_plants(text.replace("Basilisk Bluff", name).encode()).names[0] == name


@given(st.text(st.characters(min_codepoint=0xA1, categories=("L", "P", "S")), min_size=1, max_size=30))
def test_any_utf_8_is_utf_8(name):
    assert read_text("table", TABLE.replace("Plant 1", name).to_csv(index=False).encode(), None).text.iloc[1, 0] == name


def test_an_oversized_cell_is_no_open_quote():
    with pytest.raises(macq.InputError, match=r"Row 4 .* a cell of more than 131,072 characters"):
        macq.read_plants(TABLE.replace("Plant 3", "long, " * 30_000).to_csv(index=False).encode())
