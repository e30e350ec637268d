"""From rates and prices to each plant's cheapest lever."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from macq.arrays import Floats, Mask, Positions
from macq.costs.rates import Rates
from macq.data.plants import Plants, Variable

CUT_OUTPUT, CUT_FUEL, ADD_FUEL, ADD_INPUT, FREE, NOT_PRICED = STRATEGIES = (
    "cut output",
    "cut fuel",
    "add fuel",
    "add input",
    "free",
    "not priced",
)
_FEW = 0.1


class Kind(NamedTuple):
    """A kind of lever, with the names of its columns."""

    name: str
    label: str
    cost: str
    rate: str
    strategies: tuple[str, ...]


OUTPUT, FUEL, INPUT = KINDS = (
    Kind("output", "Output lever", "output_cost", "mrt", (CUT_OUTPUT,)),
    Kind("fuel", "Fuel lever", "fuel_cost", "mp", (CUT_FUEL, ADD_FUEL)),
    Kind("input", "Input lever", "input_cost", "mrs", (ADD_INPUT,)),
)


@dataclass(frozen=True, eq=False)
class Levers:
    """Those of one kind, if any: `rates` and `costs` are (plants, levers), and `best` is each plant's cheapest."""

    variables: tuple[Variable, ...]
    prices: Floats
    rates: Floats
    costs: Floats
    best: Positions

    @classmethod
    def priced(cls, variables: tuple[Variable, ...], rates: Floats) -> Levers:
        prices = np.array([variable.price for variable in variables]).reshape(rates.shape[::-1]).T
        costs = cost_of(rates, prices)
        if not variables:
            return cls(variables, prices, rates, costs, np.zeros(len(rates), dtype=np.intp))
        usable = qualifying(costs)
        best = np.where(np.isfinite(usable).any(axis=1), usable.argmin(1), costs.argmin(1))
        return cls(variables, prices, rates, costs, best)

    def at_best(self, values: NDArray) -> NDArray:
        if not self.variables:
            return np.full(len(values), np.inf)
        return np.take_along_axis(values, self.best[:, None], axis=1)[:, 0]

    @property
    def cost(self) -> Floats:
        return self.at_best(self.costs)


@dataclass(frozen=True, eq=False)
class Costs:
    """One pollutant's costs, a value a plant. `cheapest` is the name of the kind of lever that sets the MAC."""

    outputs: Levers
    fuels: Levers
    inputs: Levers
    mac: Floats
    strategy: NDArray[np.str_]
    cheapest: NDArray[np.str_]
    set_by_direction: Mask

    @property
    def levers(self) -> dict[Kind, Levers]:
        """The kinds that these plants have."""
        every = zip(KINDS, (self.outputs, self.fuels, self.inputs), strict=True)
        return {kind: levers for kind, levers in every if levers.variables}

    @property
    def strategies(self) -> tuple[str, ...]:
        """Those that are open to these plants."""
        return (*(strategy for kind in self.levers for strategy in kind.strategies), FREE, NOT_PRICED)

    @property
    def by_output(self) -> Mask:
        return np.asarray(self.cheapest == OUTPUT.name)

    @property
    def given_up(self) -> str:
        """How a plant pays, for a sentence."""
        if FUEL not in self.levers:
            paid = "gives up output"
        elif np.mean(self.strategy == ADD_FUEL) < _FEW:
            paid = "gives up fuel or output"
        else:
            paid = "gives up output or burns more or less fuel"
        return f"{paid} or adds inputs" if INPUT in self.levers else paid


def cost_of(rates: Floats, prices: Floats) -> Floats:
    """An infinite rate stays infinite, even at a price of 0."""
    finite = np.isfinite(rates)
    return np.where(finite, np.where(finite, rates, 0) * prices, rates) + 0.0


def qualifying(costs: Floats) -> Floats:
    """A negative cost is no lever, nor is one that is not known."""
    return np.where(costs >= 0, costs, np.inf)


def cheapest_levers(plants: Plants, rates: Rates) -> Costs:
    outputs = Levers.priced(plants.outputs, rates.mean(rates.output))
    fuels = Levers.priced(plants.fuels, rates.mean(np.abs(rates.fuel)))
    inputs = Levers.priced(plants.priced_inputs if rates.input.size else (), rates.mean(rates.input))
    each = qualifying(np.array([outputs.cost, fuels.cost, inputs.cost]))
    mac, cheapest = each.min(axis=0), np.array([kind.name for kind in KINDS])[each.argmin(axis=0)]
    emissions_fall = fuels.at_best(rates.mean(rates.fuel)) > 0
    strategy = np.select(
        [np.isinf(mac), mac == 0, cheapest == OUTPUT.name, cheapest == INPUT.name, emissions_fall],
        [NOT_PRICED, FREE, CUT_OUTPUT, ADD_INPUT, CUT_FUEL],
        ADD_FUEL,
    )
    return Costs(
        outputs=outputs,
        fuels=fuels,
        inputs=inputs,
        mac=np.where(np.isinf(mac), np.nan, mac),
        strategy=strategy,
        cheapest=np.where(np.isinf(mac), "", cheapest),
        set_by_direction=outputs.at_best(rates.mean(rates.set_by_direction.astype(float))) == 1,
    )
