"""The tables of a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask
from macq.costs.levers import ADD_FUEL, Costs
from macq.costs.rates import Fitted
from macq.costs.units import slug
from macq.data.plants import Plants
from macq.frontier.tolerances import ON_FRONTIER


def identity_columns(plants: Plants) -> dict[str, Any]:
    """What tells one row from another."""
    columns: dict[str, Any] = {"plant": plants.names}
    if plants.ids is not None:
        columns["plant_id"] = plants.ids
    if plants.is_panel:
        columns["year"] = plants.years
    return columns


def plant_table(fitted: Fitted, costs: Sequence[Costs], picked: int, measures: Mapping[str, Floats]) -> pd.DataFrame:
    """The picked pollutant in the plain columns; with several, each also under its own name."""
    plants, own = fitted.model.plants, costs[picked]
    columns = identity_columns(plants) | _cost_columns(own)
    columns |= {"mrt": own.outputs.at_best(own.outputs.rates), "mp": own.fuels.at_best(own.fuels.rates)}
    columns |= {"band": _bands(fitted), "frontiers_below": fitted.frontiers_below, **measures}
    if len(plants.outputs) + len(plants.fuels) > 2:
        output_names, fuel_names = (np.array([v.name for v in role]) for role in (plants.outputs, plants.fuels))
        lever = np.where(own.by_output, output_names[own.outputs.best], fuel_names[own.fuels.best])
        columns["lever"] = np.where(np.isnan(own.mac), "", lever)
    for cost, rate, variables, levers in (
        ("output_cost", "mrt", plants.outputs, own.outputs),
        ("fuel_cost", "mp", plants.fuels, own.fuels),
    ):
        for position, variable in enumerate(variables if len(variables) > 1 else ()):
            columns[f"{cost}_{slug(variable.name)}"] = levers.costs[:, position]
            columns[f"{rate}_{slug(variable.name)}"] = levers.rates[:, position]
    for pollutant, its in zip(plants.emissions, costs, strict=True) if len(costs) > 1 else ():
        columns |= {f"{name}_{slug(pollutant.name)}": values for name, values in _cost_columns(its).items()}
    return pd.DataFrame(columns | {"notes": _notes(fitted, own)})


def frontier_table(fitted: Fitted) -> pd.DataFrame:
    fleets = fitted.model.fleets
    table = pd.DataFrame(
        {
            "tau": np.nan if frontier.tau is None else frontier.tau,
            "loss": frontier.loss,
            "share_below": float(np.mean(frontier.total > ON_FRONTIER)),
            "share_on": float(np.mean(np.abs(frontier.total) <= ON_FRONTIER)),
            "solver": frontier.solver,
            "max_violation": frontier.max_violation,
        }
        for frontier in fitted.frontiers
    )
    if fleets[0].year is not None:
        table.insert(0, "year", np.repeat([fleet.year or 0 for fleet in fleets], len(fitted.levels)))
    return table


def multiplier_table(fitted: Fitted) -> pd.DataFrame:
    """A row for each plant and frontier, in scaled units."""
    model, levels = fitted.model, len(fitted.levels)
    plants = model.plants
    modelled = replace(plants, inputs=model.inputs)
    names = [
        f"{slope}_{slug(v.name)}" for slope, term in model.layout.terms.items() for v in getattr(modelled, term.role)
    ]
    slopes = fitted.form.multipliers(fitted.slopes).transpose(1, 0, 2).reshape(-1, len(names))
    columns = {name: np.repeat(values, levels) for name, values in identity_columns(plants).items()}
    columns["tau"] = np.tile(np.array(fitted.levels, dtype=float), len(plants))
    columns |= {"residual": fitted.residuals.T.ravel(), "nearest": fitted.nearest.T.ravel()}
    return pd.DataFrame(columns | dict(zip(names, slopes.T, strict=True)))


def crossing(fitted: Fitted) -> Mask:
    """The plants that lie beyond a higher frontier and inside a lower one."""
    inside_a_lower = np.logical_or.accumulate(fitted.residuals > ON_FRONTIER, axis=0)
    return np.asarray((inside_a_lower & (fitted.residuals < -ON_FRONTIER)).any(axis=0))


def _cost_columns(costs: Costs) -> dict[str, Any]:
    return {
        "mac": costs.mac,
        "strategy": costs.strategy,
        "output_cost": costs.outputs.cost,
        "fuel_cost": costs.fuels.cost,
    }


def _bands(fitted: Fitted) -> list[str]:
    on = np.abs(fitted.residuals).min(axis=0) <= ON_FRONTIER
    if fitted.levels == (None,):
        return ["on the frontier" if is_on else "inside the frontier" for is_on in on]
    labels = np.array([f"{tau:.2f}" if round(tau or 0, 2) == tau else f"{tau:g}" for tau in fitted.levels])
    bands = []
    for nearest, is_on, below in zip(fitted.nearest.T, on, fitted.frontiers_below, strict=True):
        if is_on:
            bands.append(f"on {', '.join(labels[nearest])}")
        elif nearest.sum() == 2:
            bands.append(" to ".join(labels[nearest]))
        else:
            bands.append(f"{'above' if below else 'below'} {labels[nearest][0]}")
    return bands


def _notes(fitted: Fitted, costs: Costs) -> list[str]:
    flags = {
        "negative output cost: less output does not lower emissions here": costs.outputs.costs.min(axis=1) < 0,
        "cutting output has no price here": np.isinf(costs.outputs.cost),
        "changing fuel has no price here": np.isinf(costs.fuels.cost),
        "along this frontier emissions fall as fuel rises": costs.strategy == ADD_FUEL,
        "the direction, and not the data, sets the output rate": costs.set_by_direction,
        "frontiers cross at this plant": crossing(fitted),
    }
    texts = np.array(list(flags))
    return ["; ".join(texts[raised]) for raised in np.array(list(flags.values())).T]
