"""A price that is typed for all plants, as people type it: 4.5, 4,5 or $4."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from macq.data.numbers import WrittenNumbers, currency_in
from macq.data.roles import ROLES
from macq.errors import InputError, Suggestion


class TypedPrices(NamedTuple):
    values: tuple[float, ...]
    signs: list[str]


def read_prices(role: str, texts: tuple[str, ...], columns: int | None, decimal: str | None) -> TypedPrices:
    """A price for each of the `columns`, or for any number of them.

    A comma parts prices where that gives each column one. Otherwise it is part of a number.
    """
    shown, readings = ", ".join(texts), []
    for separator in (";|,", r";|,\s"):
        parts = pd.Series([part.strip() for text in texts for part in re.split(separator, text)], dtype="str")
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
            return TypedPrices(tuple(values.tolist()), currency_in(parts))
    if not readings:
        raise InputError(f'The {ROLES[role]} must be a number above 0, such as 4.5; got "{shown}".', fix=role)
    wanted = "1 number" if columns == 1 else f"{columns} numbers, one for each column, with semicolons between them"
    raise InputError(f"The {ROLES[role]} needs {wanted}; got {readings[-1]}.", fix=role)
