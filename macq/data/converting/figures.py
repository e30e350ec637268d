"""Cells become numbers. One that stands for a missing figure becomes a gap."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.data.bad_cells import Fault, refuse
from macq.data.spelling.numbers import is_flagged, is_missing, stands_for_a_gap
from macq.data.table import CORRECT_IT, Table
from macq.errors import InputError
from macq.wording import count, quoted


def with_figures(table: Table, measured: list[str], put_back: Collection[str]) -> Table:
    """The `measured` columns, and the year, as numbers in the file's own units."""
    has_text = np.any([~is_missing(table.text[header]) for header in measured], axis=0)
    is_heading = has_text & ~np.any([table.has_number(header) for header in measured], axis=0)
    table = table.leave_out(is_heading, "a heading or a note, with no figures")
    figures, bad, ambiguities = pd.DataFrame(index=table.text.index), [], []
    for header in measured:
        try:
            figures[header], unread = table.read_numbers(header)
        except InputError as error:  # a bad cell elsewhere may be why the file's decimal mark is unclear
            ambiguities.append(error)
            continue
        bad += unread
    # A cleaned table has been through this, and must read back whole.
    as_they_stand = table.is_named(put_back) | table.roles.are_tagged
    gaps = pd.DataFrame({h: _gaps(table, figures, h) & ~as_they_stand for h in figures.columns}, figures.index)
    notes = [*_said_of_gaps(table, gaps), *_said_of_flags(table, measured)]
    figures = figures.mask(gaps)
    # Net generation can be negative; such plants are left out and listed later.
    for header in (header for header in figures.columns if header not in table.roles["output"]):
        bad += table.bad_cells(header, figures[header].to_numpy() < 0, Fault("is negative", CORRECT_IT))
    for header in table.roles["year"]:
        figures[header], unread = table.read_years(header)
        bad += unread
    refuse(bad, table.name, table.headers)
    if ambiguities:
        raise ambiguities[0]
    return replace(table, figures=figures).noting(*notes)


def _gaps(table: Table, figures: pd.DataFrame, header: str) -> Mask:
    """A price of 0 is no gap where nothing is bought at it."""
    priced = table.roles.priced_by(header)
    written = table.as_written(header)[0] if header in table.row_units else figures[header].to_numpy()
    gaps = stands_for_a_gap(written, is_price=priced is not None)
    return gaps & ~((figures[header] == 0) & (figures[priced] == 0)).to_numpy() if priced in figures else gaps


def _said_of_gaps(table: Table, gaps: pd.DataFrame) -> Iterator[str]:
    for header in gaps.columns[gaps.any()]:
        codes = quoted(table.text[header][gaps[header]].unique().tolist(), most=3)
        yield f'In "{header}", macq reads {codes} as missing, in {count(int(gaps[header].sum()), "row")}.'


def _said_of_flags(table: Table, measured: list[str]) -> Iterator[str]:
    for header in measured:
        if len(flagged := table.text[header][is_flagged(table.text[header])]):
            yield f'In "{header}", macq takes the mark after a figure for a flag, as in "{flagged.iloc[0]}".'
