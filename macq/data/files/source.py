"""Where a table comes from."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import IO, Any

import pandas as pd

from macq.data.limits import MAX_FILE_BYTES
from macq.errors import InputError

STUDY_FORMAT = "macq-study"


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    content: bytes | pd.DataFrame

    def __post_init__(self) -> None:
        if isinstance(self.content, bytes):
            _check_size(self.name, len(self.content))

    @property
    def is_study(self) -> bool:
        """Whether this is meant to be a saved study, and not a table."""
        start = self.content[:200] if isinstance(self.content, bytes) else b""
        is_ours = start.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and STUDY_FORMAT.encode() in start
        return is_ours or self.name.lower().endswith((".json", ".macq"))


Readable = str | PathLike[str] | bytes | IO[Any] | pd.DataFrame | Source


def load(source: Readable) -> Source:
    """A path ("-" for standard input), bytes, an open file or a DataFrame."""
    if isinstance(source, Source):
        return source
    if isinstance(source, bytes | pd.DataFrame):
        return Source("the table", source)
    if source == "-":
        return Source("standard input", sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    if hasattr(source, "read"):
        content = source.read(MAX_FILE_BYTES + 1)
        name = Path(str(getattr(source, "name", "the table"))).name
        return Source(name, content.encode() if isinstance(content, str) else content)
    if not isinstance(source, str | PathLike):
        raise InputError(f"Expected a path, an open file or a DataFrame; got a {type(source).__name__}.")
    path = Path(source).expanduser()
    try:
        _check_size(path.name, path.stat().st_size)
        with path.open("rb") as file:
            return Source(path.name, file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"Can't read {source}: {error.strerror or error}. Check the path.") from error


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is larger than {MAX_FILE_BYTES // 10**6} MB, the most that macq reads. Save only the rows "
            "and columns that you need."
        )
