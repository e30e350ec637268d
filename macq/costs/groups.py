"""Which plants share frontiers."""

from __future__ import annotations

import numpy as np

from macq.arrays import Positions
from macq.costs.settings import Settings
from macq.data.checks.fuel_mix import fuel_groups
from macq.data.plants import Plants
from macq.data.subsets import groups_of

# Each group's name and plants. The whole table has no name.
Groups = dict[str | None, Positions]


def groupings(plants: Plants, settings: Settings) -> list[Groups]:
    """The user's own groups, then coal and gas, then the whole table. The first is in use, and the rest stand in."""
    own = groups_of(plants, settings.frontier_by) if settings.frontier_by else {}
    fuels = {} if settings.pool_fuels else fuel_groups(plants)
    named: list[Groups] = [dict(groups.items()) for groups in (own, fuels) if groups]
    return [*named, {None: np.arange(len(plants))}]


def plant_groups(plants: Plants, settings: Settings) -> Groups:
    """The groups that are in use."""
    return groupings(plants, settings)[0]
