"""The files that a command is to write, checked before the work so that none of it is lost."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from macq.cli.streams import flag_for
from macq.errors import InputError
from macq.export.tables import is_stream

# Endings that promise a format. Any other, such as .txt or .out, promises nothing.
_FORMAT_ENDINGS = re.compile(
    "csv|tsv|tab|jsonl?|ndjson|geojson|xml|ya?ml|toml|sql|sqlite|db|dbf|shp|parquet|feather|arrow|orc|h5|hdf5|nc"
    "|xls[bmx]?|ods|numbers|dta|sav|sas7bdat|xpt|rds|rda|rdata|mat|pkl|pickle|ipynb"
    "|html|markdown|rmd|qmd|rst|tex|latex|typ|pdf|docx?|odt|rtf|pptx?|png|jpe?g|gif|svg"
    "|zip|7z|tar|t?gz|bz2|xz|zst"
)
_SAME_FORMAT = {"md": "markdown", "htm": "html"}
STANDARD_OUTPUT = "-"
_DESTINATIONS = ("out", "save_study", "checkpoint")


def chosen_format(args: argparse.Namespace) -> str | None:
    """None where a person is reading at a terminal."""
    if args.format or (not args.out and sys.stdout.isatty()):
        return args.format
    return _format_of(args.out or "", args.formats, "--out")


def check_destinations(args: argparse.Namespace, inputs: Iterable[str] = ()) -> None:
    chosen_format(args)
    _format_of(getattr(args, "save_study", None) or "", ("json",), "--save-study")
    taken: dict[Path, str] = {}
    for name in _DESTINATIONS:
        if (given := getattr(args, name, None)) is None or (name, given) == ("out", STANDARD_OUTPUT):
            continue
        path, flag = Path(given), flag_for(name)
        if given in ("", STANDARD_OUTPUT):
            raise InputError(f'{flag} needs the path of a file; got "{given}".')
        if path.is_dir() or not path.parent.is_dir():
            why = "it is a folder" if path.is_dir() else "its folder does not exist"
            raise InputError(f"Can't write {path}: {why}.", fix=name)
        if any(_is_input(path, source) for source in inputs):
            raise InputError(f"{path} is also the input, and writing would destroy it. Choose another path.", fix=name)
        if not is_stream(path) and (other := taken.setdefault(Path(os.path.normcase(path.resolve())), flag)) != flag:
            raise InputError(f"{other} and {flag} are the same file, {path}, so one would be lost. Give each its own.")


def _format_of(path: str, formats: tuple[str, ...], flag: str) -> str:
    ending = Path(path).suffix.lower().lstrip(".")
    named = _SAME_FORMAT.get(ending, ending)
    if _FORMAT_ENDINGS.fullmatch(named) and named not in formats:
        raise InputError(f"Here {flag} writes {' or '.join(formats)}, and not {ending}. Give {path} another ending.")
    return named if named in formats else formats[0]


def _is_input(path: Path, source: str) -> bool:
    with suppress(OSError, ValueError, AttributeError):  # what can't be read is reported when it is read
        read = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).expanduser().stat()
        return path.is_file() and os.path.samestat(path.stat(), read)
    return False
