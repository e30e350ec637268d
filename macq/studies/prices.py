"""Which lever is cheaper as the price of output moves against the price of fuel. Nothing is refitted."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macq.costs.levers import ADD_FUEL, CUT_FUEL, CUT_OUTPUT, FREE, NOT_PRICED
from macq.costs.result import Result, check_result
from macq.costs.summaries import finite, share_key
from macq.costs.tables import identity_columns
from macq.errors import InputError


@dataclass(frozen=True, eq=False)
class PriceSensitivity:
    """Ratios are an output's price over a fuel's, in `unit`.

    A plant cuts output below its `switch_ratio` and changes fuel above it; one that never switches has none.
    `shares` has the fleet's strategy shares if every plant faced the same ratio.
    """

    plants: pd.DataFrame
    shares: pd.DataFrame
    unit: str


def price_sensitivity(result: Result) -> PriceSensitivity:
    """The ratio of the output's price to the fuel's at which each plant changes lever.

    With several outputs or fuels, the ratio is of the first of each, and the others keep step.

    Returns `plants` with each one's `price_ratio` and `switch_ratio`, the strategies' `shares` if all faced one
    ratio, and the ratio's `unit`.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.price_sensitivity(result).unit
    'MMBtu/MWh'
    """
    check_result(result)
    if reason := why_no_ratio(result):
        raise InputError(reason)
    output, fuel, costs = result.data.outputs[0], result.data.fuels[0], result.costs
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.asarray(output.price) / np.asarray(fuel.price)
        switch = ratio * costs.fuels.cost / costs.outputs.cost
        if len(result.data.outputs) == len(result.data.fuels) == 1:  # holds at a price of 0 too
            switch = costs.fuels.rates[:, 0] / costs.outputs.rates[:, 0]
    switch = np.where(np.isfinite(switch) & (switch > 0), switch, np.nan)
    plants = pd.DataFrame(identity_columns(result.data)).assign(
        strategy=costs.strategy, price_ratio=ratio, switch_ratio=switch
    )

    marks = finite(np.concatenate([switch, ratio[ratio > 0]]))
    marks = marks if len(marks) else np.ones(1)
    ratios = np.unique(np.concatenate([[marks.min() / 2, marks.max() * 2], finite(switch) * (1 + 1e-9)]))
    by_fuel = np.where(costs.fuels.at_best(result.rates.mean(result.rates.fuel)) > 0, CUT_FUEL, ADD_FUEL)
    fixed = np.isnan(switch) | np.isin(costs.strategy, (FREE, NOT_PRICED))
    shares: dict[str, np.ndarray] = {"price_ratio": ratios}
    for strategy in costs.strategies:
        switches = np.sort(switch[~fixed & ((by_fuel == strategy) | (strategy == CUT_OUTPUT))])
        passed = np.searchsorted(switches, ratios)
        moving = len(switches) - passed if strategy == CUT_OUTPUT else passed
        shares[share_key(strategy)] = (moving + np.sum(fixed & (costs.strategy == strategy))) / len(switch)
    return PriceSensitivity(result.data.indexed(plants), pd.DataFrame(shares), f"{fuel.unit}/{output.unit}")


def why_no_ratio(result: Result) -> str | None:
    if not result.data.fuels:
        return "This study sets the price of output against that of fuel, and the table has no fuel."
    if result.costs.inputs.variables:
        return (
            "This study weighs two levers, output and fuel, and an input with a price is a third. Leave its price out."
        )
    return None
