"""Step 7: the rows of units, fuels or months are summed up to plants."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from macq.data.assigning.identity import in_one_spelling
from macq.data.recipe import Recipe
from macq.data.roles import ESSENTIAL
from macq.data.spelling.numbers import is_missing
from macq.data.summing.figures import summed_figures
from macq.data.table import MIXED, Table
from macq.errors import Advice
from macq.wording import quoted


def sum_rows(table: Table, recipe: Recipe) -> Table:
    """A row for each key and year, numbered as its first row was. A limit on size applies to the sums."""
    always_sum = [table.header(name, fix="always_sum") for name in recipe.always_sum]
    if not recipe.group_by:
        unused = Advice(f"Summing {quoted(always_sum)} goes unused: no rows are summed.", "group_by")
        return table.noting(unused) if always_sum else table
    keys = [table.column_for(key) or table.header(key, fix="group_by") for key in recipe.group_by]
    for key in (key for key in keys if key not in table.figures):
        table = in_one_spelling(table, key)
    own = [header for header in table.roles.of(*ESSENTIAL, "input") if header not in table.joined_on]
    if idle := [header for header in always_sum if header not in own]:
        table = table.noting(
            f"Summing {quoted(idle)} goes unused: only the table's own output, fuel, emissions and inputs can be."
        )
    has_no_key = np.any(
        [is_missing(table.text[key]) if key in table.figures else table.text[key] == "" for key in keys], axis=0
    )
    limits = [(each, table.column_for(each.header)) for each in table.waiting]
    table = _summed(table.leave_out(has_no_key, f'no "{keys[0]}"'), keys, always_sum)
    if recipe.excluded:
        table = table.noting("A row that was left out by choice is in no sum.")
    for condition, header in limits:
        sizes = table.figures[header].to_numpy()
        kept = condition.holds_for(sizes)
        note = f"Kept {kept.sum():,} of {len(table):,} sums with {condition}."
        table = table.keep(kept | np.isnan(sizes)).noting(note)  # a gap is listed next
    return table


def _summed(table: Table, keys: Sequence[str], always_sum: Collection[str]) -> Table:
    by = {h: table.figures[h] if h in table.figures else table.text[h] for h in (*keys, *table.roles["year"])}
    plant = table.text.index.to_series().groupby(list(by.values()), dropna=False).transform("first")
    figures, notes = summed_figures(table, plant, always_sum)
    text = pd.DataFrame({h: _shared(table.text[h], plant) for h in table.headers if h not in figures}, figures.index)
    # A plant is called as its first row is. A sum of several plants is called by its key.
    is_one = (table.names.groupby(plant).nunique() == 1) | (keys[0] in table.roles.of("id", "plant"))
    names = table.names.groupby(plant).first().where(is_one, table.words(keys[0])[figures.index])
    summed = replace(table, text=text, typed=None, figures=figures, names_of_sums=names, source_index=None)
    return summed.noting(f'Summed {len(table):,} rows to {len(summed):,} by "{", ".join(by)}".', *notes)


def _shared(cells: pd.Series, plant: pd.Series) -> pd.Series:
    groups = cells.replace("", np.nan).groupby(plant)
    return groups.first().fillna("").where(groups.nunique() <= 1, MIXED)
