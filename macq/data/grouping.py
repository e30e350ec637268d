"""Sums the rows of units or fuels up to plants."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from macq.data.roles import ESSENTIAL, PRICE_OF, Roles
from macq.data.rows import Rows
from macq.errors import Advice, Suggestion

MIXED = "(mixed)"


def sum_to_plants(
    rows: Rows, roles: Roles, keys: Sequence[str], always_sum: Collection[str], joined_on: Mapping[str, str]
) -> Rows:
    """A row for each key and year, numbered as its first row was. A gap in a unit that ran is a gap in its plant."""
    cells = pd.concat([rows.words, rows.figures], axis=1)
    rows = rows.leave_out(cells[list(keys)].replace("", np.nan).isna().any(axis=1).to_numpy(), f'no "{keys[0]}"')
    by = cells.loc[rows.names.index, list(dict.fromkeys([*keys, *roles["year"]]))]
    plant = by.index.to_series().groupby([by[header] for header in by], dropna=False).transform("first")
    figures, flows = rows.figures, roles.of(*ESSENTIAL)
    ran = (figures[[header for header in flows if header not in joined_on] or flows].fillna(0) != 0).any(axis=1)
    repeats = {header: _repeats(figures[header], plant) for header in (*flows, *roles["input"])}
    notes = [f'Summed {len(rows):,} rows to {plant.nunique():,} by "{", ".join(by.columns)}".']

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(plant).sum(min_count=1).mask((values.isna() & ran).groupby(plant).any())

    summed = {}
    for header, values in figures.items():
        assert isinstance(header, str)
        is_plant_level = repeats.get(header) and (header not in flows or not all(map(repeats.get, flows)))
        if header in roles["year"]:
            summed[header] = values.groupby(plant).first()
        elif header not in repeats:
            summed[header] = _mean(values, _weights(figures, roles, header), plant)
        elif header in joined_on:
            is_copy = pd.concat([plant, cells.loc[plant.index, joined_on[header]]], axis=1).duplicated()
            summed[header] = total(values.mask(is_copy & values.notna(), 0))
        elif is_plant_level and header not in always_sum:
            summed[header] = values.groupby(plant).first()
            once = f'"{header}" is the same in all the rows that are summed together, so it is taken once.'
            notes.append(Advice(f"{once} If it is each unit's own, have it summed.", Suggestion("always_sum", header)))
        else:
            summed[header] = total(values)
    words = pd.DataFrame(
        {header: _shared(cells, plant) for header, cells in rows.words.items()},
        index=pd.Index(plant.unique()),
    )
    is_one_name = rows.names.groupby(plant).nunique() == 1
    names_a_plant = keys[0] in roles.of("id", "plant")
    names = rows.names.groupby(plant).first().where(is_one_name | names_a_plant, by.loc[words.index, keys[0]])
    return replace(
        rows,
        names=names.astype("str"),
        figures=pd.DataFrame(summed),
        words=words,
        notes=(*rows.notes, *notes),
    )


def _repeats(values: pd.Series, plant: pd.Series) -> bool:
    """Whether a column has one value a plant, in a table where some plant has several rows."""
    groups = values.groupby(plant)
    telling = (groups.size() > 1) & (groups.max() > 0)
    return bool(telling.any() and groups.nunique().max() == 1)


def _weights(figures: pd.DataFrame, roles: Roles, header: str) -> pd.Series:
    """A price is weighted by what it prices, and an emission factor by its fuel."""
    for role, price in PRICE_OF.items():
        if header in roles[price]:
            return figures[roles[role][roles[price].index(header)]]
    for priced, price in roles.input_prices.items():
        if header == price:
            return figures[priced]
    if header in roles["emission_factor"]:
        return figures[roles["fuel"][roles["emission_factor"].index(header) // len(roles["emissions"])]]
    return figures[roles["output"][0]]


def _mean(values: pd.Series, weights: pd.Series, plant: pd.Series) -> pd.Series:
    weights = weights.clip(lower=0).fillna(0)
    groups = values.groupby(plant)
    weighted = (values * weights).groupby(plant).sum() / weights.groupby(plant).sum()
    weighted = weighted.fillna(groups.mean()).mask((values.isna() & (weights > 0)).groupby(plant).any())
    return weighted.where(groups.nunique() != 1, groups.first())


def _shared(cells: pd.Series, plant: pd.Series) -> pd.Series:
    groups = cells.replace("", np.nan).groupby(plant)
    return groups.first().fillna("").where(groups.nunique() <= 1, MIXED)
