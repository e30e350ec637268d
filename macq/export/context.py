"""A table that says what it is of, so that a downloaded file can be read on its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from macq.costs.findings import describe_model, describe_plants
from macq.costs.result import Result
from macq.data.table import unique_name
from macq.export.columns import describe


def with_context(
    table: pd.DataFrame, result: Result, *, model: str | list[str] | None = None, assumptions: Sequence[str] = ()
) -> pd.DataFrame:
    """The context follows the table's own columns. `model` is the result's, unless it is given for all or each row."""
    others = defaultdict(list)
    for name in map(str, table):
        if (unit := describe(name, result).unit) not in ("", result.unit):
            others[unit].append(name)
    context = {
        "pollutant": result.pollutant.name,
        "unit": result.unit,
        "other_units": "; ".join(f"{', '.join(names)}: {unit}" for unit, names in others.items()),
        "model": describe_model(result) if model is None else model,
        "data": describe_plants(result),
        "assumptions": " ".join([*assumptions, *result.assumptions]),
    }
    described = table.copy()
    for name, value in context.items():
        described[unique_name(f"{name}_details" if name in table else name, described.columns)] = value
    return described
