"""One plant among its peers: what it is like, and why it is cheap or dear."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from macq.arrays import Floats, Positions
from macq.costs.extremes import Extremes, why_unpinned
from macq.costs.findings import fleets_of
from macq.costs.levers import cost_of, qualifying
from macq.costs.result import Result
from macq.costs.summaries import percentile
from macq.data.plants import Variable
from macq.data.plants.other_columns import HOURS, capacity_mw
from macq.data.plants.summary import named_series
from macq.data.spelling.money import is_money
from macq.wording import amount_of, money

# A difference of less than this share of the MAC is not worth a word.
_SLIGHT = 0.005


class Trait(NamedTuple):
    """`values` has one for each plant of the whole table."""

    name: str
    unit: str
    values: Floats


class Reason(NamedTuple):
    """`price` × `rate` is the MAC. The other two add up to its gap from a plant with the median prices and rates."""

    price: float
    rate: float
    from_price: float
    from_rate: float


class _Lever(NamedTuple):
    kind: str
    variable: Variable
    rate: float
    price: float
    median_price: float


@dataclass(frozen=True, eq=False)
class Profile:
    """Of the shown plant at this `position`. Its `peers` are rows of the whole table: all, or those of its `fuel`."""

    result: Result
    position: int
    whole: Result
    peers: Positions
    fuel: str

    @classmethod
    def of(cls, result: Result, position: int) -> Profile:
        whole, row = result.unfiltered if result.settings.show else result, result.shown[position]
        groups = fleets_of(whole)
        fuel = next(name for name, members in groups.items() if members[row])
        return cls(result, position, whole, np.flatnonzero(groups[fuel]), fuel)

    @property
    def title(self) -> str:
        return self.result.data.titles[self.position]

    @property
    def mac(self) -> float:
        return float(self.result.costs.mac[self.position])

    @property
    def range(self) -> tuple[float, float]:
        low, high = (float(self.result.pins.ranges[f"mac_{end}"][self.position]) for end in ("low", "high"))
        return low, high

    @property
    def traits(self) -> list[Trait]:
        """The MAC, and then the plant's size, use, fuel, emissions and prices."""
        return [Trait("MAC", self.result.unit, self.whole.costs.mac), *_traits(self.whole)]

    @cached_property
    def reason(self) -> Reason | None:
        """Its rates account for where it would stand at its peers' median prices, and its prices for the rest."""
        if np.isnan(self.mac):
            return None
        own, usual = self._levers
        at_median_prices = usual.rate * usual.median_price
        typical = min(
            cost_of(*np.median([qualifying(its.rates[self.peers]), its.prices[self.peers]], axis=1)).min()
            for its in self.whole.costs.levers.values()
        )
        return Reason(own.price, own.rate, self.mac - at_median_prices, at_median_prices - typical)

    @property
    def range_and_lever(self) -> str:
        if np.isnan(self.mac):
            return "No lever has a price."
        low, high = (money(end, self.result.data.currency) for end in self.range)
        span = f"from {low} up" if np.isinf(self.range[1]) else f"{low} only" if low == high else f"{low} to {high}"
        pinned = "" if self.result.pins.pinned[self.position] else ", not pinned"
        return f"Range: {span}{pinned}. Lever: {self.result.costs.strategy[self.position]}."

    @property
    def why_in_brief(self) -> str:
        if np.isnan(self.mac):
            return "It has no price"
        if not self.mac:
            return "Its frontier shows no trade-off"
        if (share := self._share_of_price) is None:
            return "Near the middle"
        # A dear fuel can leave cutting output as the cheaper lever, and is then the cause all the same.
        lever = max(
            self._levers, key=lambda each: abs(each.price - each.median_price) / (each.price + each.median_price or 1)
        )
        price = lever.variable.price_name
        cause = "rate" if share < 0.5 else price.lower() if price[1:].islower() else price
        return f"{'Dear' if self._distance > 0 else 'Cheap'} {'mostly for' if 0 < share < 1 else 'for'} its {cause}"

    @property
    def why(self) -> str:
        """One sentence, with the two factors of the MAC and the share of each in its distance from the median."""
        if not self.mac > 0:
            return f"{self.why_in_brief}."
        (own, usual), share = self._levers, self._share_of_price
        lead = self.why_in_brief if own is usual else f"{self.why_in_brief}, with {own.kind} as its cheaper lever"
        median = f"the median for {self.fuel}" if self.fuel else "the median"
        median += f" of all {self.result.data.row_noun.plural}" if self.result.settings.show else ""
        gap = f"{money(abs(self._distance), self.result.data.currency)} {'above' if self._distance > 0 else 'below'}"
        split = f", {share:.0%} by its price and {1 - share:.0%} by its rate" if share and share < 1 else ""
        return f"{lead}: {self._factors} is {gap if self._distance else 'at'} {median}{split}."

    @property
    def _distance(self) -> float:
        distance = self.mac - percentile(self.whole.costs.mac[self.peers], 50)
        return distance if abs(distance) > _SLIGHT * self.mac else 0.0

    @property
    def _share_of_price(self) -> float | None:
        """A factor that pulls the other way has no share. None where the two don't take the plant to its side."""
        assert self.reason is not None
        price, rate = (np.sign(self._distance) * part for part in (self.reason.from_price, self.reason.from_rate))
        if not _SLIGHT * self.mac < price + rate < np.inf:
            return None
        return round(float(max(price, 0) / (max(price, 0) + max(rate, 0))), 2)

    @property
    def _factors(self) -> str:
        own, currency, ton = self._levers[0], self.result.data.currency, self.result.ton
        if is_money(unit := own.variable.unit or "unit", currency) and own.price == own.median_price:
            return f"{money(self.mac, currency)} of {own.variable.name} a {ton}"
        price = money(own.price, currency, exact=own.price < 10 and own.price != round(own.price, 2))
        return f"{amount_of(own.rate, unit)} a {ton} × {price}"

    @cached_property
    def _levers(self) -> tuple[_Lever, _Lever]:
        """The cheapest at its own prices, and the cheapest at its peers' median prices."""
        row = self.result.shown[self.position]
        levers = [
            _Lever(kind.name, variable, float(rates[row]), float(prices[row]), percentile(prices[self.peers], 50))
            for kind, its in self.whole.costs.levers.items()
            for variable, rates, prices in zip(its.variables, its.rates.T, its.prices.T, strict=True)
            if np.isfinite(rates[row]) and rates[row] * prices[row] >= 0
        ]
        own = min(levers, key=lambda each: each.rate * each.price)
        return own, min(levers, key=lambda each: (each.rate * each.median_price, each is not own))


