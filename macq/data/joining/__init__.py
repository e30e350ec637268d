"""Step 5: other tables' columns are added to the plants'."""

from __future__ import annotations

from macq.data.assigning import with_roles
from macq.data.assigning.row_units import with_row_units
from macq.data.filtering import filter_the_rest, filtered
from macq.data.finding import lay_out
from macq.data.finding.sheets import open_joined_table
from macq.data.joining.matching import join, unused_prices
from macq.data.recipe import Join, ProposedJoin, Recipe
from macq.data.roles import NUMERIC
from macq.data.spelling.headers import QUANTITIES, meanings
from macq.data.table import Table


def join_tables(table: Table, recipe: Recipe) -> Table:
    """A column that comes so may take a role, or be the one that a filter waits for."""
    if not recipe.joins:
        return table
    for each in sorted(recipe.joins, key=lambda each: bool(_stands_in_for(each))):
        table = _joined(table, each, recipe)
    table = filter_the_rest(with_roles(table, recipe), recipe)
    return table.noting(*unused_prices(table, recipe.prices))


def _stands_in_for(join: Join) -> str | None:
    return join.stands_in_for if isinstance(join, ProposedJoin) else None


def _joined(table: Table, each: Join, recipe: Recipe) -> Table:
    price, year = _stands_in_for(each), table.roles.one("year")
    if price and (price in recipe.prices or recipe.columns.get(price) or table.candidates(price)):
        return table
    other = lay_out(open_joined_table(each, recipe.encoding), recipe)
    if price and not (year and table.text[year].isin(other.text.iloc[:, 0]).any()):
        return table  # the price is then asked for
    known = {h: role for h in other.headers for role in meanings(other.names_of(h)) if role in (*QUANTITIES, *NUMERIC)}
    other = with_row_units(other, known)
    # A filter on what tells a key's rows apart, such as each delivery's fuel, picks among them.
    picking = [
        one for one in table.waiting if not (one.compares or table.lookup(one.header)) and other.lookup(one.header)
    ]
    for condition in (*(each.where if isinstance(each, ProposedJoin) else ()), *picking):
        other = filtered(other, condition, f" of {other.name}")
    unwanted = []
    if isinstance(each, ProposedJoin) and each.brings is not None:
        named = [*recipe.named, *(each.key or "").split("=")]
        wanted = {other.best_for("id"), other.best_for("year"), *each.brings, *map(other.lookup, named)}
        unwanted = [header for header in other.headers if header not in wanted]
    return join(table, other, each.key or (year if price else None), recipe.named, unwanted)
