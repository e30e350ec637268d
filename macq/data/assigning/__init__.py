"""Step 3: which column plays which part, and which rows are one plant."""

from __future__ import annotations

from dataclasses import replace

from macq.data.assigning.economies import as_an_economy
from macq.data.assigning.guessing import assign_roles
from macq.data.assigning.heat_and_power import for_electricity
from macq.data.assigning.identity import with_plants_settled
from macq.data.assigning.priced_inputs import with_input_prices
from macq.data.assigning.row_units import with_row_units
from macq.data.recipe import Recipe
from macq.data.roles import NUMERIC, role_called
from macq.data.spelling.years import only_year_in
from macq.data.table import Table
from macq.errors import NotInTableError
from macq.wording import unique_name


def give_roles(table: Table, recipe: Recipe) -> Table:
    """What the recipe says of columns that a join has yet to bring waits for it."""
    table = with_roles(table, _for_own_columns(table, recipe) if recipe.joins else recipe)
    measured = {header: role for role in NUMERIC for header in table.roles[role]}
    table = with_row_units(table, measured, _with_given_units(table, recipe))
    if recipe.year and not table.roles["year"]:
        table = _dated(table, recipe.year)
    return with_plants_settled(table, are_units=bool(recipe.group_by))


def with_roles(table: Table, recipe: Recipe) -> Table:
    """As the user says, else as the headers do."""
    roles = for_electricity(table, assign_roles(table, recipe.columns), recipe.columns)
    roles = as_an_economy(table, roles, recipe.columns, recipe)
    return replace(table, roles=with_input_prices(table, roles, recipe.input_price))


def _for_own_columns(table: Table, recipe: Recipe) -> Recipe:
    columns = {role: tuple(filter(table.lookup, headers)) for role, headers in recipe.columns.items()}
    return replace(recipe, columns=columns, input_price={})


def _with_given_units(table: Table, recipe: Recipe) -> set[str | None]:
    by_key = (table.roles[role] if (role := role_called(key)) else [table.lookup(key)] for key in recipe.units)
    return set[str | None](recipe.column_units).union(*by_key)


def _dated(table: Table, year: int) -> Table:
    if (own := only_year_in(table.title)) and own != str(year):
        raise NotInTableError(f"The title of {table.name} gives the year as {own}, and not {year}.", [year], "year")
    header = unique_name("year", table.headers)
    roles = replace(table.roles, headers={**table.roles.headers, "year": (header,)})
    return replace(table.with_column(header, str(year)), roles=roles)
