"""What some carbon prices do to a fleet, as tables."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from macq.costs.result import Result
from macq.costs.tables import identity_columns
from macq.data.checking.fuel_mix import main_fuels
from macq.declared import as_text
from macq.studies.cash.assumptions import FALL_RANGE, STARTING_PRICE
from macq.studies.cash.dispatch import MeritOrder
from macq.studies.cash.fleet import CashFleet
from macq.studies.cash.response import Response
from macq.studies.policy import Policy

_CURVE_POINTS = 101
# The last tons come from swaps between plants that are almost alike, at prices without bound.
_CURVE_SHOWS = 0.95


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """Tons, costs and changes are measured from the solution at a price of 0. docs/library.md lists the columns."""

    response: Response
    policy: Policy
    carbon_prices: tuple[float, ...]
    cut: float | None = None
    result: Result | None = None

    def __repr__(self) -> str:
        return f"<macq.carbon: {len(self.fleet.data)} plants, at {as_text(self.carbon_prices)} {self.unit}>"

    @property
    def prices(self) -> pd.DataFrame:
        """A row a carbon price: the fleet's abatement and its range, cost, bill, limit and exposure."""
        return pd.DataFrame(map(self.at, self.carbon_prices))

    @property
    def plants(self) -> pd.DataFrame:
        """A row a plant. What depends on the price is for the first, and with several also under each one's name."""
        return self.fleet.all_plants.indexed(self.plant_rows.set_axis(self.fleet.rows))

    @property
    def fuels(self) -> pd.DataFrame:
        """Who falls and who rises: a row for each price and fuel or source."""
        sources = [f"{source.name} (source)" for source in self.response.sources]
        return self._summed("fuel", np.concatenate([self.fuel_names, np.repeat(sources, len(self.response.regions))]))

    @property
    def regions(self) -> pd.DataFrame:
        """A row for each price and region, with the limit that binds there."""
        response = self.response
        table = self._summed("region", np.array(response.regions)[response.order.region])
        limits = {
            price: dict(zip(response.regions, response.limits(price), strict=True)) for price in self.carbon_prices
        }
        binding = [str(limits[price][name]) for price, name in zip(table["carbon_price"], table["region"], strict=True)]
        return table.drop(columns="generation_change").assign(limit=binding)

    @property
    def curve(self) -> pd.DataFrame:
        """Abatement, its range and its cost at evenly spaced prices, up to where the curve has all but ended."""
        order = self.response.order
        near_end = order.meeting(_CURVE_SHOWS * order.end.abatement)
        marks = [
            *self.carbon_prices,
            (self.cap or {}).get("carbon_price") or 0,
            near_end.carbon_price if near_end else 0,
        ]
        prices = np.union1d(np.linspace(0, 1.2 * max(marks) or STARTING_PRICE, _CURVE_POINTS), marks)
        return pd.DataFrame([self._abated(price) for price in prices.tolist()])

    @property
    def pays_already(self) -> float:
        """The tons that moves would save which pay with no carbon price, and yet are not made."""
        return 0.0 - math.fsum(self.response.order.at_zero * self.response.order.intensity)

    @property
    def end(self) -> dict[str, Any]:
        """Where the curve ends: the most `abatement` at any price, its `share_of_emissions`, and the `limit`."""
        tons = self.response.order.end.abatement
        return {"abatement": tons, "share_of_emissions": tons / self.emitted, "limit": self.response.limit(math.inf)}

    @property
    def cap(self) -> dict[str, Any] | None:
        """The `cut` in tons, and its least `carbon_price`, `cost` and `bill`. Those are None if no price meets it."""
        if self.cut is None:
            return None
        tons = self.cut * self.emitted
        step = self.response.order.meeting(tons)
        money = (step.carbon_price, step.cost, step.carbon_price * (self.emitted - tons)) if step else (None,) * 3
        return {"cut": self.cut, "abatement": tons} | dict(zip(("carbon_price", "cost", "bill"), money, strict=True))

    @property
    def unit(self) -> str:
        return self.fleet.unit

    @property
    def fleet(self) -> CashFleet:
        return self.response.fleet

    @property
    def emitted(self) -> float:
        return math.fsum(self.fleet.emissions)

    def at(self, carbon_price: float) -> dict[str, Any]:
        fleet, row, uncovered = self.fleet, self._abated(carbon_price), self.fleet.is_uncovered(carbon_price)
        return row | {
            "bill": carbon_price * (self.emitted - row["abatement"]),
            "limit": self.response.limit(carbon_price),
            "uncovered_plants": int(uncovered.sum()),
            "uncovered_capacity": math.nan if fleet.capacity is None else math.fsum(fleet.capacity[uncovered]),
            "uncovered_generation": math.fsum(fleet.generation[uncovered]),
        }

    @cached_property
    def fuel_names(self) -> np.ndarray:
        found = main_fuels(self.fleet.data)
        return (
            np.full(len(self.fleet.data), "all plants")
            if found is None
            else found[0].replace("", "other").to_numpy(str)
        )

    @cached_property
    def plant_rows(self) -> pd.DataFrame:
        """`plants`, by position in the fleet."""
        fleet, response, count = self.fleet, self.response, len(self.fleet.data)
        columns = {name: np.asarray(each)[fleet.rows] for name, each in identity_columns(fleet.all_plants).items()}
        columns |= {"fuel": self.fuel_names, "region": np.array(response.regions)[response.order.region[:count]]}
        columns |= {
            name: getattr(fleet, name) for name in ("running_cost", "intensity", "wholesale_price", "break_even")
        }
        if self.result:
            for name, values, blank in (
                ("mac", self.result.costs.mac, np.nan),
                ("pinned", self.result.pins.pinned, False),
            ):
                columns[name] = pd.Series(values, self.result.shown).reindex(fleet.rows, fill_value=blank).to_numpy()
        columns |= self._plants_at(self.carbon_prices[0])
        for price in self.carbon_prices if len(self.carbon_prices) > 1 else ():
            own = self._plants_at(price)
            columns |= {f"{name}_at_{as_text(price)}": values for name, values in own.items() if name != "carbon_price"}
        columns |= {"role": response.roles, "generation": fleet.generation, "emissions": fleet.emissions}
        return pd.DataFrame(columns | {"change_at_zero": response.order.at_zero[:count]})

    def _plants_at(self, carbon_price: float) -> dict[str, Any]:
        fleet, change = self.fleet, self.response.order.moves(carbon_price)[: len(self.fleet.data)]
        return {
            "carbon_price": carbon_price,
            "added_cost": carbon_price * fleet.intensity,
            "bill": carbon_price * fleet.emissions,
            "uncovered": fleet.is_uncovered(carbon_price),
            "generation_change": change,
            "abatement": 0.0 - change * fleet.intensity,
        }

    def _abated(self, carbon_price: float) -> dict[str, float]:
        step = self.response.order.step(carbon_price)
        others = [order.step(carbon_price).abatement for order in self._other_falls]
        return {
            "carbon_price": carbon_price,
            "abatement": step.abatement,
            "abatement_low": min(others),
            "abatement_high": max(others),
            "share_of_emissions": step.abatement / self.emitted,
            "cost": step.cost,
        }

    @cached_property
    def _other_falls(self) -> list[MeritOrder]:
        """A higher limit can abate less, where more then pays already. So the range is not that of its two ends."""
        falls = np.linspace(*FALL_RANGE, 9).round(2)
        own = [self.policy.max_fall] if FALL_RANGE[0] < self.policy.max_fall < FALL_RANGE[1] else []
        return [self.response.with_max_fall(fall) for fall in np.union1d(falls, own)]

    def _summed(self, name: str, groups: np.ndarray) -> pd.DataFrame:
        order, parts = self.response.order, []
        lacking = len(groups) - len(self.fleet.data)
        observed = {"plants": np.ones(len(self.fleet.data), dtype=int)}
        observed |= {"generation": self.fleet.generation, "emissions": self.fleet.emissions}
        entries = pd.DataFrame({name: groups} | {key: np.pad(values, (0, lacking)) for key, values in observed.items()})
        for price in self.carbon_prices:
            change = order.moves(price)
            moves = entries.assign(
                carbon_price=price,
                generation_change=change,
                fall=np.maximum(-change, 0),
                rise=np.maximum(change, 0),
                abatement=0.0 - change * order.intensity,
                cost=change * order.running_cost,
                pays_already=0.0 - order.at_zero * order.intensity,
            )
            parts.append(moves.groupby(["carbon_price", name], as_index=False).sum())
        table = pd.concat(parts, ignore_index=True)
        is_even = np.isclose(table["fall"], table["rise"], rtol=1e-9, atol=0)  # or rounding would show as a change
        return table.assign(generation_change=table["generation_change"].mask(is_even, 0.0))
