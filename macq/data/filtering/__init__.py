"""Step 4: the rows that count. A filter removes rows that were never asked for, and any other that goes is listed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from macq.data.conditions import Filter
from macq.data.filtering.exclusions import without_excluded
from macq.data.filtering.heat_and_power import with_heat_and_power_labelled
from macq.data.filtering.part_years import without_part_years
from macq.data.filtering.repeats import without_repeats
from macq.data.filtering.totals import without_sum_of_the_rest, without_totals
from macq.data.recipe import Recipe
from macq.data.roles import ESSENTIAL
from macq.data.table import Table
from macq.errors import Advice, NotInTableError
from macq.wording import quoted


def filter_rows(table: Table, recipe: Recipe) -> Table:
    """A filter on a column that a join or a sum has yet to make waits for it."""
    table = replace(table, unfiltered=table, waiting=(*_of_the_year(table, recipe.year), *recipe.filters))
    table = without_totals(table, recipe.put_back)
    for condition in table.waiting:
        if table.lookup(condition.header) and not (condition.compares and recipe.group_by):
            table = filtered(table, condition)
    return table if recipe.joins else filter_the_rest(table, recipe)


def filter_the_rest(table: Table, recipe: Recipe) -> Table:
    """Once the table has all its columns."""
    table = with_heat_and_power_labelled(table)
    for condition in table.waiting:
        is_a_size = _header_of(table, condition) in table.roles.of(*ESSENTIAL, "input")
        if is_a_size and condition.compares and recipe.group_by:
            table = _asked_for(table, condition)
        else:
            table = filtered(table, condition)
    table = without_part_years(without_repeats(table, recipe), recipe.put_back)
    table = without_sum_of_the_rest(table, recipe.put_back)
    return without_excluded(table, recipe.excluded).noting(*_unused_values(table, recipe))


def filtered(table: Table, condition: Filter, whose: str = "") -> Table:
    header = _header_of(table, condition)
    if condition.compares:
        kept = condition.holds_for(table.numbers(header))
    else:
        kept = condition.matches_words(table.words(header), "where", table.kept_apart)
    if not kept.any():
        raise NotInTableError(f"No row of {table.name} has {condition}. Loosen that filter.", [condition], "where")
    note = f"Kept {kept.sum():,} of {len(table):,} rows{whose} with {condition}."
    waiting = tuple(each for each in table.waiting if each != condition)
    return replace(_asked_for(table.keep(kept), condition), waiting=waiting).noting(note)


def _asked_for(table: Table, condition: Filter) -> Table:
    """A row that a filter removes was never asked for, and so is not listed as left out."""
    left_out, whole = table.left_out, table.whole
    if left_out and (header := whole.column_for(condition.header)):
        rows = whole.keep(whole.text.index.isin([each.row for each in left_out]))
        if condition.compares:
            kept = condition.holds_for(rows.read_numbers(header)[0])
        else:
            kept = condition.holds_for_words(rows.words(header), whole.kept_apart)
        wanted = set(rows.text.index[kept])
        left_out = tuple(each for each in left_out if each.row in wanted)
    return replace(table, left_out=left_out)


def _header_of(table: Table, condition: Filter) -> str:
    return table.column_for(condition.header) or table.header(condition.header, fix="where")


def _of_the_year(table: Table, year: int | None) -> list[Filter]:
    if not year or not (header := table.roles.one("year")):
        return []
    years = table.years
    if not (years == year).any():
        has = ", ".join(f"{each:.0f}" for each in sorted(set(years) - {0}))
        raise NotInTableError(f"{table.name} has no year {year}. It has: {has}.", [year], "year")
    return [] if (years == year).all() else [Filter(header, "=", tuple(table.text[header][years == year].unique()))]


def _unused_values(table: Table, recipe: Recipe) -> Iterator[Advice]:
    whole = table.whole
    for condition in (each for each in recipe.filters if not each.is_proposed):
        header = _header_of(table, condition)
        if header in whole.text and (lacking := condition.lacking_in(whole.words(header), whole.kept_apart)):
            yield Advice(f'The filter on {quoted(lacking)} goes unused: no row has that in "{header}".', "where")
