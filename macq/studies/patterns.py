"""What a plant's MAC can be set against: the table's figures, ratios of them, and its other columns."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import pandas as pd

from macq.costs.result import Result
from macq.costs.summaries import percentile
from macq.data.plants import Plants
from macq.data.plants.other_columns import numbers_in
from macq.data.plants.regions import states_of
from macq.data.plants.summary import named_series
from macq.errors import InputError
from macq.wording import unique_name

STRATEGY = "Strategy"


def columns_of(result: Result) -> dict[str, pd.Series]:
    """By a short name. Each is numbers or text, and its own name is a heading with the unit."""
    plants = result.data
    series = named_series(plants)
    output, emitted = plants.outputs[0], result.emissions
    with np.errstate(divide="ignore", invalid="ignore"):
        if len({each.unit for each in plants.fuels}) == len(plants.outputs) == 1:
            fuel, burned = plants.fuels[0], sum(each.values for each in plants.fuels)
            name = "Heat rate" if (fuel.unit, output.unit) == ("MMBtu", "MWh") else "Fuel for a unit of output"
            series.append((name, f"{fuel.unit}/{output.unit}", burned / output.values))
        series.append((f"{result.pollutant.name} intensity", f"{result.ton}s/{output.unit}", emitted / output.values))
    columns = {name: pd.Series(values, name=f"{name} ({unit})" if unit else name) for name, unit, values in series}
    for header in plants.label_names:
        columns[unique_name(header, columns)] = _numbers_or_text(plants, header)
    return columns


def groupings(result: Result) -> dict[str, pd.Series]:
    """The columns that several plants share a value of."""
    plants = result.data
    found = {STRATEGY: pd.Series(result.costs.strategy), "Quantile band": result.ranged_table["band"]}
    for header in plants.label_names:
        if 1 < (cells := plants.label(header).astype(str)).nunique() < len(plants):
            found[unique_name(header, found)] = cells
    return found


def by_state(result: Result) -> pd.DataFrame | None:
    """Indexed by the state's code, which is empty for plants that have none. None if there are no US states."""
    if (codes := states_of(result.data)) is None:
        return None
    rows = codes.groupby(codes.to_numpy()).indices
    return pd.DataFrame(
        [(len(at), result.pins.pinned[at].sum(), percentile(result.costs.mac[at], 50)) for at in rows.values()],
        index=list(rows),
        columns=["plants", "pinned", "mac_median"],
    )


def _numbers_or_text(plants: Plants, header: str) -> pd.Series:
    if header in plants.labels:
        with suppress(InputError):  # some cell is no number, or its decimal mark is unclear
            if np.isfinite(values := numbers_in(plants, header)).any():
                return pd.Series(values, name=header)
    return plants.label(header).astype(str)
