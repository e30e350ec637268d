"""Sheets or files that are laid out alike, one under the other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from macq.data.files.grid import check_shape
from macq.data.files.opening import every_sheet
from macq.data.files.source import Source
from macq.data.limits import PART
from macq.data.roles import NUMERIC, assign_roles, candidates, has_essentials
from macq.data.table import Table, folded, quoted, unique_name
from macq.data.years.cells import YEAR_IN_WORDS, only_year_in, year_of_table
from macq.errors import InputError
from macq.wording import count

ALL_SHEETS = "all"


def all_sheets(source: Source) -> Table:
    """Those that are like the first with plants in it."""
    tables = list(every_sheet(source))
    if not tables:
        raise InputError(f"No sheet of {source.name} holds a table.", fix="sheet")
    dated = [table for table in tables if only_year_in(table.sheet or "")]
    first = next(filter(has_essentials, [*dated, *tables]), None) or max(dated or tables, key=lambda t: t.text.size)
    # A year's sheet must match, and is never skipped. A summary beside the years is no part of them.
    chosen = dated if first in dated and len(dated) > 1 else [table for table in tables if is_alike(first, table)]
    table = stacked(chosen, "sheet", [str(each.sheet) for each in chosen])
    skipped = [sheet for sheet in first.sheets if sheet not in [each.sheet for each in chosen]]
    table = table.noting(f"Skipped the other sheets: {quoted(skipped)}.") if skipped else table
    return replace(table, name=source.name, sheet=ALL_SHEETS, sheets=first.sheets)


def has_like_sheets(source: Source) -> bool:
    if "like sheets" not in source.opened:
        try:
            source.opened["like sheets"] = len(all_sheets(source).parts) > 1
        except InputError:
            source.opened["like sheets"] = False
    return bool(source.opened["like sheets"])


def is_alike(first: Table, second: Table) -> bool:
    return shares_headers(first, second) and not _unshared_figures(first, second)


def shares_headers(first: Table, second: Table) -> bool:
    """Most of them, whichever table one counts."""
    own, others = (set(map(_undated, table.headers)) for table in (first, second))
    return len(own & others) > 0.6 * max(len(own), len(others))


def stacked(tables: Sequence[Table], kind: str, names: Sequence[str]) -> Table:
    """Each is a `kind` of thing, a sheet or a file. One with no year column has its year in its name or title."""
    for table, name in zip(tables[1:], names[1:], strict=True):
        if differing := _unshared_figures(tables[0], table) or (
            [] if shares_headers(tables[0], table) else table.headers
        ):
            raise InputError(
                f'The {kind}s "{names[0]}" and "{name}" are not laid out alike: only one has '
                f"{quoted(differing, most=4)}. Give them the same headers and units."
            )
    own_years = [next((header for _, header in candidates(table, "year")), None) for table in tables]
    years = [None if own else year_of_table(table, by_name=True) for own, table in zip(own_years, tables, strict=True)]
    undated = [name for name, own, year in zip(names, own_years, years, strict=True) if not own and not year]
    if undated and len(undated) < len(tables):
        raise InputError(f'macq can\'t tell the year of the {kind} "{undated[0]}". Put it in its name, or in a column.')
    headers: dict[str, str] = {}
    shared = set.intersection(*(set(table.headers) for table in tables))
    for header in (header for table in tables for header in table.headers):
        headers.setdefault(_undated(header), header if header in shared else without_year(header))
    added = next(filter(None, own_years), None) or unique_name(kind if undated else "year", headers.values())
    parts = []
    for table, name, own, year in zip(tables, names, own_years, years, strict=True):
        is_clear = len(set(map(_undated, table.headers))) == len(table.headers)
        part = renamed(
            table, {h: added if h == own else headers[_undated(h)] if is_clear else h for h in table.headers}
        )
        parts.append(part if own else part.with_column(added, year or name))
    listed = [
        f'"{name}"' + (f" as {year}" if year and year != name else "") for name, year in zip(names, years, strict=True)
    ]
    table = one_under_another(parts, [f'{kind} "{name}"' for name in names])
    notes = [f"{part}: {note}" for part, each in zip(table.parts, tables, strict=True) for note in each.notes]
    stacking = f"Stacked {count(len(tables), kind)}: {', '.join(listed)}."
    name = f"{tables[0].name} and {len(tables) - 1} more"
    return replace(
        table, name=name, title="", source_index=None, notes=(stacking, *(n[0].upper() + n[1:] for n in notes))
    )


def one_under_another(tables: Sequence[Table], parts: Sequence[str]) -> Table:
    check_shape(tables[0].name, sum(map(len, tables)) + 1, max(len(table.headers) for table in tables))
    indexes = [table.text.index % PART + at * PART for at, table in enumerate(tables)]
    text = pd.concat([table.text.set_axis(index) for table, index in zip(tables, indexes, strict=True)])
    typed = [
        table.typed.set_axis(index) for table, index in zip(tables, indexes, strict=True) if table.typed is not None
    ]
    return replace(
        tables[0],
        text=text.fillna("").astype("str"),
        typed=pd.concat(typed).reindex(text.index) if typed else None,
        aliases={header: names for table in reversed(tables) for header, names in table.aliases.items()},
        comma_separated=all(table.comma_separated or table.typed is not None for table in tables),
        parts=tuple(parts),
    )


def renamed(table: Table, headers: dict[str, str]) -> Table:
    """With these columns only."""
    typed = None if table.typed is None else table.typed.reindex(columns=list(headers)).rename(columns=headers)
    aliases = {
        new: table.names_of(old) if new == old else tuple(dict.fromkeys([new, *map(without_year, table.names_of(old))]))
        for old, new in headers.items()
    }
    return replace(table, text=table.text[list(headers)].rename(columns=headers), typed=typed, aliases=aliases)


def without_year(header: str) -> str:
    bare = re.sub(
        r"[(\[][ ,]*[)\]]|(?<=[(\[])[ ,]+|[ ,]+(?=[)\]])", "", YEAR_IN_WORDS.sub("\0", header).replace("(\0)", "\0")
    )
    bare = re.sub(r"(?:[ _.,:-]+(?:in |for )?)?\0[.:,]?", "", bare)
    return " ".join(re.sub(r"(?<=[(\[])[ ,]+", "", bare).strip(" _.,:-").split()) or header


def _undated(header: str) -> str:
    return folded(without_year(header))


def _unshared_figures(first: Table, second: Table) -> list[str]:
    """The columns in use that only one has."""
    found = []
    for table, other in ((first, second), (second, first)):
        others = set(map(_undated, other.headers))
        found += [header for header in assign_roles(table, {}).of(*NUMERIC) if _undated(header) not in others]
    return found
