"""A price that is typed for all plants, as people type it: 4.5, 4,5, $4 or 9.5 c/kWh."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from macq.data.roles import ROLES
from macq.data.spelling.money import money_in, parse_price_unit
from macq.data.spelling.numbers import WrittenNumbers, currency_in
from macq.errors import InputError, Suggestion

# An input's typed price, whose unit may be any word.
NUMBER_AND_UNIT = re.compile(r"(\W?\s*[\d.,]+(?:e[+-]?\d+)?)\s*(.*)", re.IGNORECASE | re.DOTALL)


class TypedPrices(NamedTuple):
    """Each price has the unit that was typed after it, or none."""

    values: tuple[float, ...]
    signs: list[str]
    units: tuple[str, ...]


def read_prices(role: str, texts: tuple[str, ...], columns: int | None, decimal: str | None) -> TypedPrices:
    """A price for each of the `columns`, or for any number of them.

    A comma parts prices where that gives each column one. Otherwise it is part of a number.
    """
    shown, readings = ", ".join(texts), []
    for separator in (";|,", r";|,\s"):
        typed = [_number_and_unit(part.strip()) for text in texts for part in re.split(separator, text)]
        parts = pd.Series([number for number, _ in typed], dtype="str")
        written = WrittenNumbers(parts)
        point, comma = written.values("point"), written.values("comma")
        is_unclear = written.ambiguous & parts.str.contains(",").to_numpy(bool)
        values = np.where(np.isnan(point) | (is_unclear & (decimal == "comma")), comma, point)
        if not len(values) or not (np.isfinite(values) & (values > 0)).all():
            continue
        readings.append(len(values))
        if columns == len(values) and is_unclear.any() and decimal is None:
            raise InputError(
                f'The {ROLES[role]} "{shown}" could be {point[is_unclear][0]:g} or {comma[is_unclear][0]:g}. '
                "Write it with a decimal point, or choose the decimal mark.",
                fix=[Suggestion(role), Suggestion("decimal", "point|comma")],
            )
        if columns in (None, len(values)):
            return TypedPrices(tuple(values.tolist()), currency_in(parts), tuple(unit for _, unit in typed))
    if not readings:
        raise InputError(f'The {ROLES[role]} must be a number above 0, such as 4.5; got "{shown}".', fix=role)
    wanted = "1 number" if columns == 1 else f"{columns} numbers, one for each column, with semicolons between them"
    raise InputError(f"The {ROLES[role]} needs {wanted}; got {readings[-1]}.", fix=role)


def _number_and_unit(text: str) -> tuple[str, str]:
    if found := re.fullmatch(r"(\D{0,4}[\d.,]*\d(?:[eE][-+]?\d+)?)\s*([^\d.,].*)", text):
        unit = parse_price_unit(found[2])
        if (unit.per and unit.per.kind) or money_in(found[2]) or unit.size == 0.01:
            return found[1], found[2]
    return text, ""
