"""One value a key for each column of a joined table, in which several rows may share a key."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from macq.data.filtering.repeats import repeats_in
from macq.data.roles import ESSENTIAL, NUMERIC, PRICE_OF
from macq.data.spelling.headers import QUANTITIES, is_total_of_money, meanings
from macq.data.spelling.money import price_unit_in_header
from macq.data.spelling.numbers import cell_text, stands_for_a_gap
from macq.data.spelling.units import is_rate, unit_in_header
from macq.data.spelling.words import says, spaced
from macq.data.spelling.years import YEAR
from macq.data.table import MIXED, Table
from macq.errors import InputError
from macq.wording import count, quoted

_SUMMED = (*QUANTITIES, *ESSENTIAL, "input")


def one_a_key(
    other: Table, keys: pd.Series, skipped: Collection[str | None], named: Mapping[str, str]
) -> tuple[dict[str, pd.Series], list[str]]:
    """Quantities are summed, and prices weighted by what they price. `named` has the roles that the user gave."""
    columns, notes, summed, repeated = {}, [], [], []
    flows = [h for role in (*ESSENTIAL, "hours", "capacity") if (h := other.best_for(role))]
    if (is_repeat := repeats_in(other, keys, flows, ()) != "").any():
        first = other.place_of(keys.index[is_repeat][0])
        notes.append(
            f"In {other.name}, macq skips {count(int(is_repeat.sum()), 'row')} that others repeat, from {first}."
        )
        other, keys = other.keep(~is_repeat.to_numpy()), keys[~is_repeat]
    for header in (header for header in other.headers if header not in skipped):
        known = {named[header]} if named.get(header) in (*NUMERIC, *QUANTITIES) else set()
        known = known or {role for role in meanings(other.names_of(header)) if role in (*QUANTITIES, *NUMERIC)}
        is_measure = bool(known) and (header in named or other.is_numeric(header))
        is_figure = is_measure or re.fullmatch(YEAR, header)
        values = pd.Series(other.numbers(header), keys.index) if is_figure else other.words(header).replace("", np.nan)
        is_price = bool(known & {*PRICE_OF.values()})
        are_gaps = stands_for_a_gap(np.asarray(values, float), is_price=is_price) if is_figure else np.zeros(0, bool)
        if are_gaps.any():
            code = cell_text(values[are_gaps].iloc[0])
            notes.append(f'In {other.name}, macq reads "{code}" in "{header}" as missing.')
            values = values.mask(are_gaps)
        groups = values.groupby(keys)
        disagrees = groups.nunique() > 1
        if not disagrees.any():
            columns[header] = groups.first()
            if is_measure and groups.count().max() > 1:
                repeated.append(header)
        elif not is_figure:
            columns[header] = groups.first().mask(disagrees, MIXED)
        elif known & set(_SUMMED) or is_total_of_money(header):
            columns[header] = groups.sum(min_count=1).mask(pd.Series(are_gaps, keys.index).groupby(keys).any())
            summed.append(header)
        elif weighing := _weights(other, header, known):
            columns[header], note = _weighted_mean(values, keys, *weighing)
            notes.append(f'In {other.name}, "{header}" {note}')
        else:
            first, second = keys.index[keys == disagrees.idxmax()][:2]
            raise InputError(
                f"In {other.name}, {other.place_of(first)} and {other.place_of(second)} have the same key, and "
                f'"{header}" differs among such rows. Keep one row a key, or give both tables a year column. If they '
                "are deliveries, add each one's quantity and heat content."
            )
    for headers, how in ((summed, "sums"), (repeated, "takes one value of")):
        if headers:
            notes.append(f"Where rows of {other.name} share a key, macq {how} {quoted(headers)}.")
    return columns, notes


def _weights(other: Table, price: str, known: set[str]) -> tuple[pd.Series, str] | None:
    """How much each row's price was paid for, and the words for that."""
    figures = [h for h in other.headers if h != price and other.has_number(h).any() and other.is_numeric(h)]
    content = next((h for h in figures if says("heat_content", h)), None)
    amounts = {h: unit_in_header(h) for h in figures if h != content and not is_rate(h) and not re.fullmatch(YEAR, h)}
    heat = next(
        (h for h, unit in amounts.items() if unit and unit.kind == "energy" and "output" not in meanings((h,))), None
    )
    called_so = [h for h in amounts if says("delivered", h) and "emissions" not in meanings((h,))]
    measured = [h for h, unit in amounts.items() if unit and unit.kind and "emissions" not in meanings((h,))]
    quantity = next((h for h in (*called_so, *measured) if h != heat), None)
    per = next(filter(None, (price_unit_in_header(name).per for name in other.names_of(price))), None)
    if "electricity_price" in known or (per and spaced(per.text).endswith("wh") and says("a_cost", price)):
        headers, what = [header for _, header in other.candidates("output")[:1]], "the output"
    elif "fuel_price" not in known:
        return None
    elif per and per.kind != "energy":
        headers, what = [quantity] if quantity else [], "the quantity delivered"
    else:
        headers, what = [heat] if heat else [quantity, content] if quantity and content else [], "the heat delivered"
    weights = pd.Series(np.prod([other.numbers(header) for header in headers], axis=0), other.text.index)
    return (weights, f"{what} ({quoted(headers, 'times')})") if headers else None


def _weighted_mean(prices: pd.Series, keys: pd.Series, weights: pd.Series, what: str) -> tuple[pd.Series, str]:
    counts = prices.notna() & (weights > 0)
    mean = (prices * weights)[counts].groupby(keys).sum() / weights[counts].groupby(keys).sum()
    note = f"becomes a mean for each key, weighted by {what}."
    if not counts.all():
        share = weights[~counts].clip(lower=0).sum() / weights.clip(lower=0).sum()
        unused = count(int((~counts).sum()), "row")
        note += f" It leaves out {unused} with no price or no positive weight, {share:.1%} of the weight."
    return mean, note
