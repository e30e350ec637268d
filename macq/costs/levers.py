"""From rates and prices to each plant's cheapest lever."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from macq.arrays import Floats, Mask, Positions
from macq.costs.rates import Rates
from macq.data.plants import Plants

CUT_OUTPUT, CUT_FUEL, ADD_FUEL, FREE, NOT_PRICED = STRATEGIES = (
    "cut output",
    "cut fuel",
    "add fuel",
    "free",
    "not priced",
)


@dataclass(frozen=True, eq=False)
class Levers:
    """The outputs, or the fuels: `rates` and `costs` are (plants, levers), and `best` is each plant's cheapest."""

    rates: Floats
    costs: Floats
    best: Positions

    @classmethod
    def priced(cls, rates: Floats, prices: Floats) -> Levers:
        costs = cost_of(rates, prices)
        usable = qualifying(costs)
        return cls(rates, costs, np.where(np.isfinite(usable).any(axis=1), usable.argmin(1), costs.argmin(1)))

    def at_best(self, values: NDArray) -> NDArray:
        return np.take_along_axis(values, self.best[:, None], axis=1)[:, 0]

    @property
    def cost(self) -> Floats:
        return self.at_best(self.costs)


@dataclass(frozen=True, eq=False)
class Costs:
    """One pollutant's costs, a value a plant."""

    outputs: Levers
    fuels: Levers
    mac: Floats
    strategy: NDArray[np.str_]
    by_output: Mask
    set_by_direction: Mask


def cost_of(rates: Floats, prices: Floats) -> Floats:
    """An infinite rate stays infinite, even at a price of 0."""
    finite = np.isfinite(rates)
    return np.where(finite, np.where(finite, rates, 0) * prices, rates) + 0.0


def qualifying(costs: Floats) -> Floats:
    """A negative cost is no lever, nor is one that is not known."""
    return np.where(costs >= 0, costs, np.inf)


def cheapest_levers(plants: Plants, rates: Rates) -> Costs:
    outputs = Levers.priced(rates.mean(rates.output), plants.prices("outputs"))
    fuels = Levers.priced(rates.mean(np.abs(rates.fuel)), plants.prices("fuels"))
    by_output = qualifying(outputs.cost) <= fuels.cost
    mac = np.minimum(qualifying(outputs.cost), qualifying(fuels.cost))
    emissions_fall = fuels.at_best(rates.mean(rates.fuel)) > 0
    strategy = np.select(
        [np.isinf(mac), mac == 0, by_output, emissions_fall],
        [NOT_PRICED, FREE, CUT_OUTPUT, CUT_FUEL],
        ADD_FUEL,
    )
    return Costs(
        outputs=outputs,
        fuels=fuels,
        mac=np.where(np.isinf(mac), np.nan, mac),
        strategy=strategy,
        by_output=by_output,
        set_by_direction=outputs.at_best(rates.mean(rates.set_by_direction.astype(float))) == 1,
    )
