"""A table with a row for each variable, as the World Bank and Eurostat give it, as one with a column for each."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.limits import PART
from macq.data.opening.grid import check_shape
from macq.data.spelling.headers import meanings
from macq.data.spelling.money import money_among
from macq.data.spelling.numbers import is_missing
from macq.data.spelling.units import is_unit
from macq.data.spelling.words import WORDS, is_just, says, spaced
from macq.data.spelling.years import bare_year
from macq.data.table import Table
from macq.errors import InputError
from macq.wording import quoted, unique_name

_MOST_VARIABLES = 2000


def a_column_a_variable(table: Table, named: Collection[str]) -> Table:
    """As it is, if it has a column of emissions, or if a column of its values is `named` for a role."""
    if table.candidates("emissions"):
        return table
    apart = _with_codes_apart(table)
    values = [header for header in apart.headers if bare_year(header)] or _value_column(apart)
    if not values or any(apart.lookup(name) in values for name in named) or not (variable := _variable_column(apart)):
        return table
    text, (units, unit_columns) = apart.text, _units(apart, variable)
    others = [header for header in apart.headers if header not in (*values, variable, *unit_columns)]
    keys, names = _keys_and_names(apart, variable, units, others)
    if not keys:
        return table
    rows = text.groupby(keys, sort=False).ngroup()
    columns, variables = pd.factorize(names)
    _refuse_repeats(apart, rows, names)
    check_shape(table.name, (rows.max() + 1) * len(values), len(variables))
    # For each plant and variable, the position of its row in the file, or -1.
    at = np.full((rows.max() + 1, len(variables)), -1)
    at[rows.to_numpy(), columns] = np.arange(len(apart))
    kept = [header for header in others if (text[header].groupby(rows).nunique() == 1).all()]
    headers = [unique_name(name, kept) for name in variables]
    turned = _turned(apart, ~rows.duplicated().to_numpy(), kept, values, pd.DataFrame(at, columns=headers))
    synonyms = [header for header in others if header not in kept and is_just("variable", header)]
    aliases = {
        header: (header, *filter(None, text[synonyms].iloc[row]))
        for header, row in zip(headers, at.max(axis=0), strict=True)
    }
    note = f'The table has a row for each "{variable}", which macq makes the columns {quoted(headers, most=6)}.'
    return replace(turned, aliases={**table.aliases, **aliases}).noting(note)


def _with_codes_apart(table: Table) -> Table:
    """Eurostat's text files have all their keys in one column: freq,unit,geo\\TIME_PERIOD."""
    first = table.headers[0]
    headers = first.partition("\\")[0].split(",")
    if "\\" not in first or not (table.text[first].str.count(",") == len(headers) - 1).all():
        return table
    keys = table.text[first].str.split(",", expand=True).set_axis(headers, axis=1)
    return replace(table, text=pd.concat([keys, table.text.drop(columns=[first, *headers], errors="ignore")], axis=1))


def _value_column(table: Table) -> list[str]:
    return [header for header in table.headers if is_just("value", header) and table.has_number(header).any()][:1]


def _variable_column(table: Table) -> str | None:
    """The one whose cells name the most roles. Under a header that doesn't say so, it must name emissions and more."""
    scores = {}
    for header in (header for header in table.headers if not table.is_numeric(header)):
        cells = table.text[header].unique()[:_MOST_VARIABLES]
        is_called_so = is_just("variable", header)
        if is_called_so or len(cells) <= len(table) / 4:
            roles = {role for cell in cells for role in meanings((cell,))} - {"plant", "id", "year", "state"}
            if is_called_so or ("emissions" in roles and len(roles) > 1):
                scores[header] = len(roles), len(cells), "code" not in spaced(header)
    return max(scores, key=scores.__getitem__, default=None)


