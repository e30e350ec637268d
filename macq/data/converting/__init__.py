"""Step 6: the columns that have a role become figures, each with its unit."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from macq.data.converting.figures import with_figures
from macq.data.converting.quantities import read_measures
from macq.data.recipe import Recipe
from macq.data.roles import ESSENTIAL, NUMERIC, PRICE_OF, ROLES, naming_column
from macq.data.table import Table
from macq.errors import InputError, Suggestion
from macq.wording import quoted

# The column that has the year of a joined price, in the rows whose own year is another.
PRICED_IN = "Year of the joined price"
_EXAMPLES = {
    "output": "Net generation (MWh)",
    "fuel": "Heat input (MMBtu)",
    "emissions": "CO2 (short tons)",
}


def convert(table: Table, recipe: Recipe) -> Table:
    _require_essentials(table, recipe.prices)
    measures, notes = read_measures(table, recipe)
    measured = table.roles.of(*(role for role in NUMERIC if role not in recipe.prices))
    table = replace(table, measures=measures).noting(*table.roles.notes, *notes)
    table = _with_prices_of_totals(with_figures(table, measured, recipe.put_back))
    for price in (*measures.prices, *measures.input_prices.values()):
        if price.header and price.header in table.of_another_year:
            table = table.with_column(PRICED_IN, table.of_another_year[price.header][table.text.index])
    return table


def _require_essentials(table: Table, prices: Collection[str]) -> None:
    roles = table.roles
    for role, headers in roles.doubts.items():
        if role not in prices:
            raise InputError(
                f"{quoted(headers)} could each be the {ROLES.get(role, role)}. Choose the one to use.",
                fix=naming_column(role),
            )
    if missing := [role for role in ESSENTIAL if not roles[role] and not (role == "fuel" and roles.lacks_fuel)]:
        wanted = " or ".join(f'{role} (such as "{_EXAMPLES[role]}")' for role in missing)
        raise InputError(
            f"{table.name} has no column that macq recognises as {wanted}. Its columns are {quoted(table.headers)}. "
            f"Say which column it is{', or that there is none' if missing == ['fuel'] else ''}.",
            fix=Suggestion("columns", "HEADER|none", "fuel") if missing == ["fuel"] else naming_column(missing[0]),
        )


def _with_prices_of_totals(table: Table) -> Table:
    """A year's cost or revenue, over the quantity. A joined total is for all the rows that it was joined to."""
    figures = table.figures.copy(deep=False)
    for role, price in PRICE_OF.items():
        for quantity, total in zip(table.measures.of(role), table.measures.of(price), strict=True):
            if total.header and (total.is_total or total.for_each_of):
                amounts, money = figures[quantity.header], figures[total.header]
                made = figures[total.for_each_of] if total.for_each_of else pd.Series(1.0, figures.index)
                if key := table.joined_on.get(total.header):
                    rows = [table.text[key], money]
                    amounts = amounts.groupby(rows).transform("sum")
                    made = made.groupby(rows).transform("sum") if total.for_each_of else made
                figures[total.header] = (money * made / amounts).mask(amounts == 0, 0)
    return replace(table, figures=figures)
