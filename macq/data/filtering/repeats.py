"""Rows that a sum would count twice: a station's row beside its units', and a copy for each joint owner."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from macq.data.recipe import Recipe
from macq.data.roles import ESSENTIAL, NUMERIC
from macq.data.spelling.words import is_just, says
from macq.data.table import Table

STATION = "the whole of a plant whose parts have rows too"
COPY = "a copy of an earlier row's figures"
_NEAR = 1e-3


def without_repeats(table: Table, recipe: Recipe) -> Table:
    """A row goes only if one that it repeats has passed the filters too."""
    keys = [header for header in map(table.column_for, recipe.group_by) if header]
    if not keys:
        return table

    def plants_in(rows: Table) -> pd.Series:
        return rows.years.groupby([*(rows.text[key] for key in keys), rows.years]).ngroup()

    def repeats(rows: Table) -> pd.Series:
        flows = [header for header in table.roles.of(*ESSENTIAL) if header in table.whole.text]
        return repeats_in(rows, plants_in(rows), flows, [*keys, *table.roles.of(*NUMERIC)])

    # A filter may have removed some of the units that show a station's row up.
    is_station = repeats(table.whole_with(*keys))[table.text.index] == STATION
    table = table.leave_out(
        _differs(is_station, plants_in(table)).to_numpy() & ~table.is_named(recipe.put_back), STATION
    )
    if set(map(table.lookup, recipe.always_sum)) & set(table.roles.of(*ESSENTIAL)):
        return table
    return table.leave_out((repeats(table) == COPY).to_numpy() & ~table.is_named(recipe.put_back), COPY)


def repeats_in(table: Table, plant: pd.Series, flows: Sequence[str], no_labels: Collection[str | None]) -> pd.Series:
    """Why each row must not be in its `plant`'s sum of the `flows`, or nothing."""
    figures, reasons = table.readable(flows), pd.Series("", table.text.index)
    ran = (figures > 0).all(axis=1) & (figures.shape[1] > 0)
    if not (ran := ran & (ran.groupby(plant).transform("sum") > 1)).any():
        return reasons
    figures, plant = figures[ran], plant[ran]
    labels = table.text.loc[ran, [header for header in table.headers if header not in (*no_labels, *flows)]]
    parts = [cells for header, cells in labels.items() if _names_parts(str(header), cells, plant)]
    periods = [cells for header, cells in labels.items() if is_just("part_of_a_year", str(header))]
    alike = plant.groupby([plant, *(values for _, values in figures.items()), *parts, *periods]).ngroup()
    is_copy = alike.duplicated() & (figures.shape[1] > 1)  # one figure alone can be the same by chance
    is_station = _stations(figures.mask(is_copy, axis=0), plant, parts, periods).groupby(alike).transform("any")
    reasons[ran] = np.select([is_station, is_copy], [STATION, COPY], "")
    return reasons


def _stations(figures: pd.DataFrame, plant: pd.Series, parts: list[pd.Series], periods: list[pd.Series]) -> pd.Series:
    """The rows that are called the whole plant, and are as large; and those that are the sum of its other rows."""
    is_called_so = has_no_number = pd.Series(False, plant.index)
    for cells in parts:
        is_called_so = is_called_so | _differs(
            cells.isin([c for c in cells.unique() if is_just("whole_plant", c)]), plant
        )
        has_no_number = has_no_number | _differs(cells.isin(["", "0"]), plant)
    others = figures.mask(is_called_so, axis=0).groupby([plant, *periods]).transform("sum")
    found = is_called_so & (figures >= (1 - _NEAR) * others).all(axis=1)
    for keys in ([plant], [plant, *periods]):
        counted = figures.mask(found, axis=0)
        rest = counted.groupby(keys).transform("sum") - counted
        # Twins are each the sum of the other.
        is_telling = (counted.iloc[:, 0].groupby(keys).transform("count") > 2) & (figures.shape[1] > 1)
        found |= ((counted - rest).abs() <= _NEAR * rest).all(axis=1) & (is_telling | has_no_number)
    return found


def _names_parts(header: str, cells: pd.Series, plant: pd.Series) -> bool:
    """Whether a column tells a plant's units or fuels apart: by its header, or by short codes that plants share."""
    if says("owner", header) or cells.groupby(plant).nunique().max() < 2:
        return False
    are_codes = cells.str.fullmatch(r".{0,3}|\D{1,10}\d{1,2}").mean() > 0.5 and cells.nunique() < len(cells) / 2
    return says("part_of_a_plant", header) or bool(are_codes)


def _differs(holds: pd.Series, plant: pd.Series) -> pd.Series:
    """Where it holds, but not for all of the plant's rows."""
    return holds & ~holds.groupby(plant).transform("all")
