"""Which rows are one plant. Reading gives each plant one spelling, so all that comes later can compare plain text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from macq.data.spelling.words import plain, respelt
from macq.data.table import Table
from macq.errors import Advice, Suggestion
from macq.wording import count, quoted


def with_plants_settled(table: Table, *, are_units: bool) -> Table:
    """With one spelling of each plant's name and id, and a note of each thing that this took.

    Two spellings in one year are two plants, unless the other column shows them to be one. Where there is no other,
    they are one if the rows `are_units`, which are to be summed.
    """
    headers, years = table.naming_columns, table.years
    for header in headers:
        other = next((table.words(each) for each in headers if each != header), None)
        apart = [] if other is None and are_units else _told_apart(table.words(header), years, other)
        table = in_one_spelling(replace(table, kept_apart=table.kept_apart | set(apart)), header)
        if apart and (header == headers[-1] or are_units):  # else the ids say so
            table = table.noting(
                f'In "{header}", {quoted(apart, most=6)} differ only in spelling, but have rows side by side, so each '
                "counts by itself. Spell them alike if they are one."
            )
    if len(headers) == 2 and years.nunique() > 1:
        table = _with_ids_from_names(table, headers[0], headers[1], years)
        table = table.noting(*_changed_ids(table.words(headers[0]), table.words(headers[1]), years))
    return table


def in_one_spelling(table: Table, header: str) -> Table:
    """Of a value's spellings, it takes one that is not in capitals, and then the shortest."""
    chosen: dict[str, str] = {}
    for spellings in respelt(table.words(header).unique(), table.kept_apart):
        best, *others = sorted(spellings, key=lambda text: (text.isupper(), len(text), text))
        chosen |= dict.fromkeys(others, best)
    if not chosen:
        return table
    first = min(chosen)
    more = f", and likewise for {count(len(chosen) - 1, 'other spelling')}" if len(chosen) > 1 else ""
    table = table.with_column(header, table.words(header).map(chosen).fillna(table.text[header]))
    return table.noting(f'In "{header}", macq reads "{first}" as "{chosen[first]}"{more}.')


def _told_apart(cells: pd.Series, years: pd.Series, other: pd.Series | None) -> list[str]:
    if not (doubted := [cell for spellings in respelt(cells.unique()) for cell in spellings]):
        return []
    cells = cells[cells.isin(doubted)]
    rows = pd.DataFrame({"cell": cells, "key": cells.map(plain), "year": years[cells.index]})
    rows["other"] = cells if other is None else other[cells.index].map(plain).replace("", None).fillna(cells)
    differ = (rows.groupby(["key", "year"])[["cell", "other"]].transform("nunique") > 1).all(axis=1)
    return rows[rows["key"].isin(rows["key"][differ])].sort_values(["key", "cell"])["cell"].unique().tolist()


def _with_ids_from_names(table: Table, name: str, id_: str, years: pd.Series) -> Table:
    """A row with no id takes the only one that its name has, if that is in other years alone."""
    names, ids = table.words(name), table.text[id_]
    if (ids != "").all():
        return table
    known = (ids != "") & (names != "")
    of_name = ids[known].groupby(names[known])
    found = names[ids == ""].map(of_name.first()[of_name.nunique() == 1]).dropna()
    is_taken = pd.MultiIndex.from_arrays([found, years[found.index]]).isin(set(zip(ids, years, strict=True)))
    if (found := found[~is_taken]).empty:
        return table
    whose = quoted(names[found.index].unique().tolist(), most=3)
    table = table.with_column(id_, found.reindex(ids.index).fillna(ids))
    return table.noting(f'Where "{id_}" is empty, macq takes the one that the name has in other years: for {whose}.')


def _changed_ids(names: pd.Series, ids: pd.Series, years: pd.Series) -> Iterator[Advice]:
    """Namesakes run side by side. A name whose ids only follow each other may be one plant."""
    rows = pd.DataFrame({"name": names, "id": ids, "year": years})[(names != "") & (ids != "")].drop_duplicates()
    rows = rows[~rows["name"].isin(rows["name"][rows.duplicated(["name", "year"])])]
    if changed := rows.drop_duplicates(["name", "id"])["name"].loc[lambda each: each.duplicated()].unique().tolist():
        yield Advice(
            f"The id of {quoted(changed, most=3)} changes from year to year, and each id counts by itself. "
            "To match rows by name, do without the ids.",
            Suggestion("columns", "none", "id"),
        )
