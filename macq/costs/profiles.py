"""One plant among its peers: what it is like, and why it is cheap or dear."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from macq.arrays import Floats, Positions
from macq.costs.extremes import Extremes, why_unpinned
from macq.costs.findings import fleets_of
from macq.costs.levers import FREE
from macq.costs.result import Result
from macq.costs.summaries import percentile
from macq.data.money import is_money
from macq.data.other_columns import HOURS, capacity_mw
from macq.data.plants import Variable
from macq.data.summary import named_series
from macq.wording import amount_of, money

# A difference of less than this share of the MAC is not worth a word.
_AT_THE_MEDIAN = 0.005


class Trait(NamedTuple):
    """`values` has one for each plant of the whole table."""

    name: str
    unit: str
    values: Floats


class Reason(NamedTuple):
    """`price` × `rate` is the MAC, and `from_price` + `from_rate` is its distance from the median."""

    price: float
    rate: float
    from_price: float
    from_rate: float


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

    @property
    def reason(self) -> Reason | None:
        """Its rate accounts for where it would stand at its peers' median price, and its price for the rest."""
        if self._lever is None:
            return None
        prices, rate = np.asarray(self._lever[0].price), self._lever[1]
        at_median_price = rate * percentile(prices[self.peers], 50)
        median = percentile(self.whole.costs.mac[self.peers], 50)
        return Reason(float(prices[self._row]), rate, self.mac - at_median_price, at_median_price - median)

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
        if self.result.costs.strategy[self.position] == FREE:
            return "Its frontier shows no trade-off"
        if self._lever is None or (reason := self.reason) is None:
            return "It has no price"
        if abs(distance := reason.from_price + reason.from_rate) <= _AT_THE_MEDIAN * self.mac:
            return "In the middle"
        is_by_price = np.sign(distance) * (reason.from_price - reason.from_rate) > 0
        price = self._lever[0].price_name
        cause = (price.lower() if price[1:].islower() else price) if is_by_price else "rate"
        return f"{'Dear' if distance > 0 else 'Cheap'} mostly for its {cause}"

    @property
    def why(self) -> str:
        """One sentence, with the two factors of the MAC and what each adds to its distance from the median."""
        if self._lever is None or (reason := self.reason) is None or not self.mac:
            return f"{self.why_in_brief}."
        currency, unit = self.result.data.currency, self._lever[0].unit or "unit"
        distance = reason.from_price + reason.from_rate
        median = f"the median for {self.fuel}" if self.fuel else "the median"
        median += f" of all {self.result.data.row_noun}s" if self.result.settings.show else ""
        factors = f"{amount_of(reason.rate, unit)} a {self.result.ton} × {money(reason.price, currency, exact=True)}"
        if is_money(unit, currency) and not reason.from_price:
            factors = f"{money(self.mac, currency)} of {self._lever[0].name} a {self.result.ton}"
        if abs(distance) <= _AT_THE_MEDIAN * self.mac:
            return f"{self.why_in_brief}: {factors} is at {median}."
        where = f"{money(abs(distance), currency)} {'above' if distance > 0 else 'below'} {median}"
        parts = {"price": np.sign(distance) * reason.from_price, "rate": np.sign(distance) * reason.from_rate}
        first, second = sorted(parts, key=lambda name: -parts[name])
        if abs(parts[second]) <= _AT_THE_MEDIAN * self.mac:
            return f"{self.why_in_brief.replace(' mostly', '')}: {factors} is {where}."
        larger, smaller = (f"{money(abs(parts[name]), currency)} by its {name}" for name in (first, second))
        return (
            f"{self.why_in_brief}: {factors} is {where}, {larger} {'and' if parts[second] > 0 else 'less'} {smaller}."
        )

    @property
    def _row(self) -> int:
        return int(self.result.shown[self.position])

    @property
    def _lever(self) -> tuple[Variable, float] | None:
        """What it gives up, and how much of that for a ton."""
        for kind, levers in self.whole.costs.levers.items():
            if kind.name == self.whole.costs.cheapest[self._row]:
                return levers.variables[levers.best[self._row]], float(levers.at_best(levers.rates)[self._row])
        return None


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
