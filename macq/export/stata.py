"""A table as a Stata file, with each column's meaning and unit as its label."""

from __future__ import annotations

import io
import warnings
from os import PathLike

import numpy as np
import pandas as pd

from macq.costs.findings import describe_model
from macq.costs.result import Result, check_result
from macq.export.columns import ColumnOf, describe
from macq.export.tables import write_whole

NO_INFINITY = "Stata has no infinity, so a lever with no price and a range with no end are missing values."
_LONGEST_LABEL = 80


def write_stata(result: Result, path: str | PathLike[str]) -> None:
    """Writes the table of plants to `path`, with labelled variables, for Stata 14 or later.

    What is infinite is a missing value there.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.write_stata(result, "plants.dta")
    """
    check_result(result)
    write_whole(path, to_stata(result.plants, result))


def to_stata(table: pd.DataFrame, result: Result, column_of: ColumnOf = describe, model: str | None = None) -> bytes:
    labels = {name: column_of(str(name), result).heading[:_LONGEST_LABEL] for name in table}
    about = f"{'Simulated. ' if result.data.simulated else ''}{model or describe_model(result)}"[:_LONGEST_LABEL]
    with warnings.catch_warnings(action="ignore", category=pd.errors.InvalidColumnName):  # its label still names it
        table.replace([np.inf, -np.inf], np.nan).to_stata(
            content := io.BytesIO(), write_index=False, version=118, variable_labels=labels, data_label=about
        )
    return content.getvalue()