def _units(table: Table, variable: str) -> tuple[pd.Series, list[str]]:
    """Each row's, with its multiple, and the columns that they come from. Of a code and a label, it takes the label."""
    text, codes = table.text, WORDS["unit_codes"]
    multipliers = [header for header in table.headers if is_just("multiplier", header)]
    of_units = [h for h in table.headers if says("unit_of_measure", h) and h not in (variable, *multipliers)]
    # A plant's units are "1" or "GT2", and come with every variable.
    of_units = [h for h in of_units if any(map(_is_a_measure, text[h].replace(codes).unique()[:_MOST_VARIABLES]))]
    multiple, unit = (
        max((text[h] for h in headers), key=lambda cells: cells.str.len().mean(), default=pd.Series("", text.index))
        for headers in (multipliers, of_units)
    )
    multiple = multiple.astype("str").str.replace(r"(?i)^(0|units?|ones?)$", "", regex=True)
    multiple = multiple.str.replace(r"^(\d\d?)$", r"1e\1", regex=True)
    return (multiple + " " + unit.replace(codes).astype("str")).str.strip(), [*multipliers, *of_units]


def _is_a_measure(cell: str) -> bool:
    return bool(is_unit(cell) or money_among(f"in {cell}") or says("heads", cell))


def _keys_and_names(table: Table, variable: str, units: pd.Series, others: list[str]) -> tuple[list[str], pd.Series]:
    """The columns that make a row, and each row's variable in full.

    A column that still tells rows apart makes more rows if it does so for every variable, and else more variables.
    """
    text, names = table.text, table.text[variable]
    keys = [header for header in others if {"plant", "id", "year"} & set(meanings(table.names_of(header)))]
    for header in (header for header in others if header not in keys and not says("remark", header)):
        known = pd.DataFrame(dict(enumerate([*(text[key] for key in keys), names, units])))
        if known.assign(more=text[header]).duplicated().sum() < known.duplicated().sum():
            if text[header].groupby(text[variable]).nunique().min() > 1:
                keys.append(header)
            else:
                names = (names + ", " + text[header]).str.removesuffix(", ")
    return keys, names.where(units == "", names + " (" + units + ")")


def _refuse_repeats(table: Table, rows: pd.Series, names: pd.Series) -> None:
    pairs = pd.DataFrame({"row": rows, "name": names})
    if (repeats := pairs.duplicated()).any():
        first, second = pairs.index[(pairs == pairs[repeats].iloc[0]).all(axis=1)][:2]
        raise InputError(
            f'In {table.name}, {table.place_of(first)} and {table.place_of(second)} both give "{names[first][:80]}", '
            "and nothing tells them apart. Keep one."
        )


def _turned(table: Table, is_first: Mask, kept: list[str], values: list[str], at: pd.DataFrame) -> Table:
    """A block of rows for each column of `values`. A row is numbered as the first of those that it is made of."""
    texts, numbers, places, parts = [], [], [], list[str]()
    year_header = unique_name("year", [*kept, *at.columns])
    for header in sorted(values, key=lambda header: bare_year(header) or ""):
        year, index = bare_year(header), table.text.index + len(parts) * PART
        columns = (table.text[header].to_numpy(), ""), (table.stored(header), np.nan), (index.to_numpy(), 0)
        cells, stored, rows = (
            pd.DataFrame(np.where(at >= 0, column[at], gap), index[is_first], at.columns) for column, gap in columns
        )
        labels = table.text[kept][is_first].set_axis(cells.index).assign(**({year_header: year} if year else {}))
        has_values = ~is_missing(pd.Series(cells.to_numpy().ravel())).reshape(cells.shape).all(axis=1)
        texts.append(pd.concat([labels, cells], axis=1)[has_values].astype("str"))
        numbers.append(stored[has_values])
        places.append(rows[has_values])
        parts += [", ".join(filter(None, [part, year and f"year {year}"])) for part in table.parts or [""]]
    text, typed, in_the_file = (pd.concat(blocks) for blocks in (texts, numbers, places))
    if text.empty:
        raise InputError(f"{table.name} has headers and names, but no figures.")
    table = replace(table, text=text, typed=typed, places=in_the_file, source_index=None, repeats_rows=True)
    return replace(table, parts=tuple(parts) if any(parts) else ())
