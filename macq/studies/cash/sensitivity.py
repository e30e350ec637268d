"""The same fleet with one assumption moved at a time. An answer's range is the least and the most that these give."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from macq.data.checking.fuel_mix import burns_gas
from macq.studies.cash.dispatch import MeritOrder
from macq.studies.cash.response import RISES, Response


class Assumption(NamedTuple):
    """Its name in a sentence, and how a value of it is written."""

    words: str
    written: str

    @property
    def label(self) -> str:
        return self.words.removeprefix("the ").capitalize()


ASSUMPTIONS = {
    "max_fall": Assumption("how far dirtier plants can fall", "at {percent:g}%"),
    "max_load": Assumption("how hard cleaner plants can run", "at {percent:g}%"),
    "max_rise": Assumption("how much cleaner plants can add", "at {percent:g}%"),
    "fuel_price": Assumption("the cleaner fuel's price", "× {value:g}"),
    "region": Assumption("the regions", "all in one"),
    "source_cost": Assumption("the sources' cost", "× {value:g}"),
    "source_share": Assumption("the sources' share", "× {value:g}"),
}
LIMITS = ("max_fall", "max_load", "max_rise")
_LOAD_STEP = 0.15
_LIMIT_TIMES, _PRICE_TIMES = (0.5, 2.0), (0.5, 1.5)


class Variant(NamedTuple):
    """A limit's `value` is the new limit, the regions' is their number, and any other is a multiple."""

    assumption: str
    value: float
    order: MeritOrder


def variants(response: Response) -> Iterator[Variant]:
    fleet, policy = response.fleet, response.policy

    def order(**changes: Any) -> MeritOrder:
        return Response.of(fleet, replace(policy, **changes)).order

    limits = {
        "max_fall": [policy.max_fall / 2],
        "max_load": [max(0.0, policy.max_load - _LOAD_STEP), min(1.0, policy.max_load + _LOAD_STEP)],
        "max_rise": [] if policy.max_rise is None else [times * policy.max_rise for times in _LIMIT_TIMES],
    }
    for name, values in limits.items():
        for value in (round(value, 12) for value in values if value != getattr(policy, name)):
            yield Variant(name, value, order(**{name: value}))
    # A peaking plant counts as dirtier, but buys the same gas as the cleaner plants.
    has_cleaner_fuel = (response.roles == RISES) | burns_gas(fleet.data)
    for times in _PRICE_TIMES:
        repriced = replace(fleet, fuel_cost=fleet.fuel_cost * np.where(has_cleaner_fuel, times, 1))
        yield Variant("fuel_price", times, Response.of(repriced, policy).order)
    if len(response.regions) > 1:
        yield Variant("region", 1.0, order(region=""))
    if response.sources:
        own, is_source = response.order, np.arange(len(response.order.room)) >= len(fleet.data)
        for times in _PRICE_TIMES:
            costs = own.running_cost * np.where(is_source, times, 1)
            yield Variant("source_cost", times, replace(own, running_cost=costs))
        for times in _LIMIT_TIMES:
            yield Variant("source_share", times, replace(own, room=own.room * np.where(is_source, times, 1)))


def written(assumption: str, value: float) -> str:
    return ASSUMPTIONS[assumption].written.format(value=value, percent=100 * value)