def _traits(result: Result) -> Iterator[Trait]:
    plants, output = result.data, result.data.outputs[0]
    unit, per_unit = output.unit or "unit", 1 / np.where(output.values > 0, output.values, np.nan)
    capacity = capacity_mw(plants)[0] if output.unit == "MWh" else None
    if capacity is None:
        yield from (Trait(each.name, each.unit, each.values) for each in (output, *plants.inputs))
    else:
        yield Trait("Capacity", "MW", capacity)
        yield Trait("Load", "%", 100 * output.values / np.where(capacity > 0, capacity * HOURS, np.nan))
    for fuel in plants.fuels:
        name = "Heat rate" if output.unit == "MWh" and len(plants.fuels) == 1 else fuel.name
        yield Trait(name, f"{fuel.unit or 'unit'}/{unit}", fuel.values * per_unit)
    yield Trait(result.pollutant.name, f"{result.ton}s/{unit}", result.emissions * per_unit)
    yield from (Trait(*each) for each in named_series(plants)[len(plants.variables) :])


def extreme_profiles(result: Result, *, raw: bool = False) -> pd.DataFrame:
    """The lowest- and the highest-MAC pinned plant, each variable as a multiple of the fleet's mean."""
    rows, found, series = [], Extremes.of(result, raw=raw), named_series(result.all_plants)
    for end, tied in (("lowest", found.lowest), ("highest", found.highest)):
        for position in tied[:1]:
            own, row = result.ranged_table.iloc[position], result.shown[position]
            with np.errstate(invalid="ignore"):  # a price may be 0 throughout
                multiples = {f"{name} / mean": values[row] / values.mean() for name, _, values in series}
            who = {"end": end, "plant": result.data.titles[position], "tied_with": len(tied) - 1}
            rows.append(who | {"mac": own["mac"], "band": own["band"]} | multiples)
    return pd.DataFrame(rows)


def passed_over_table(result: Result) -> pd.DataFrame:
    """The unpinned plants beyond the cheapest and the dearest, and why each is not named."""
    positions, titles = Extremes.of(result).passed_over, result.data.titles
    table = result.ranged_table.iloc[positions][["plant", "mac", "mac_low", "mac_high"]]
    return table.assign(plant=[titles[at] for at in positions], reason=[why_unpinned(result, at) for at in positions])
