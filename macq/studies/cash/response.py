"""Who may move and how far, as a merit order; and which of those limits binds."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Floats, Positions
from macq.costs.units import TONNES
from macq.data.plants import Plants
from macq.data.plants.other_columns import HOURS
from macq.data.plants.regions import region_column
from macq.data.plants.subsets import groups_of
from macq.studies.cash.assumptions import Source
from macq.studies.cash.dispatch import MeritOrder
from macq.studies.cash.fleet import CashFleet
from macq.studies.policy import Policy

DIRTIER_OVER = 0.55  # tonnes a MWh: between a gas plant's combined cycle and the cleanest coal
WHOLE_TABLE = "(all)"
FALLS, RISES, HELD, SOURCE = "may fall", "may rise", "held", "source"
# What stops a region from moving more.
PRICE, FALL, ROOM = "the price itself", "how far dirtier plants can fall", "the room in cleaner plants and sources"
NO_DIRTIER, NO_CLEANER = "the lack of a dirtier plant", "the lack of anything cleaner"
_FULL = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class Response:
    """The `order` has the fleet's plants, and then each of the `sources` once for each of the `regions`.

    The `policy` names the column of regions that was used, or has "" for none.
    """

    fleet: CashFleet
    policy: Policy
    regions: tuple[str, ...]
    sources: tuple[Source, ...]
    order: MeritOrder

    @classmethod
    def of(cls, fleet: CashFleet, policy: Policy) -> Response:
        if policy.region is None:
            policy = replace(policy, region=region_column(fleet.data) or "")
        names, region = _regions_of(fleet.data, policy.region)
        sources, generation = tuple(map(Source.of, policy.sources)), fleet.generation
        falls = fleet.intensity * TONNES[fleet.ton] > DIRTIER_OVER
        most = generation if fleet.capacity is None else policy.max_load * fleet.capacity * HOURS
        if policy.max_rise is not None:
            most = np.minimum(most, (1 + policy.max_rise) * generation)
        room = np.where(falls, policy.max_fall * generation, np.maximum(most - generation, 0)) * ~fleet.is_implausible
        of_regions = np.bincount(region, generation)

        def with_sources(of_plants: Floats, field: str) -> Floats:
            return np.concatenate([of_plants, np.repeat([getattr(each, field) for each in sources], len(names))])

        order = MeritOrder(
            region=np.concatenate([region, np.tile(np.arange(len(names)), len(sources))]),
            running_cost=with_sources(fleet.running_cost, "cost"),
            intensity=with_sources(fleet.intensity, "intensity"),
            falls=np.concatenate([falls, np.zeros(len(names) * len(sources), dtype=bool)]),
            room=np.concatenate([room, *(source.share * of_regions for source in sources)]),
        )
        return cls(fleet, policy, names, sources, order)

    @property
    def roles(self) -> np.ndarray:
        """Of the fleet's plants."""
        return np.where(
            self.fleet.is_implausible, HELD, np.where(self.order.falls[: len(self.fleet.data)], FALLS, RISES)
        )

    def limits(self, carbon_price: float) -> np.ndarray:
        """For each region."""
        order = self.order
        moved = self.by_region(order.changes(carbon_price) * ~order.falls)
        can_fall, can_rise = (self.by_region(order.room * side) for side in (order.falls, ~order.falls))
        found = {
            NO_DIRTIER: self.by_region(self.roles == FALLS) == 0,
            NO_CLEANER: can_rise == 0,
            FALL: moved >= _FULL * can_fall,
            ROOM: moved >= _FULL * can_rise,
        }
        return np.select(list(found.values()), list(found), PRICE)

    def limit(self, carbon_price: float) -> str:
        """The one that holds back the most emissions."""
        limits, emitted = self.limits(carbon_price), self.by_region(self.fleet.emissions)
        return str(max(sorted(set(limits)), key=lambda limit: emitted[limits == limit].sum()))

    def by_region(self, values: np.ndarray) -> Floats:
        """Sums, over the plants alone or over the sources too."""
        return np.bincount(self.order.region[: len(values)], values, len(self.regions)).astype(float)


def _regions_of(plants: Plants, header: str | None) -> tuple[tuple[str, ...], Positions]:
    """Their names, and each plant's."""
    groups = groups_of(plants, header, "region") if header else {WHOLE_TABLE: np.arange(len(plants))}
    region = np.zeros(len(plants), dtype=np.intp)
    for at, rows in enumerate(groups.values()):
        region[rows] = at
    return tuple(groups), region
