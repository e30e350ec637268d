"""Costs from year to year."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from macq.arrays import Positions
from macq.costs.result import Result, check_result
from macq.errors import InputError


@dataclass(frozen=True, eq=False)
class Trend:
    """`years` has the fleet's summary for each year; `paths` has a row a plant, with its MAC in each year."""

    years: pd.DataFrame
    paths: pd.DataFrame
    positions: Positions  # (paths, years): the row of the result behind each MAC, or −1


def trend(result: Result) -> Trend:
    """How a panel's costs move from year to year.

    Returns `years`, the fleet's summary for each year, and `paths`, a row a plant with its MAC in each year.

    >>> plants = macq.read_plants("sample_data/simulated_panel.csv")
    >>> macq.trend(macq.estimate(plants, estimator="full")).years["year"].tolist()
    [2019, 2020, 2021, 2022]
    """
    check_result(result)
    plants = result.data
    if not plants.is_panel:
        raise InputError(
            f"A trend needs several years. Use a table with a year column and a row a {result.noun} and year."
        )
    rows = pd.DataFrame(
        {"who": plants.identities, "plant": plants.names, "year": plants.years, "mac": result.costs.mac}
    )
    # Two rows of one plant and year are two paths, and not an average.
    rows["copy"] = rows.groupby(["who", "year"]).cumcount()
    paths = (
        rows.pivot(index=["who", "copy"], columns="year", values="mac").rename(columns=str).rename_axis(columns=None)
    )
    paths.insert(0, "plant", rows.sort_values("year", kind="stable").groupby(["who", "copy"])["plant"].last())
    if plants.ids:
        paths.insert(1, "plant_id", rows.assign(id=plants.ids).groupby(["who", "copy"])["id"].last())
    paths = paths.sort_values("plant", kind="stable")
    positions = rows.reset_index().pivot(index=["who", "copy"], columns="year", values="index").loc[paths.index]
    return Trend(result.by("year"), paths.reset_index(drop=True), positions.fillna(-1).to_numpy(int))
