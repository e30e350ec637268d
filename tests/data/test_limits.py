"""Files that are too large or broken get a message."""

import io
import re
import sys
import zipfile

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

import macq
from tests.helpers import command, fleet, need

pytestmark = pytest.mark.slow


def saved(suffix):
    content = io.BytesIO()
    if suffix == "parquet":
        fleet().to_parquet(content)
    else:
        fleet().to_excel(content, index=False, engine={"xlsx": "xlsxwriter", "ods": "odf"}[suffix])
    return content.getvalue()


def repacked(content, path, member, pieces):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as file:
                file.writelines(pieces(old.read(name)) if name == member else [old.read(name)])


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(4_000_000_000)


def many_rows(path):
    path.write_bytes(b"plant,fuel,generation,co2\n" + b"A,1,2,3\n" * 500_001)


def many_parquet_rows(path):
    pd.DataFrame({"fuel": range(500_001)}).to_parquet(path)


def inflating_workbook(path):
    repacked(saved("xlsx"), path, "xl/sharedStrings.xml", lambda xml: [xml, *[b" " * 1_000_000] * 501])


def stray_cell(path):
    with xlsxwriter.Workbook(str(path)) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "plant")
        sheet.write(400_000, 16_000, 1)


def repeated_ods_row(path):
    def repeat(xml):
        return [xml.replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="900000">', 2)]

    repacked(saved("ods"), path, "content.xml", repeat)


def shared_text(path, rows=20_000):
    with xlsxwriter.Workbook(str(path)) as book:
        sheet, text = book.add_worksheet(), "x" * 32_000
        for row in range(rows):
            sheet.write_row(row, 0, [text] * 10)


def less_shared_text(path):
    shared_text(path, 800)


def shared_parquet_text(path):
    text = pd.Categorical.from_codes([0] * 20_000, ["x" * 32_000])
    pq.write_table(pa.table(dict.fromkeys("abcdefghij", pa.array(text))), path, store_schema=False)


def shared_stata_text(path):
    table = pd.DataFrame({"note": pd.Series(["x" * 32_000] * 40_000, dtype=object)})
    table.to_stata(path, version=118, convert_strl=["note"], write_index=False)


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (huge_file, "Error: large is larger than 100 MB"),
        (many_rows, "500,000 rows"),
        (many_parquet_rows, "500,000 rows"),
        (inflating_workbook, "unpacks to more than 500 MB"),
        (stray_cell, "A stray cell far from the table"),
        (repeated_ods_row, "unpacks to more than 500 MB"),
        (shared_text, "a long text in many cells"),
        (less_shared_text, "100 MB of text"),
        (shared_parquet_text, "100 MB of text"),
        (shared_stata_text, "100 MB of text"),
    ],
)
def test_past_a_limit_the_refusal_fits_under_a_memory_cap(tmp_path, write, words):
    need(sys.platform == "linux", "the memory cap is Linux's")
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (1_000_000_000,) * 2)

    write(tmp_path / "large")
    assert words in command("check", tmp_path / "large", status=2, preexec_fn=cap).stderr


LOCKED = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "EncryptedPackage".encode("utf-16-le")
BROKEN = {
    "empty": (b"", "empty"),
    "blank": (b"\xef\xbb\xbf \n,,\n", "empty"),
    "headers only": (b"plant,fuel\n", "no rows"),
    "no headers": (fleet().to_csv(index=False, header=False).encode(), "no row of headers"),
    "binary": (bytes(range(256)) * 20, "binary"),
    "picture": (b"\x89PNG\r\n\x1a\n" + bytes(range(40)), "binary"),
    "web page": (b"<!DOCTYPE html><html>Not found</html>", "web page"),
    "cut csv": (fleet().to_csv(index=False).encode()[:-25], "cut off"),
    "cut xlsx": (saved("xlsx")[:3000], "cut off"),
    "cut ods": (saved("ods")[:1000], "cut off"),
    "cut xls": (LOCKED[:600], "cut off"),
    "cut parquet": (saved("parquet")[:-100], "cut off"),
    "password": (LOCKED, "password"),
}


@pytest.mark.parametrize(("content", "words"), BROKEN.values(), ids=BROKEN)
def test_a_broken_file(content, words):
    with pytest.raises(macq.InputError, match=re.escape(words)):
        macq.read_plants(content)
