"""Step 2: the table among a file's sheets, titles and footnotes, laid out with a row for each plant and year."""

from __future__ import annotations

from dataclasses import replace

from macq.data.finding.filling_down import filled_down
from macq.data.finding.variables_down import a_column_a_variable
from macq.data.finding.years_across import a_row_a_year
from macq.data.recipe import Recipe
from macq.data.table import Table


def lay_out(table: Table, recipe: Recipe) -> Table:
    """With a row for each plant and year, and a column for each variable."""
    table = filled_down(replace(table, decimal=recipe.decimal))
    table = a_column_a_variable(table, [header for headers in recipe.columns.values() for header in headers])
    return a_row_a_year(table, recipe.named)
