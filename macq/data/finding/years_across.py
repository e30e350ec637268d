"""A table with a column for each quantity and year, as one with a row for each plant and year."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from macq.data.finding.stacking import one_under_another, renamed, without_year
from macq.data.roles import ESSENTIAL
from macq.data.spelling.headers import meanings
from macq.data.spelling.words import folded
from macq.data.spelling.years import only_year_in
from macq.data.table import Table
from macq.wording import quoted, unique_name


def a_row_a_year(table: Table, named: Collection[str]) -> Table:
    """As it is, if one of its years' columns is `named`: the user wants that year."""
    years = {header: year for header in table.headers if (year := only_year_in(header)) and header != year}
    if len(set(years.values())) < 2 or table.parts:
        return table
    stems: dict[str, str] = {}
    columns: dict[str, dict[str, str]] = {}
    for header, year in years.items():
        stem = stems.setdefault(folded(without_year(header)), without_year(header))
        columns.setdefault(stem, {})[year] = header
    flows = [header for role in ESSENTIAL for _, header in table.candidates(role)[:1]]
    # A figure for one year, such as capacity in 2020, holds for all. A year's output or fuel does not.
    columns = {stem: own for stem, own in columns.items() if len(own) > 1 or set(ESSENTIAL) & set(meanings((stem,)))}
    spread = {header for own in columns.values() for header in own.values()}
    is_wanted_as_it_is = any(folded(name) in map(folded, spread) for name in named)
    if is_wanted_as_it_is or not spread >= set(flows) or sum(len(own) > 1 for own in columns.values()) < 2:
        return table
    constant = {header: header for header in table.headers if header not in spread}
    header_of = {stem: unique_name(stem, constant) for stem in columns}
    year_header = unique_name("year", [*constant, *header_of.values()])
    every_year, parts = sorted({year for own in columns.values() for year in own}), []
    for year in every_year:
        its_own = {own[year]: header_of[stem] for stem, own in columns.items() if year in own}
        headers = {header: new for header in table.headers if (new := constant.get(header) or its_own.get(header))}
        parts.append(renamed(table, headers).with_column(year_header, year))
    long = one_under_another(parts, [f"year {year}" for year in every_year])
    note = (
        f"The table has a column a year for {quoted(columns, most=6)}, so each row becomes {len(every_year)}, "
        f"for {every_year[0]} to {every_year[-1]}."
    )
    unguessed = frozenset(header for _, header in table.candidates("year"))
    return replace(long, unguessed=unguessed, repeats_rows=True).noting(note)
