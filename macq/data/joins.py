"""Adds a second table's columns to the plants', and says what matched."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macq.data.files.grid import cell_text
from macq.data.headers import QUANTITIES, meanings
from macq.data.roles import PRICE_OF, ROLES, Roles, candidates
from macq.data.rows import read_years
from macq.data.states import state_code
from macq.data.table import Table, folded, quoted, unique_name
from macq.errors import Advice, InputError, Mend

_YEAR = r"(?:19|20)\d\d"
# EIA lists each state once for each class of customer, and once for all of them.
_ALL_SECTORS = r"\s*:\s*all sectors$"
_KEY = Mend("join_key", "HEADER=OTHER")


def join(table: Table, roles: Roles, other: Table, key: str | None) -> Table:
    own_key, other_key = _keys(table, roles, other, key)
    wanted, offered = _key_values(table.words(own_key)), _key_values(other.words(other_key))
    years, year_notes = _years(table, roles)
    year_header = next((h for _, h in candidates(other, "year") if h != other_key), None)
    notes = list(other.notes)
    if year_header and other.text[year_header].nunique() > 1 and years is not None:
        wanted, offered = (
            wanted + "|" + years,
            offered + "|" + _as_text(read_years(other, year_header), other),
        )
        notes += year_notes
    elif year_header and years is not None and not years.isin(other.text[year_header]).all():
        notes.append(f"{other.name} is for {other.text[year_header].iloc[0]}, which is not every plant's year.")
    if other.words(other_key).str.contains(_ALL_SECTORS, case=False).any():
        notes.append(f'From {other.name}, macq takes the rows for "all sectors".')

    is_used = (offered.isin(wanted) & (other.words(other_key) != "")).to_numpy()
    if not is_used.any():
        raise InputError(
            f'No "{own_key}" of {table.name} ({quoted(table.words(own_key).unique().tolist(), most=3)}) is in the '
            f'column "{other_key}" of {other.name}. Choose another key.',
            mend=_KEY,
        )
    columns = _columns_by_key(other, is_used, offered[is_used], {other_key, year_header}, notes)
    added = {name: values.reindex(wanted).set_axis(wanted.index) for name, values in columns.items()}
    unit = _unit_of_values(other)
    by_year = {header: added.pop(header) for header in list(added) if re.fullmatch(_YEAR, header)}
    if by_year and years is not None:
        stacked = pd.DataFrame(by_year)
        at = stacked.columns.get_indexer(pd.Index(years))
        picked = np.where(at >= 0, stacked.to_numpy(float)[np.arange(len(at)), at], np.nan)
        added[_subject(other) + unit] = pd.Series(picked, index=years.index)
        notes += [*year_notes, f"From {other.name}, each plant takes the column of its year."]
    added |= {year + unit: values for year, values in by_year.items()}
    notes.append(_report(table, own_key, wanted.isin(offered[is_used]), other, other_key))
    return _with_columns(table, other, own_key, added, notes)


def unused_prices(table: Table, roles: Roles, typed: Collection[str]) -> Iterator[Advice]:
    """A table is most often joined for its price, so a note says when another stands in its place."""
    in_use = roles.of(*(role for role in PRICE_OF.values() if role not in typed))
    spare = [header for header in table.joined_on if header not in in_use]
    for role in PRICE_OF.values():
        if role not in typed and any(header in table.joined_on for header in roles[role]):
            rivals = [header for header in spare if header in table.unguessed]
        else:
            rivals = spare
        ranks = {h: m.rank for h in rivals if (m := meanings(table.names_of(h)).get(role)) and table.is_numeric(h)}
        if ranks and (role in typed or roles[role]):
            header = min(ranks, key=ranks.__getitem__)
            unused = f'The joined column "{header}" goes unused: the {ROLES[role]}'
            if role in typed:
                yield Advice(f"{unused} is the typed one.", role)
            else:
                remedy = f"comes from {quoted(roles[role])}. To use it, give it that role."
                yield Advice(f"{unused} {remedy}", Mend("columns", header, role))


def _key_values(cells: pd.Series) -> pd.Series:
    """Keys without the differences that are only spelling: 007 is 7, and Alabama is AL."""

    def plain(cell: str) -> str:
        text = re.sub(r"^0*(\d+?)(\.0+)?$", r"\1", re.sub(_ALL_SECTORS, "", folded(cell)))
        return state_code(text) or text

    return cells.map({cell: plain(cell) for cell in cells.unique()}).astype("str")


def _keys(table: Table, roles: Roles, other: Table, key: str | None) -> tuple[str, str]:
    if key and "=" in key:
        own, _, others = key.partition("=")
        return table.header(own.strip(), _KEY), other.header(others.strip(), _KEY)
    states = [header for _, header in candidates(table, "state")[:1]]
    by_role = {"id": roles.of("id"), "state": states, "plant": roles.of("plant"), "year": roles.of("year")}
    if key:
        spelt = meanings((key,))
        named = [
            table.lookup(key),
            *(h for role, headers in by_role.items() if role in spelt for h in headers),
        ]
        own = next(filter(None, named), None) or table.header(key, _KEY)
        by_role = {next((role for role, headers in by_role.items() if own in headers), ""): [own]}
    for role, headers in by_role.items():
        for own in headers:
            alike = [other.lookup(key or own), *(h for _, h in candidates(other, role))]
            found = next(filter(None, alike), None)
            if not found and (key or role == "state"):
                found = _most_overlapping(other, set(_key_values(table.words(own))))
            if found:
                return own, found
    raise InputError(
        f"macq can't tell which columns of {table.name} and {other.name} to match. {other.name} has "
        f"{quoted(other.headers)}. Name the two.",
        mend=_KEY,
    )


def _most_overlapping(other: Table, wanted: set[str]) -> str | None:
    words = [header for header in other.headers if not other.is_numeric(header)]
    overlap = {header: len(wanted & set(_key_values(other.words(header))) - {""}) for header in words}
    return max((header for header in words if overlap[header]), key=overlap.__getitem__, default=None)


def _as_text(years: np.ndarray, table: Table) -> pd.Series:
    return pd.Series(map(cell_text, years), index=table.text.index, dtype="str")


def _years(table: Table, roles: Roles) -> tuple[pd.Series | None, list[str]]:
    if header := roles.one("year"):
        return _as_text(read_years(table, header), table), []
    if len(years := set(re.findall(rf"\b{_YEAR}\b", table.title))) == 1:
        year = years.pop()
        return pd.Series(year, index=table.text.index), [f"The title of {table.name} gives the year as {year}."]
    return None, []


def _columns_by_key(
    other: Table, is_used: np.ndarray, keys: pd.Series, skipped: set[str | None], notes: list[str]
) -> dict[str, pd.Series]:
    """One value a key for each column. Where rows share a key, quantities are summed and the rest must agree."""
    used, columns, summed, repeated = other.keep(is_used), {}, [], []
    for header in (header for header in other.headers if header not in skipped):
        known = meanings(other.names_of(header))
        is_measure = any(role in QUANTITIES or role.endswith("price") for role in known) and used.is_numeric(header)
        values = used.words(header).replace("", np.nan)
        if is_measure or re.fullmatch(_YEAR, header):
            values = pd.Series(used.numbers(header), index=keys.index)
        groups = values.groupby(keys)
        disagrees = groups.nunique() > 1
        if not disagrees.any():
            columns[header] = groups.first()
            if is_measure and groups.count().max() > 1:
                repeated.append(header)
        elif is_measure and any(role in QUANTITIES for role in known):
            columns[header] = groups.sum(min_count=1)
            summed.append(header)
        elif is_measure or re.fullmatch(_YEAR, header):
            rows = keys.index[keys == disagrees.idxmax()]
            raise InputError(
                f'In {other.name}, rows {rows[0]} and {rows[1]} have the same key, and "{header}" differs among '
                "such rows. Keep one row a key, or give both tables a year column."
            )
    for headers, how in ((summed, "sums"), (repeated, "takes one value of")):
        notes += [f"Where rows of {other.name} share a key, macq {how} {quoted(headers)}."] * bool(headers)
    return columns


def _unit_of_values(other: Table) -> str:
    """A table with a column a year may keep its unit in a column of its own."""
    header = other.lookup("units") or other.lookup("unit")
    units = set(other.text[header]) - {""} if header else set()
    return f" ({units.pop()})" if len(units) == 1 else ""


def _subject(other: Table) -> str:
    """What a table with a column a year is about: its title, or a first row that has no figures."""
    first = other.text.iloc[0]
    is_heading = not any(first[header] for header in other.headers if re.fullmatch(_YEAR, header))
    return str(first.iloc[0]) if is_heading else other.title or Path(other.name).stem


def _report(table: Table, own_key: str, matched: pd.Series, other: Table, other_key: str) -> str:
    report = f'Joined {other.name} on "{own_key}" = "{other_key}": {matched.sum():,} of {len(table):,} rows matched.'
    missed = table.words(own_key)[~matched].unique().tolist()
    return f"{report} No match for {quoted(missed, most=10)}." if missed else report


def _with_columns(table: Table, other: Table, key: str, added: dict[str, pd.Series], notes: list[str]) -> Table:
    """A column of a kind that the plants already have comes along, but takes a role only if it is asked to."""
    text, aliases, joined_on = table.text.copy(), dict(table.aliases), dict(table.joined_on)
    typed = pd.DataFrame(index=text.index) if table.typed is None else table.typed.copy()
    for header, values in added.items():
        is_second = any(candidates(table, role) for role in meanings(other.names_of(header)))
        name = header if header not in text else unique_name(f"{header} [{other.name}]", list(text.columns))
        text[name] = values.map(cell_text).astype("str")
        if pd.api.types.is_float_dtype(values):
            typed[name] = values
        aliases[name], joined_on[name] = other.names_of(header), key
        if is_second:
            table = replace(table, unguessed=table.unguessed | {name})
    notes = list(dict.fromkeys([*table.notes, *notes]))
    return replace(table, text=text, typed=typed, aliases=aliases, joined_on=joined_on, notes=tuple(notes))
