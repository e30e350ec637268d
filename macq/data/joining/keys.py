"""Which columns two tables are matched on, and what the match missed."""

from __future__ import annotations

import re
from collections.abc import Collection

import pandas as pd

from macq.data.spelling.headers import meanings
from macq.data.spelling.states import state_code
from macq.data.spelling.words import plain
from macq.data.table import Table
from macq.errors import InputError, Suggestion
from macq.wording import quoted

# EIA lists each state once for each class of customer, and once for all of them.
ALL_SECTORS = r"\s*:\s*all sectors$"
KEY = Suggestion("join_key", "HEADER=OTHER")


def key_values(cells: pd.Series, kept_apart: Collection[str] = ()) -> pd.Series:
    """Keys without the differences that are only spelling: 007 is 7, and Alabama is AL."""

    def key(cell: str) -> str:
        text = re.sub(ALL_SECTORS, "", plain(cell, kept_apart))
        return state_code(text) or text

    return cells.map({cell: key(cell) for cell in cells.unique()}).astype("str")


def keys_of(table: Table, other: Table, key: str | None) -> tuple[str, str]:
    roles = table.roles
    if key and "=" in key:
        own, _, others = key.partition("=")
        return table.header(own.strip(), KEY), other.header(others.strip(), KEY)
    states = [header for _, header in table.candidates("state")[:1]]
    by_role = {"id": roles.of("id"), "state": states, "plant": roles.of("plant"), "year": roles.of("year")}
    if key:
        spelt = meanings((key,))
        named = [
            table.lookup(key),
            *(h for role, headers in by_role.items() if role in spelt for h in headers),
        ]
        own = next(filter(None, named), None) or table.header(key, KEY)
        by_role = {next((role for role, headers in by_role.items() if own in headers), ""): [own]}
    for role, headers in by_role.items():
        for own in headers:
            alike = [other.lookup(key or own), *(h for _, h in other.candidates(role))]
            found = next(filter(None, alike), None)
            if not found and (key or role == "state"):
                found = _most_overlapping(other, set(key_values(table.words(own))))
            if found:
                return own, found
    raise InputError(
        f"macq can't tell which columns of {table.name} and {other.name} to match. {other.name} has "
        f"{quoted([header[:40] for header in other.headers], most=8)}. Name the two.",
        fix=KEY,
    )


def report(table: Table, own_key: str, matched: pd.Series, other: Table, other_key: str) -> str:
    """A few rows can be much of a fleet, so what is missed is also given by its emissions, on either side."""
    said = [f'Joined {other.name} on "{own_key}" = "{other_key}": {matched.sum():,} of {len(table):,} rows matched.']
    if missed := table.words(own_key)[~matched].unique().tolist():
        said.append(f"No match for {quoted(missed, most=10)}{_share(table, table.roles.one('emissions'), ~matched)}.")
    emissions = other.best_for("emissions")
    whole = table.whole_with(own_key)
    if emissions and (spare := ~key_values(other.words(other_key)).isin(key_values(whole.words(own_key)))).any():
        names = quoted(other.words(other_key)[spare].unique().tolist(), most=5)
        said.append(f"{table.name} has no row for {names} of {other.name}{_share(other, emissions, spare)}.")
    return " ".join(said)


def _share(table: Table, emissions: str | None, rows: pd.Series) -> str:
    tons = table.readable([emissions] if emissions else []).sum(axis=1)
    if not tons.sum() > 0:
        return ""
    share = tons[rows].sum() / tons.sum()
    return f", with {'under 0.1%' if 0 < share < 0.001 else f'{share:.1%}'} of the emissions"


def _most_overlapping(other: Table, wanted: set[str]) -> str | None:
    words = [header for header in other.headers if not other.is_numeric(header)]
    overlap = {header: len(wanted & set(key_values(other.words(header))) - {""}) for header in words}
    return max((header for header in words if overlap[header]), key=overlap.__getitem__, default=None)
