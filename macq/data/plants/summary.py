"""Descriptive statistics of a plant table."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macq.arrays import Floats
from macq.data.plants import Plants


def named_series(plants: Plants) -> list[tuple[str, str, Floats]]:
    """Each variable and then each price, with its name and unit."""
    quantities = (*plants.outputs, *plants.emissions, *plants.fuels, *plants.inputs)
    series = [(variable.name, variable.unit, variable.values) for variable in quantities]
    series += [
        (variable.price_name, f"{plants.currency}/{variable.unit}", variable.price)
        for variable in quantities
        if variable.price is not None
        and not (variable is plants.outputs[0] and plants.makes_money and np.ptp(variable.price) == 0)
    ]
    return series


def summary_table(plants: Plants) -> pd.DataFrame:
    """A row for each variable and price: Variable, Unit, Mean, Std. dev., Min, Median and Max."""
    rows = [
        # Measured from its least, a constant has no spread, not even from rounding.
        (name, unit, values.mean(), pd.Series(values - values.min()).std(), *np.percentile(values, [0, 50, 100]))
        for name, unit, values in named_series(plants)
    ]
    return pd.DataFrame(rows, columns=["Variable", "Unit", "Mean", "Std. dev.", "Min", "Median", "Max"])
