"""One plant beside the fleet, and the arithmetic behind its MAC."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macq.costs.levers import NOT_PRICED
from macq.costs.result import Result
from macq.costs.summaries import extremes
from macq.data.summary import named_series
from macq.wording import figure, money


def profile(result: Result, position: int) -> pd.DataFrame:
    """A row a variable: the plant's value, the fleet's mean, and the one as a multiple of the other."""
    table = pd.DataFrame(
        [(name, unit, values[position], values.mean()) for name, unit, values in named_series(result.data)],
        columns=["variable", "unit", "value", "fleet_mean"],
    )
    return table.assign(times_mean=table["value"] / table["fleet_mean"])


def extreme_profiles(result: Result) -> pd.DataFrame:
    """The lowest- and the highest-MAC plant, each variable as a multiple of the fleet's mean."""
    rows = []
    for end, tied in zip(("lowest", "highest"), extremes(result.costs.mac), strict=True):
        for position in tied[:1]:
            own = result.plants.iloc[position]
            multiples = profile(result, position).set_index("variable")["times_mean"]
            who = {"end": end, "plant": result.data.titles[position], "tied_with": len(tied) - 1}
            rows.append(who | {"mac": own["mac"], "band": own["band"]} | multiples.add_suffix(" / mean").to_dict())
    return pd.DataFrame(rows)


def arithmetic(result: Result, position: int) -> tuple[pd.DataFrame, list[str]]:
    """A plant's multipliers on its nearest frontiers, and the steps from there to its MAC."""
    fitted, costs, plants = result.fitted, result.costs, result.data
    own = result.plants.iloc[position]
    output_at, fuel_at = costs.outputs.best[position], costs.fuels.best[position]
    output, fuel = plants.outputs[output_at], plants.fuels[fuel_at]
    pollutant_at = plants.emissions.index(result.pollutant)
    near = np.flatnonzero(fitted.nearest[:, position])
    omega, gamma, eta = fitted.lever_slopes(fitted.slopes[near, position])
    mrt, mp = f"MRT ({output.unit}/{result.ton})", f"MP ({fuel.unit}/{result.ton})"
    table = pd.DataFrame(
        {
            "Frontier": ["full" if (tau := fitted.levels[level]) is None else f"τ = {tau:g}" for level in near],
            "Emissions slope ω": omega[:, pollutant_at],
            "Output slope γ": gamma[:, output_at],
            "Fuel slope η": eta[:, fuel_at],
            mrt: result.rates.output[near, position, output_at],
            mp: np.abs(result.rates.fuel[near, position, fuel_at]),
        }
    )
    ton = result.pollutant.values.max() / result.emissions.max()
    output_scale, fuel_scale = fitted.rate_scales(pollutant_at, ton)
    mean = "" if len(near) == 1 else f", the mean over its {len(near)} nearest frontiers"
    steps = [
        f"Slopes are in scaled units. The columns' ranges bring them back: MRT = ω / γ × "
        f"{figure(output_scale[output_at])} and MP = |ω / η| × {figure(fuel_scale[fuel_at])}."
    ]
    for lever, variable, rate, cost in (
        ("output", output, "mrt", "output_cost"),
        ("fuel", fuel, "mp", "fuel_cost"),
    ):
        price = money(np.asarray(variable.price)[position], plants.currency, exact=True)
        steps.append(
            f"By {lever}: {figure(own[rate])} {variable.unit} a {result.ton}{mean}, × {price} a {variable.unit} = "
            f"{money(own[cost], plants.currency)} a {result.ton}."
            if np.isfinite(own[cost])
            else f"By {lever}: its slope is 0, so this lever has no price."
        )
    steps.append(
        "Neither lever has a finite cost of 0 or more, so the plant is not priced."
        if own["strategy"] == NOT_PRICED
        else f"The MAC is the least cost that is not negative: {money(own['mac'], plants.currency)} a "
        f"{result.ton} ({own['strategy']})."
    )
    return table, steps
