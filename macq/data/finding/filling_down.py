"""Cells that are left empty because they are the same as the one above."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from macq.data.opening.grid import Grid
from macq.data.roles import INPUTS, PRICE_OF
from macq.data.spelling.headers import meanings
from macq.data.spelling.words import is_just, says, spelt
from macq.data.table import Table
from macq.wording import count, quoted

# Of the rows that would take a name from above, the share that must then be told apart from its other rows.
_MOSTLY = 0.9
_FEWEST = 3  # one or two are more likely missing


def with_merged_cells(table: Table, headers: Mapping[Any, str], grid: Grid) -> Table:
    """A cell that is merged over several rows holds for each. `headers` are those of the grid's columns.

    An amount does not, as it may be the rows' total. Only an input holds for each year that it spans.
    """
    if not grid.merged:
        return table
    above = pd.DataFrame(dict.fromkeys(table.headers, table.text.index), table.text.index)
    for top, bottom, column in grid.merged:
        if bottom > top and column in headers and top + 1 in above.index:
            above.loc[top + 1 : bottom + 1, headers[column]] = top + 1
    year = table.best_for("year")
    for header in (header for header in table.headers if (above[header] != above.index).any()):
        roles, rows = set(meanings(table.names_of(header))), above[header]
        if table.is_numeric(header) and not roles & {"plant", "id", "year", *PRICE_OF.values()}:
            if not year or not roles & set(INPUTS):
                continue
            is_another_year = (table.text[year] != "") & ~pd.concat([rows, table.text[year]], axis=1).duplicated()
            rows = rows.where(is_another_year, rows.index.to_series())
        table = _taken_from(table, header, rows)
    return table


def filled_down(table: Table) -> Table:
    """A name, or a year, that stands only in the first of its rows. Another column must tell those rows apart."""
    name, id_, year = (table.best_for(role) for role in ("plant", "id", "year"))
    within = [h for h in table.headers if says("part_of_a_plant", h) or is_just("variable", h)]
    within = [h for h in within if h != name and not set(meanings(table.names_of(h))) & {"fuel", *PRICE_OF.values()}]
    for header, others in ((id_, [year, *within]), (name, [year, *within]), (year, [id_ or name])):
        if header and (telling := [each for each in others if each]):
            table = _continued(table, header, telling, id_ if header == name else None)
    return table


def _continued(table: Table, header: str, telling: list[str], id_: str | None) -> Table:
    text = table.text
    is_empty = text[header] == ""
    if not is_empty.any() or is_empty.iloc[0]:
        return table
    above = text.index.to_series().mask(is_empty).ffill().astype(int)
    keys = text[telling].assign(**{"\0": text[header][above].to_numpy()})
    is_total = text[telling].apply(lambda cells: cells.str.fullmatch(spelt("total"), case=False)).any(axis=1)
    could = is_empty & (text[telling] != "").any(axis=1) & ~is_total
    if id_:
        could &= text[id_] == text[id_][above].to_numpy()
    continues = could & ~keys.duplicated(keep=False)
    written = text[header][~is_empty]
    is_written_again = (written == written.shift()).mean() > 1 - _MOSTLY
    if is_written_again or continues.sum() < max(_FEWEST, _MOSTLY * could.sum()):
        return table
    # A label, such as the state, is often given just as seldom.
    labels = [h for h in table.headers if (text[h][continues] == "").all() and not table.is_numeric(h)]
    for each in dict.fromkeys([header, *labels]):
        table = _taken_from(table, each, above.where(continues, above.index.to_series()))
    filled = quoted(list(dict.fromkeys([header, *labels])), most=4)
    return table.noting(f"In {count(int(continues.sum()), 'row')}, macq takes the empty {filled} from the row above.")


def _taken_from(table: Table, header: str, rows: pd.Series) -> Table:
    if table.typed is not None and header in table.typed:
        table = replace(table, typed=table.typed.assign(**{header: table.typed[header][rows].to_numpy()}))
    return table.with_column(header, table.text[header][rows].set_axis(rows.index))
