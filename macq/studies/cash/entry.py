"""From a caller's plants and assumptions to the cash model's outcome."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from macq.arguments import instance, only_known
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.data.plants import Plants
from macq.studies.cash import sentences
from macq.studies.cash.assumptions import STARTING_PRICE, sum_of_money
from macq.studies.cash.fleet import cash_fleet
from macq.studies.cash.outcome import Outcome
from macq.studies.cash.response import Response
from macq.studies.curve import check_share
from macq.studies.policy import Policy


class Carbon(Outcome):
    """An outcome, and what it comes to in words."""

    @property
    def memo(self) -> tuple[str, ...]:
        """Three sentences for each price."""
        return tuple(line for price in self.carbon_prices for line in sentences.memo(self, price))

    @property
    def notes(self) -> tuple[str, ...]:
        """What looks wrong, and what was assumed."""
        return (*sentences.warnings(self), *sentences.assumptions(self), *self.fleet.data.notes)


def carbon(
    plants: Plants | Result,
    carbon_price: float | Sequence[float] | None = None,
    *,
    cut: float | None = None,
    region: str | None = None,
    wholesale_price: float | str | None = None,
    further_cost: float | str | None = None,
    sources: Mapping[str, Sequence[float]] | Sequence[str] | str | None = None,
    max_fall: float = Policy.max_fall,
    max_load: float = Policy.max_load,
    year: int | None = None,
    per: str | None = None,
    pollutant: str | None = None,
) -> Carbon:
    """Who is exposed to a carbon price, who switches, and what that costs. With a result, each plant has its MAC too.

    carbon_price     one or several, for a ton; 30 by default.
    cut              a cap, as a share of the fleet's emissions, to find the price of.
    region           a column: generation moves only among plants that share its value.
    wholesale_price  for a MWh, or a column; by default the table's electricity price.
    further_cost     for a MWh besides fuel, or a column.
    sources          power from outside the table: {"Wind": (cost, intensity, share of a region's generation)}.
    max_fall         the share of its generation that a plant with over 0.55 tonnes a MWh can lose.
    max_load         the share of a year at full capacity that any other plant can rise to.
    year             which of several; by default the last.
    per, pollutant   as for `estimate`. The carbon price and the sources' intensities are for that ton.

    Returns `prices`, `plants`, `fuels`, `regions`, `curve`, `cap`, `memo` and `notes`, which docs/library.md describes.

    >>> plants = macq.read_plants("sample_data/simulated_coal_and_gas.csv")
    >>> macq.carbon(plants, [20, 70], region="region").prices["share_of_emissions"].round(2).tolist()
    [0.08, 0.16]
    """
    plants, settings, result = unpacked(plants, {"per": per, "pollutant": pollutant})
    policy = Policy(
        carbon_price=carbon_price,  # type: ignore[arg-type]
        region=region,
        wholesale_price=wholesale_price,
        further_cost=further_cost,
        sources=() if sources is None else sources,  # type: ignore[arg-type]
        max_fall=max_fall,
        max_load=max_load,
        year=year,
        cut=Policy.cut if cut is None else cut,
    )
    return replace(carbon_with(plants, settings, policy, has_cap=cut is not None), result=result)


def carbon_with(plants: Plants, settings: Settings, policy: Policy, *, has_cap: bool = True) -> Carbon:
    prices = tuple(
        dict.fromkeys(sum_of_money("carbon_price", each) for each in policy.carbon_price or [STARTING_PRICE])
    )
    if has_cap:
        check_share("cut", policy.cut, "cut")
    fleet = cash_fleet(plants, settings, policy)
    return Carbon(Response.of(fleet, policy), policy, prices, policy.cut if has_cap else None)


def unpacked(given: Any, changes: Mapping[str, Any]) -> tuple[Plants, Settings, Result | None]:
    """A caller's plants, or those of their result with its settings. A change that is None is none."""
    only_known(changes, Settings.declarations())
    changes = {name: value for name, value in changes.items() if value is not None}
    if not isinstance(given, Result):
        source = "plants from macq.read_plants, or a result from macq.estimate"
        return instance("plants", given, Plants, source), Settings(**changes), None
    settings = replace(given.settings, **changes)
    return given.all_plants, settings, replace(given, settings=settings)
