"""Excel and OpenDocument workbooks. Their size is checked before any of it is unpacked into memory."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from macq.data.files.grid import Grid, check_shape, grid_of
from macq.data.limits import MAX_UNPACKED_BYTES
from macq.errors import InputError

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK = 4_000_000
_CELL = re.compile(rb'c r="[A-Z]+(\d+)"')
_FILLED_FAR_CELL = re.compile(rb'c r="([A-Z]{2,3})\d+"[^>/]*>')
_ODS_ROW = re.compile(rb"<table:table |<table:table-row\b([^>]*)>")


class Workbook:
    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        if content.startswith(OLE) and "EncryptedPackage".encode("utf-16-le") in content:
            raise self._locked()
        with self._damage_explained():
            if content.startswith(ZIP):
                self._check_archive(zipfile.ZipFile(io.BytesIO(content)))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def grid(self, sheet: str) -> Grid:
        with self._damage_explained():
            cells = self._book.get_sheet_by_name(sheet)
            return grid_of(self._name, cells.iter_rows() if cells.height else [], typed=True)

    def _check_archive(self, archive: zipfile.ZipFile) -> None:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{self._name} unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB, the most that macq reads. "
                "Save only the sheet that you need, or save it as CSV."
            )
        if any(member.flag_bits & 1 for member in members):
            raise self._locked()
        if not any(m.filename == "content.xml" or m.filename.startswith("xl") for m in members):
            raise InputError(f"{self._name} is a zip archive, and not a workbook. Unpack it and open the table.")
        for member in members:
            # One stray cell far away would make the reader fill the whole rectangle up to it.
            extents = _ods_extents if member.filename == "content.xml" else _xlsx_extents
            for rows, columns in extents(_chunks(archive, member)):
                check_shape(self._name, rows, columns)

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except PasswordError as error:
            raise self._locked() from error
        except BaseException as error:
            # The reader is in Rust, and its panics are no Exception.
            damage = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)
            from_reader = type(error).__module__.startswith(("python_calamine", "pyo3"))
            if isinstance(error, InputError) or not (from_reader or isinstance(error, damage)):
                raise
            raise InputError(
                f"{self._name} can't be opened as a workbook: it is damaged or cut off. Download or save it again."
            ) from error

    def _locked(self) -> InputError:
        return InputError(f"{self._name} is protected by a password. Save a copy without one.")


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Pieces that end between tags. Reading to the end also proves the size that the archive declares."""
    with archive.open(member) as file:
        rest = b""
        while chunk := file.read(_CHUNK):
            whole, end, rest = (rest[-_CHUNK:] + chunk).rpartition(b"row>")
            yield whole + end
        yield rest


def _xlsx_extents(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    rows, columns = 0, 1
    for chunk in chunks:
        last_value = max(chunk.rfind(b"v>"), chunk.rfind(b"is>"), 0)
        if cell := _CELL.match(chunk, max(chunk.rfind(b'c r="', 0, last_value), 0)):
            rows = max(rows, int(cell[1]))
        for letters in set(_FILLED_FAR_CELL.findall(chunk)):
            columns = max(columns, sum((c - 64) * 26**at for at, c in enumerate(reversed(letters))))
        yield rows, columns


def _ods_extents(chunks: Iterator[bytes]) -> Iterator[tuple[int, int]]:
    rows, columns = 0, 1
    for chunk in chunks:
        parts = _ODS_ROW.split(chunk)
        for attributes, cells in zip(parts[1::2], parts[2::2], strict=True):
            repeated = re.search(rb'rows-repeated="(\d+)"', attributes or b"")
            rows = 0 if attributes is None else rows + (int(repeated[1]) if repeated else 1)
            if (last_value := cells.rfind(b"value-type")) >= 0:
                before = cells[: cells.find(b">", last_value)]
                columns = max(columns, sum(map(int, re.findall(rb'columns-repeated="(\d+)"', before))))
                yield rows, columns
