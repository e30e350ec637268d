"""A table's rows, dated, filtered and joined, with its roles as far as they are known."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from macq.data.economies import as_an_economy
from macq.data.filters import Filter
from macq.data.headers import QUANTITIES, meanings
from macq.data.heat_and_power import for_electricity
from macq.data.identity import in_one_spelling, with_plants_settled
from macq.data.input_prices import with_input_prices
from macq.data.joins import join
from macq.data.opening import open_joined_table
from macq.data.plants import LeftOut
from macq.data.recipe import Join, ProposedJoin, Recipe
from macq.data.roles import ESSENTIAL, NUMERIC, Roles, assign_roles, candidates, role_named
from macq.data.row_units import with_row_units
from macq.data.table import Table, quoted, unique_name
from macq.data.totals import without_totals
from macq.data.years.cells import year_of_table, years_in
from macq.data.years.wide import by_year
from macq.errors import Advice, InputError


@dataclass(frozen=True, eq=False)
class Prepared:
    """`whole` has every row, and `size_filters` wait for the sums."""

    whole: Table
    table: Table
    roles: Roles
    left_out: tuple[LeftOut, ...]
    size_filters: tuple[Filter, ...]


def prepare(table: Table, recipe: Recipe) -> Prepared:
    whole = by_year(replace(table, decimal=recipe.decimal), recipe.named)
    given = recipe.columns_in(whole)
    roles = as_an_economy(whole, assign_roles(whole, given), given, recipe)
    whole = _with_row_units(whole, roles, recipe)
    if recipe.year and not roles["year"]:
        whole, roles = _dated(whole, roles, recipe.year)
    whole = with_plants_settled(whole, roles, are_units=bool(recipe.group_by))
    table, left_out = without_totals(whole, roles, recipe.put_back)
    waiting = []
    for condition in (*_of_the_year(whole, roles, recipe.year), *recipe.filters):
        if table.lookup(condition.header) and not (condition.compares and recipe.group_by):
            table, left_out = _filtered(table, condition), _still_wanted(left_out, whole, condition)
        else:
            waiting.append(condition)
    for each in sorted(recipe.joins, key=lambda each: bool(_stands_in_for(each))):
        table = _joined(table, roles, each, recipe, waiting)
    table, roles = for_electricity(table, assign_roles(table, recipe.columns), recipe.columns)
    roles = with_input_prices(table, as_an_economy(table, roles, recipe.columns, recipe), recipe.input_price)
    for key in (header_or_role(table, roles, key, "group_by") for key in recipe.group_by):
        table = table if key in roles.of(*NUMERIC, "year") else in_one_spelling(table, key)
    size_filters = []
    for condition in (replace(each, header=header_or_role(table, roles, each.header, "where")) for each in waiting):
        left_out = _still_wanted(left_out, whole, condition)
        if condition.compares and recipe.group_by and condition.header in roles.of(*ESSENTIAL, "input"):
            size_filters.append(condition)
        else:
            table = _filtered(table, condition)
    return Prepared(whole, table, roles, left_out, tuple(size_filters))


def is_dated(table: Table, recipe: Recipe) -> bool:
    table = by_year(table, recipe.named)
    return bool(assign_roles(table, recipe.columns_in(table))["year"])


def header_or_role(table: Table, roles: Roles, name: str, setting: str) -> str:
    """A filter or a sum may name a role, such as "capacity", in place of its header."""
    try:
        return table.header(name, fix=setting)
    except InputError as error:
        try:
            role = role_named(name)
        except InputError:
            raise error from None
        if header := roles.one(role) or next((h for _, h in candidates(table, role)), None):
            return header
        raise


def _with_row_units(table: Table, roles: Roles, recipe: Recipe) -> Table:
    measured = {header: role for role in NUMERIC for header in roles[role]}
    given = set(recipe.column_units)
    for key in recipe.units:
        try:
            given |= set(roles[role_named(key)])
        except InputError:
            given |= set(filter(None, [table.lookup(key)]))
    return with_row_units(table, measured, given)


def _dated(table: Table, roles: Roles, year: int) -> tuple[Table, Roles]:
    if (own := year_of_table(table)) and own != str(year):
        raise InputError(f"The title of {table.name} gives the year as {own}, and not {year}.", fix="year")
    header = unique_name("year", table.headers)
    return table.with_column(header, str(year)), replace(roles, headers={**roles.headers, "year": (header,)})


def _of_the_year(table: Table, roles: Roles, year: int | None) -> list[Filter]:
    if not year or not (header := roles.one("year")):
        return []
    years = years_in(table.text[header])
    if year not in years:
        has = ", ".join(f"{each:.0f}" for each in sorted(set(years[years > 0])))
        raise InputError(f"{table.name} has no year {year}. It has: {has}.", fix="year")
    return [] if (years == year).all() else [Filter(header, "=", tuple(table.text[header][years == year].unique()))]


def _stands_in_for(join: Join) -> str | None:
    return join.stands_in_for if isinstance(join, ProposedJoin) else None


def _joined(table: Table, roles: Roles, each: Join, recipe: Recipe, waiting: list[Filter]) -> Table:
    price = _stands_in_for(each)
    if price and (price in recipe.prices or recipe.columns.get(price) or candidates(table, price)):
        return table
    other = replace(open_joined_table(each, recipe.encoding), decimal=recipe.decimal)
    if price and not (roles["year"] and table.text[roles["year"][0]].isin(other.text.iloc[:, 0]).any()):
        return table  # the price is then asked for
    known = {h: role for h in other.headers for role in meanings(other.names_of(h)) if role in (*QUANTITIES, *NUMERIC)}
    other = with_row_units(other, known)
    # A filter on what tells a key's rows apart, such as each delivery's fuel, picks among them.
    picking = [one for one in waiting if not one.compares and not table.lookup(one.header) and other.lookup(one.header)]
    for condition in (*(each.where if isinstance(each, ProposedJoin) else ()), *picking):
        other = _filtered(other, condition, f" of {other.name}")
    if isinstance(each, ProposedJoin) and each.brings is not None:
        keys = [header for role in ("id", "year") for _, header in candidates(other, role)[:1]]
        wanted = {*keys, *each.brings, *map(other.lookup, [*recipe.named, *(each.key or "").split("=")])}
        other = replace(other, text=other.text[[header for header in other.headers if header in wanted]])
    return join(table, roles, other, each.key or (roles.one("year") if price else None), recipe.named)


def _still_wanted(left_out: tuple[LeftOut, ...], whole: Table, condition: Filter) -> tuple[LeftOut, ...]:
    """A row that a filter removes was never asked for, and so is not left out."""
    if not left_out or not (header := whole.lookup(condition.header)):
        return left_out
    rows = whole.keep(whole.text.index.isin([each.row for each in left_out]))
    if condition.compares:
        kept = condition.holds_for(rows.read_numbers(header)[0])
    else:
        kept = condition.holds_for_words(rows.words(header), whole.kept_apart)
    wanted = set(rows.text.index[kept])
    return tuple(each for each in left_out if each.row in wanted)


def _filtered(table: Table, condition: Filter, whose: str = "") -> Table:
    kept = condition.matches(table)
    if not kept.any():
        raise InputError(f"No row of {table.name} has {condition}. Loosen that filter.", fix="where")
    return table.keep(kept).noting(f"Kept {kept.sum():,} of {len(table):,} rows{whose} with {condition}.")


def unused_options(prepared: Prepared, recipe: Recipe) -> Iterator[str]:
    """A note for each. Units and prices have theirs from `Measures`, which alone knows what it used."""
    table, roles = prepared.table, prepared.roles
    always_sum = [table.header(name, fix="always_sum") for name in recipe.always_sum]
    if always_sum and not recipe.group_by:
        yield Advice(f"Summing {quoted(always_sum)} goes unused: no rows are summed.", "group_by")
    elif idle := [each for each in always_sum if each not in roles.of(*ESSENTIAL, "input") or each in table.joined_on]:
        yield f"Summing {quoted(idle)} goes unused: only the table's own output, fuel, emissions and inputs can be."
    if recipe.deflator and (header := roles.one("deflator")):
        yield f'The column "{header}" goes unused: the price index is the typed one.'
    for role, price in (("fuel", "fuel_price"), ("output", "electricity_price")):
        if price in recipe.prices and not roles[role]:
            yield f"The typed {price.replace('_', ' ')} goes unused: the table has no {role}."
    for condition in (each for each in recipe.filters if not each.is_proposed):
        header = header_or_role(table, roles, condition.header, "where")
        whole = prepared.whole
        if header in whole.text and (lacking := condition.lacking_in(whole.words(header), whole.kept_apart)):
            yield Advice(f'The filter on {quoted(lacking)} goes unused: no row has that in "{header}".', "where")
