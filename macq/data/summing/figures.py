"""What each column of figures becomes in a sum."""

from __future__ import annotations

from collections.abc import Collection

import pandas as pd

from macq.data.filtering.part_years import months_of
from macq.data.roles import ESSENTIAL, FACTORS, Roles
from macq.data.spelling.headers import meanings
from macq.data.table import Table
from macq.errors import Advice, Suggestion

# Of its plant's fuel. A unit that burns less may emit so little that it is rounded to 0.
_MATERIAL = 0.01
_MARGIN = 1.1  # over nearly every row's emissions for its fuel


def summed_figures(table: Table, plant: pd.Series, always_sum: Collection[str]) -> tuple[pd.DataFrame, list[str]]:
    """With notes. A gap in a unit that ran is a gap in its plant."""
    roles, figures, joined_on = table.roles, _with_zero_carbon_as_gaps(table, plant), table.joined_on
    flows, months = roles.of(*ESSENTIAL), months_of(table)
    ran = (figures[[header for header in flows if header not in joined_on] or flows].fillna(0) != 0).any(axis=1)
    repeats = {header: _repeats(figures[header], plant) for header in (*flows, *roles["input"])}

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(plant).sum(min_count=1).mask((values.isna() & ran).groupby(plant).any())

    summed, notes = {}, list[str]()
    for header, values in figures.items():
        assert isinstance(header, str)
        is_plant_level = repeats.get(header) and (header not in flows or not all(map(repeats.get, flows)))
        is_stock = header in roles["input"] and {"capacity", *FACTORS} & set(meanings(table.names_of(header)))
        if header in roles["year"]:
            summed[header] = values.groupby(plant).first()
        elif header not in repeats:
            summed[header] = _mean(values, _weights(figures, roles, header), plant)
        elif header in joined_on:
            is_copy = pd.concat([plant, table.text[joined_on[header]]], axis=1).duplicated()
            summed[header] = total(values.mask(is_copy & values.notna(), 0))
        elif is_plant_level and header not in always_sum:
            summed[header] = values.groupby(plant).first()
            once = f'"{header}" is the same in all the rows that are summed together, so it is taken once.'
            notes.append(Advice(f"{once} If it is each unit's own, have it summed.", Suggestion("always_sum", header)))
        elif is_stock and months.nunique() > 1:
            summed[header] = total(values) / months.groupby(plant).nunique()
            notes.append(f'"{header}" is not summed over the months: it is their mean.')
        else:
            summed[header] = total(values)
    return pd.DataFrame(summed), notes


def _with_zero_carbon_as_gaps(table: Table, plant: pd.Series) -> pd.DataFrame:
    """Unless the plant's other rows emit more than their own fuel can, as where units share a stack."""
    figures = table.figures.copy(deep=False)
    burned = figures[table.roles.of("fuel") or table.roles.of("output")].sum(axis=1)
    is_material = burned > _MATERIAL * burned.groupby(plant).transform("sum")
    for header in table.measures.carbon:
        emitted = figures[header]
        most = _MARGIN * (emitted / burned)[(emitted > 0) & (burned > 0)].quantile(0.95)
        of_the_others = emitted.groupby(plant).transform("sum") / burned.where(emitted > 0).groupby(plant).transform(
            "sum"
        )
        figures[header] = emitted.mask((emitted == 0) & is_material & (of_the_others <= most))
    return figures


def _repeats(values: pd.Series, plant: pd.Series) -> bool:
    """Whether a column has one value a plant, in a table where some plant has several rows."""
    groups = values.groupby(plant)
    telling = (groups.size() > 1) & (groups.max() > 0)
    return bool(telling.any() and groups.nunique().max() == 1)


def _weights(figures: pd.DataFrame, roles: Roles, header: str) -> pd.Series:
    """A price is weighted by what it prices, and an emission factor by its fuel."""
    if header in roles["emission_factor"]:
        return figures[roles["fuel"][roles["emission_factor"].index(header) // len(roles["emissions"])]]
    return figures[roles.priced_by(header) or roles["output"][0]]


def _mean(values: pd.Series, weights: pd.Series, plant: pd.Series) -> pd.Series:
    weights = weights.clip(lower=0).fillna(0)
    groups = values.groupby(plant)
    weighted = (values * weights).groupby(plant).sum() / weights.groupby(plant).sum()
    weighted = weighted.fillna(groups.mean()).mask((values.isna() & (weights > 0)).groupby(plant).any())
    return weighted.where(groups.nunique() != 1, groups.first())
