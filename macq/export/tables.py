"""Tables as CSV text that is safe to open in a spreadsheet, and files written whole or not at all."""

from __future__ import annotations

import errno
import os
import re
import secrets
import shutil
from pathlib import Path

import pandas as pd

from macq.arguments import file_path
from macq.errors import InputError
from macq.wording import figure

# A spreadsheet runs a cell that starts with one of these as a formula. Text that already has apostrophes before
# one gets another, so that reading can take exactly one off.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def to_csv(frame: pd.DataFrame) -> str:
    """The table without its index, with every digit of its numbers and no text that would run as a formula."""
    safe = frame.copy()
    for position, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_as_text).array)
    # The writer quotes a cell for the line endings that it uses, and a lone carriage return needs that too.
    text = safe.to_csv(index=False, header=[str(_as_text(name)) for name in frame], lineterminator="\r\n")
    return re.sub(r'("[^"]*")|\r\n', lambda match: match[1] or "\n", text)


def to_markdown(frame: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return "" if pd.isna(value) else figure(value)
        return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", " ".join(str(value).split()))

    headers = [cell(str(name).replace("_", " ")) for name in frame]
    rows = [headers, ["---"] * frame.shape[1], *([*map(cell, row)] for row in frame.itertuples(index=False))]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def write_whole(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Write a file so that it is either complete or as it was. Text is written as UTF-8."""
    data = content.encode() if isinstance(content, str) else content
    target = file_path("path", path)
    try:
        if is_stream(target):
            with target.open("ab") as stream:
                stream.write(data)
        else:
            _replace(target.resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        remedy = "Make room on the disk" if error.errno == errno.ENOSPC else "Choose another path"
        raise InputError(f"Can't write {path}: {error.strerror or error}. {remedy}.") from error


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        return f"'{cell}"
    return cell


def is_stream(target: Path) -> bool:
    """A pipe or a device can't be swapped for another file, nor can the file that /dev/stdout stands for."""
    named = target.as_posix().startswith(("/dev/std", "/dev/fd/", "/proc/self/fd/"))
    return named or (target.exists() and not target.is_file())


def _replace(target: Path, data: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = target.with_name(f".macq-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
