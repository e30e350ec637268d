"""Sheets or files that are laid out alike, one under the other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from macq.data.limits import PART
from macq.data.opening.grid import check_shape
from macq.data.roles import PRICE_OF, TAGGED
from macq.data.spelling.headers import QUANTITIES
from macq.data.spelling.words import folded
from macq.data.spelling.years import YEAR_IN_WORDS, bare_year
from macq.data.table import Table
from macq.errors import InputError
from macq.wording import count, quoted, unique_name


def is_alike(first: Table, second: Table) -> bool:
    return shares_headers(first, second) and not _unshared_figures(first, second)


def shares_headers(first: Table, second: Table) -> bool:
    """Most of them, whichever table one counts. Tables with years across need not have the same years."""
    own, others = (
        {
            "\0" if bare_year(header) else _undated(header)
            for header in table.headers
            if not header.startswith("column ")
        }
        for table in (first, second)
    )
    return len(own & others) > 0.6 * max(len(own), len(others))


def has_years_across(table: Table) -> bool:
    return any(map(bare_year, table.headers))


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
    own_years = [table.best_for("year") for table in tables]
    years = [
        None if own or has_years_across(table) else table.stated_year()
        for own, table in zip(own_years, tables, strict=True)
    ]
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
        part = part if own else part.with_column(added, year or (Path(name).stem if kind == "file" else name))
        # With years across, a title may be all that says what the figures are.
        parts.append(part.with_column("title", table.title) if has_years_across(table) else part)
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
        used = [*map(table.best_for, (*QUANTITIES, *PRICE_OF.values())), *filter(TAGGED.fullmatch, table.headers)]
        found += [header for header in used if header and _undated(header) not in others]
    return found
