"""A file or a DataFrame becomes a checked Plants table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from macq.data.plants import LeftOut, Plants, Variable
from macq.errors import InputError

_KNOWN = {
    "capacity_mw": ("Capacity", "MW"),
    "operating_hours": ("Operating hours", "hour"),
    "fuel_mmbtu": ("Fuel", "MMBtu"),
    "generation_mwh": ("Generation", "MWh"),
    "co2_short_tons": ("CO2", "short ton"),
    "so2_short_tons": ("SO2", "short ton"),
    "nox_short_tons": ("NOx", "short ton"),
}
_POWER, _FUEL = "electricity_price_usd_per_mwh", "fuel_price_usd_per_mmbtu"


def read_plants(
    source: str | Path | pd.DataFrame,
    *,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    where: Mapping[str, object] | None = None,
    electricity_price: float | None = None,
    fuel_price: float | None = None,
) -> Plants:
    """Read a tidy table with the headers of the samples."""
    try:
        table = source.copy() if isinstance(source, pd.DataFrame) else pd.read_csv(source)
    except (OSError, ValueError) as error:
        raise InputError(f"Can't read {source}: {error}") from error
    for header, value in (where or {}).items():
        table = table[table[header].astype(str) == str(value)]
    for header, price in ((_POWER, electricity_price), (_FUEL, fuel_price)):
        if price is not None:
            table[header] = price
    emissions = (columns or {}).get("emissions", "co2_short_tons")
    emissions = [emissions] if isinstance(emissions, str) else list(emissions)
    inputs = [header for header in ("capacity_mw", "operating_hours") if header in table]
    used = [*inputs, "fuel_mmbtu", "generation_mwh", *emissions, _POWER, _FUEL]
    if missing := [header for header in ["plant", *used] if header not in table]:
        raise InputError(f"The table has no column {missing[0]}.")
    gaps = table[used].isna().any(axis=1)
    left_out = tuple(LeftOut(str(name), None, "a value is missing") for name in table["plant"][gaps])
    table = table[~gaps].reset_index(drop=True)

    def variable(header: str, price: str | None = None) -> Variable:
        prices = None if price is None else table[price].to_numpy(np.float64)
        return Variable(*_KNOWN[header], table[header].to_numpy(np.float64), prices)

    return Plants(
        names=tuple(table["plant"].astype(str)),
        inputs=tuple(map(variable, inputs)),
        fuels=(variable("fuel_mmbtu", _FUEL),),
        outputs=(variable("generation_mwh", _POWER),),
        emissions=tuple(map(variable, emissions)),
        ids=tuple(table["plant_id"].astype(str)) if "plant_id" in table else None,
        years=tuple(table["year"].tolist()) if "year" in table else None,
        labels=table.drop(columns=[*used, "plant", "plant_id", "year", "simulated"], errors="ignore").astype(
            str
        ),
        left_out=left_out,
        source="table" if isinstance(source, pd.DataFrame) else Path(source).name,
        simulated="simulated" in table,
    )
