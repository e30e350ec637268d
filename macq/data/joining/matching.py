"""Adds a second table's columns to the plants', and says what matched."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from macq.data.bad_cells import refuse
from macq.data.finding.stacking import has_years_across
from macq.data.joining.by_state import by_state
from macq.data.joining.keys import ALL_SECTORS, KEY, key_values, keys_of, report
from macq.data.joining.one_a_key import one_a_key
from macq.data.roles import PRICE_OF, ROLES
from macq.data.spelling.headers import meanings
from macq.data.spelling.numbers import cell_text
from macq.data.spelling.words import respelt
from macq.data.spelling.years import YEAR
from macq.data.table import Table
from macq.errors import Advice, InputError, Suggestion
from macq.wording import quoted, unique_name


def join(table: Table, other: Table, key: str | None, named: Mapping[str, str], unwanted: Collection[str]) -> Table:
    """`named` has the headers that the user has named anywhere, with their roles. They all come along."""
    roles = table.roles
    other = by_state(other, [*named, *(key or "").split("=")[1:]])
    named = {found: role for name, role in named.items() if not table.lookup(name) and (found := _named(other, name))}
    own_key, other_key = keys_of(table, other, key)
    apart = table.kept_apart if own_key in roles.of("id", "plant") else ()
    wanted, offered = key_values(table.words(own_key), apart), key_values(other.words(other_key), apart)
    years, year_notes = _years(table)
    year_header = next((h for _, h in other.candidates("year") if h != other_key), None)
    its_years = _years_in(other, year_header) if year_header else None
    notes, another_year = list(other.notes), None
    if its_years is not None and its_years.nunique() > 1:
        if years is not None:
            wanted, offered = wanted + "|" + years, offered + "|" + its_years
            notes += year_notes
        elif (its_years.groupby(offered).nunique() > 1).any():
            raise InputError(
                f"{other.name} has several years, and {table.name} doesn't say which is its own. Give its year.",
                fix=Suggestion("year", "YEAR"),
            )
    elif years is not None and own_key != roles.one("year") and not has_years_across(other):
        year = other.stated_year() if its_years is None else its_years.iloc[0]
        if year and (years != year).any():
            notes.append(f"{other.name} is for {year}, which is not every row's year.")
            another_year = pd.Series(year, years.index).where(years != year, "")
    if other.words(other_key).str.contains(ALL_SECTORS, case=False).any():
        notes.append(f'From {other.name}, macq takes the rows for "all sectors".')

    is_used = (offered.isin(wanted) & (other.words(other_key) != "")).to_numpy()
    if not is_used.any():
        in_years = " in the same year" if wanted.str.contains("|", regex=False).all() else ""
        raise InputError(
            f'No "{own_key}" of {table.name} ({quoted(table.words(own_key).unique().tolist(), most=3)}) is in the '
            f'column "{other_key}" of {other.name}{in_years}. Choose another key.',
            fix=KEY,
        )
    if alike := respelt(other.words(other_key)[is_used], apart):
        notes.append(f"In {other.name}, macq takes {quoted(alike[0])} for one key, as it does any that are so alike.")
    skipped = {other_key, year_header, *(units.column for units in other.row_units.values()), *unwanted} - set(named)
    columns, said = one_a_key(other.keep(is_used), offered[is_used], skipped, named)
    added = {name: values.reindex(wanted).set_axis(wanted.index) for name, values in columns.items()}
    unit, notes = _unit_of_values(other), notes + said
    by_year = {header: added.pop(header) for header in list(added) if re.fullmatch(YEAR, header)}
    if by_year and years is not None:
        stacked = pd.DataFrame(by_year)
        at = stacked.columns.get_indexer(pd.Index(years))
        picked = np.where(at >= 0, stacked.to_numpy(float)[np.arange(len(at)), at], np.nan)
        added[_subject(other) + unit] = pd.Series(picked, index=years.index)
        notes += [*year_notes, f"From {other.name}, each row takes the column of its year."]
    added |= {year + unit: values for year, values in by_year.items()}
    notes.append(report(table, own_key, wanted.isin(offered[is_used]), other, other_key))
    joined = _with_columns(table, other, own_key, added, notes)
    if another_year is None:
        return joined
    new = [header for header in joined.headers if header not in table.text]
    return replace(joined, of_another_year={**table.of_another_year, **dict.fromkeys(new, another_year)})


def unused_prices(table: Table, typed: Collection[str]) -> Iterator[Advice]:
    """A table is most often joined for its price, so a note says when another stands in its place."""
    roles = table.roles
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
                yield Advice(f"{unused} comes from {quoted(roles[role])}.", Suggestion("columns", header, role))


def _named(other: Table, name: str) -> str | None:
    """A header that both tables have is named with its file: "Cost [prices.csv]"."""
    return other.lookup(name.removesuffix(f" [{other.name}]"))


def _years_in(table: Table, header: str) -> pd.Series:
    years, bad = table.read_years(header)
    refuse(bad, table.name, table.headers)
    return pd.Series(map(cell_text, years), index=table.text.index, dtype="str")


def _years(table: Table) -> tuple[pd.Series | None, list[str]]:
    if header := table.roles.one("year"):
        return _years_in(table, header), []
    if year := table.stated_year():
        said = f"The title or the name of {table.name} gives the year as {year}."
        return pd.Series(year, index=table.text.index), [said]
    return None, []


def _unit_of_values(other: Table) -> str:
    """A table with a column a year may keep its unit in a column of its own."""
    header = other.lookup("units") or other.lookup("unit")
    units = set(other.text[header]) - {""} if header else set()
    return f" ({units.pop()})" if len(units) == 1 else ""


def _subject(other: Table) -> str:
    """What a table with a column a year is about: its title, or a first row that has no figures."""
    first = other.text.iloc[0]
    is_heading = not any(first[header] for header in other.headers if re.fullmatch(YEAR, header))
    return str(first.iloc[0]) if is_heading else other.title or Path(other.name).stem


def _with_columns(table: Table, other: Table, key: str, added: dict[str, pd.Series], notes: list[str]) -> Table:
    """A column of a kind that the plants already have comes along, but takes a role only if it is asked to."""
    text, aliases, joined_on = table.text.copy(), dict(table.aliases), dict(table.joined_on)
    typed = pd.DataFrame(index=text.index) if table.typed is None else table.typed.copy()
    for header, values in added.items():
        is_second = any(table.candidates(role) for role in meanings(other.names_of(header)))
        name = header if header not in text else unique_name(f"{header} [{other.name}]", list(text.columns))
        text[name] = values.map(cell_text).astype("str")
        if pd.api.types.is_float_dtype(values):
            typed[name] = values
        aliases[name], joined_on[name] = other.names_of(header), key
        if is_second:
            table = replace(table, unguessed=table.unguessed | {name})
    notes = list(dict.fromkeys([*table.notes, *notes]))
    return replace(table, text=text, typed=typed, aliases=aliases, joined_on=joined_on, notes=tuple(notes))
