"""Where a command's answer goes, and in which form."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from macq.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from macq.costs.result import Result

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")  # a name must not steer the terminal
_SUMMARY_ROWS = 12


def say(text: str) -> None:
    print(_CONTROL.sub(" ", text), file=sys.stderr, flush=True)


def show(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding
    print(_CONTROL.sub(" ", "\n".join(lines)).encode(encoding, "replace").decode(encoding), flush=True)


def chosen_format(args: argparse.Namespace) -> str | None:
    """None where a person is reading at a terminal."""
    if args.format or (not args.out and sys.stdout.isatty()):
        return args.format
    suffix = Path(args.out or "").suffix.lower().lstrip(".")
    if suffix not in args.formats and suffix in ("json", "xlsx", "xls", "ods", "parquet", "html"):
        raise InputError(
            f"This command writes {' or '.join(args.formats)}, and not {suffix}. Give --out another ending."
        )
    return str(suffix if suffix in args.formats else args.formats[0])


def refuse_to_overwrite(args: argparse.Namespace, inputs: Iterable[str] = ()) -> None:
    """Checked before the work, so that none is lost."""
    if args.formats:
        chosen_format(args)
    for out in (Path(path) for path in (args.out, getattr(args, "save_study", None)) if path):
        if out.is_dir() or not out.parent.is_dir():
            raise InputError(f"Can't write {out}: {'it is a folder' if out.is_dir() else 'its folder does not exist'}.")
        if out.is_file() and any(Path(path).is_file() and out.samefile(path) for path in inputs):
            raise InputError(f"{out} is also the input, and writing would destroy it. Choose another path.")


def write(args: argparse.Namespace, content: str | bytes) -> None:
    from macq.export.tables import write_whole

    if args.out:
        write_whole(args.out, content)
        say(f"Wrote {args.out}.")
    elif isinstance(content, bytes) and sys.stdout.isatty():
        raise InputError("That format can't be shown in a terminal. Name a file with --out.")
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
        sys.stdout.flush()


def answer(args: argparse.Namespace, table: pd.DataFrame, record: Any, summary: Callable[[], list[str]]) -> None:
    """`table` as CSV, `record` as JSON, or the `summary` for a terminal."""
    from macq.export.records import to_json
    from macq.export.tables import to_csv

    match chosen_format(args):
        case None:
            show([*summary(), "", "For every figure, add --format csv or --format json, or --out PATH."])
        case "json":
            write(args, to_json(record))
        case _:
            write(args, to_csv(table))


def answer_study(
    args: argparse.Namespace,
    result: Result,
    table: pd.DataFrame,
    record: dict[str, Any],
    *shown: str | pd.DataFrame,
) -> None:
    """An answer that rests on a result. Sentences in `shown` also go to standard error, beside a table or record."""
    from macq.export.columns import in_words
    from macq.export.records import context_record

    def summary() -> list[str]:
        lines = []
        for part in shown:
            if isinstance(part, str):
                lines.append(part)
            else:
                more = [f"and {len(part) - _SUMMARY_ROWS:,} more rows"] * (len(part) > _SUMMARY_ROWS)
                lines += ["", in_words(part.head(_SUMMARY_ROWS), result).to_string(index=False), *more]
        return lines

    if chosen_format(args):
        for sentence in (part for part in shown if isinstance(part, str)):
            say(sentence)
    context = context_record(result)
    answer(args, table, {"settings": context.pop("settings")} | record | context, summary)
