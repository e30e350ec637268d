"""Each plant in cash. A source has a row in each region, so that the table sums to the fleet's figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from macq.costs.result import Result
from macq.costs.tables import identity_columns
from macq.data.checking.fuel_mix import main_fuels
from macq.declared import as_text
from macq.studies.cash.response import HELD, SOURCE, Response


def rows_in_cash(response: Response, carbon_prices: Sequence[float], result: Result | None) -> pd.DataFrame:
    """By position in the merit order."""
    fleet, order = response.fleet, response.order
    sources = [source.title for source in response.sources for _ in response.regions]

    def with_sources(of_plants: Any, of_sources: Any) -> np.ndarray:
        return np.concatenate([of_plants, np.broadcast_to(of_sources, len(sources))]) if sources else of_plants

    blanks = {"plant": sources, "plant_id": "", "year": (fleet.data.years or (0,))[0]}
    columns = {
        name: with_sources(np.asarray(values)[fleet.rows], blanks[name])
        for name, values in identity_columns(fleet.all_plants).items()
    }
    columns |= {
        "fuel": with_sources(_fuel_names(response), sources),
        "region": np.array(response.regions)[order.region],
        "running_cost": order.running_cost,
        "intensity": order.intensity,
        "wholesale_price": with_sources(fleet.wholesale_price, np.nan),
        "break_even": with_sources(fleet.break_even, np.nan),
    }
    if result:
        for name, values, blank in (("mac", result.costs.mac, np.nan), ("pinned", result.pins.pinned, False)):
            own = pd.Series(values, result.shown).reindex(fleet.rows, fill_value=blank)
            columns[name] = with_sources(own.to_numpy(), blank)
    emissions = with_sources(fleet.emissions, 0.0)
    mean_intensity = (response.by_region(fleet.emissions) / response.by_region(fleet.generation))[order.region]
    is_at_the_mean = np.isclose(mean_intensity, order.intensity, rtol=1e-12, atol=0)

    def at(price: float) -> dict[str, np.ndarray]:
        change = order.moves(price)
        return {
            "added_cost": price * order.intensity,
            "margin_change": price * np.where(is_at_the_mean, 0.0, mean_intensity - order.intensity) + 0.0,
            "bill": price * emissions,
            "uncovered": with_sources(fleet.is_uncovered(price), False),
            "generation_change": change,
            "abatement": 0.0 - change * order.intensity,
            "cost": change * order.running_cost,
            "bill_after_cut": price * (emissions + change * order.intensity),
        }

    columns |= {"carbon_price": np.full(len(emissions), carbon_prices[0])} | at(carbon_prices[0])
    for price in carbon_prices if len(carbon_prices) > 1 else ():
        columns |= {f"{name}_at_{as_text(price)}": values for name, values in at(price).items()}
    columns |= {"role": with_sources(response.roles, SOURCE), "generation": with_sources(fleet.generation, 0.0)}
    return pd.DataFrame(columns | {"emissions": emissions, "change_at_zero": order.at_zero})


def by_name(response: Response, table: pd.DataFrame) -> pd.DataFrame:
    """Those worth naming: plants whose figures can be believed, and each source once for all its regions."""
    plants = table[table["role"] != SOURCE].assign(plant=response.fleet.data.titles)
    plants = plants[plants["role"] != HELD].assign(
        own_share=lambda rows: rows["generation_change"] / rows["generation"],
        margin_a_year=lambda rows: rows["margin_change"] * rows["generation"],
    )
    sources = table[table["role"] == SOURCE].groupby("plant", as_index=False)
    return pd.concat([plants, sources.agg({"generation_change": "sum", "added_cost": "first"})], ignore_index=True)


def leaders(named: pd.DataFrame, column: str, most: int = 1) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows that are farthest below 0, and those farthest above it. Names settle ties, and not the file's order."""
    rows = named.sort_values("plant", kind="stable")
    return rows[rows[column] < 0].nsmallest(most, column), rows[rows[column] > 0].nlargest(most, column)


def _fuel_names(response: Response) -> np.ndarray:
    found = main_fuels(response.fleet.data)
    return (
        np.full(len(response.fleet.data), "all plants")
        if found is None
        else found[0].replace("", "other").to_numpy(str)
    )
