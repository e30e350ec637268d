"""Where a table comes from."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import IO, Any

import pandas as pd
import pyarrow as pa

from macq.arguments import kind_of
from macq.data.limits import MAX_FILE_BYTES
from macq.errors import InputError

STUDY_FORMAT = "macq-study"


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    content: bytes | pd.DataFrame

    def __post_init__(self) -> None:
        if isinstance(self.content, bytes) and len(self.content) > MAX_FILE_BYTES:
            raise InputError(
                f"{self.name} is larger than {MAX_FILE_BYTES // 10**6} MB, the most that macq reads. Save only the "
                "rows and columns that you need."
            )

    @cached_property
    def opened(self) -> dict[Any, Any]:
        """Its tables, by how they were opened. A page asks for the same ones at every change."""
        return {}

    @property
    def is_study(self) -> bool:
        """Whether this is meant to be a saved study, and not a table."""
        start = self.content[:200] if isinstance(self.content, bytes) else b""
        is_ours = start.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{") and STUDY_FORMAT.encode() in start
        return is_ours or self.name.lower().endswith((".json", ".macq"))


Readable = str | PathLike[str] | bytes | IO[Any] | pd.DataFrame | Source


def load(source: Readable) -> Source:
    """A path ("-" for standard input), bytes, an open file, or a pandas or polars DataFrame."""
    if isinstance(source, Source):
        return source
    if isinstance(source, bytes | pd.DataFrame):
        return Source("the table", source)
    if isinstance(source, str) and source == "-":
        return _read("standard input", sys.stdin and sys.stdin.buffer)
    if hasattr(source, "__arrow_c_stream__") and hasattr(source, "columns"):  # as a polars DataFrame has
        return Source("the table", pa.table(source).to_pandas())
    if hasattr(source, "read") and callable(source.read):
        return _read(Path(str(getattr(source, "name", "the table"))).name, source)
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"Expected a path, an open file or a DataFrame; got {kind_of(source)}. macq needs each column's header, "
            "so make a pandas or polars DataFrame of it first."
        )
    path = Path(source).expanduser()
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Can't read {source}: {getattr(error, 'strerror', error)}. Check the path.") from error
    return Source(path.name, content)


def load_all(sources: Readable | Sequence[Readable]) -> list[Source]:
    """One, or a list of them. A list of anything else is taken for rows with no headers."""
    is_several = isinstance(sources, list | tuple) and len(sources) > 0
    if is_several and not any(isinstance(each, list | tuple | dict | int | float) for each in sources):  # type: ignore[union-attr]
        loaded = [load(each) for each in sources]  # type: ignore[union-attr, arg-type]
        is_unnamed = [each.name == "the table" and len(loaded) > 1 for each in loaded]
        return [replace(each, name=f"table {at + 1}") if is_unnamed[at] else each for at, each in enumerate(loaded)]
    return [load(sources)]  # type: ignore[arg-type]


def _read(name: str, file: Any) -> Source:
    try:
        content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError, AttributeError) as error:
        raise InputError(f"Can't read {name} ({error}). It must be open for reading, best in binary mode.") from error
    return Source(name, content.encode() if isinstance(content, str) else content)
