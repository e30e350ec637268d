"""Carries the ends of each frontier's rates to the MAC, and says which plants' MACs the data pin down."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Floats, Mask
from macq.costs.levers import FUEL, Costs, cheapest_levers, cost_of
from macq.costs.rates import Rates, nearest_frontiers
from macq.data.plants import Plants
from macq.frontier.tolerances import ON_FRONTIER, RESIDUAL_ERROR, STEADY_SHARE

# A range is wide when it spans more than this share of the MAC.
WIDE_RANGE = 0.5


@dataclass(frozen=True, eq=False)
class Pins:
    """`ranges` are the columns from `mrt_low` to `mac_high`. A plant with no MAC is neither `pinned` nor `unpinned`."""

    ranges: dict[str, Floats]
    pinned: Mask
    unpinned: Mask
    is_wide: Mask  # of the unpinned; the others move with a solver's last digits
    is_unknown: Mask  # a programme for its range could not be solved, so an end is left open


def pin(plants: Plants, rates: Rates, costs: Costs, ends: Floats, blurred: Rates) -> Pins:
    """`ends` are the rates' own, (levels, plants, levers, low and high), in physical units."""
    ranges = _ranges(rates, costs, ends)
    is_priced, is_narrow = np.isfinite(costs.mac), ranges["mac_high"] - ranges["mac_low"] <= WIDE_RANGE * costs.mac
    # A residual at the very edge of counting as on a frontier may be found on its other side.
    edges = (ON_FRONTIER - RESIDUAL_ERROR, ON_FRONTIER + RESIDUAL_ERROR)
    others = [replace(rates, nearest=nearest_frontiers(rates.residuals, edge)[0] & rates.is_fitted) for edge in edges]
    pinned = is_narrow & _is_steady(plants, costs.mac, [blurred, *others])
    is_unknown = np.asarray((np.isnan(ends).any(axis=(2, 3)) & rates.nearest).any(axis=0))
    return Pins(ranges, pinned, is_priced & ~pinned, is_priced & ~is_narrow, is_unknown)


def _is_steady(plants: Plants, mac: Floats, others: Sequence[Rates]) -> Mask:
    macs = np.array([cheapest_levers(plants, rates).mac for rates in others])
    return np.asarray((np.abs(macs - mac) <= STEADY_SHARE * mac).all(axis=0))


def _ranges(rates: Rates, costs: Costs, ends: Floats) -> dict[str, Floats]:
    # The chosen plane is among the candidates, but a slope rounded to zero can put its rate outside their ends.
    chosen = np.concatenate([rates.output, np.abs(rates.fuel), rates.input], axis=2)
    kinds = np.repeat([kind.name for kind in costs.levers], [len(each.variables) for each in costs.levers.values()])
    # An end that could not be found may be anywhere.
    lowest = np.where(kinds == FUEL.name, 0.0, -np.inf)
    low = rates.mean(np.minimum(np.where(np.isnan(ends[..., 0]), lowest, ends[..., 0]), chosen))
    high = rates.mean(np.maximum(np.where(np.isnan(ends[..., 1]), np.inf, ends[..., 1]), chosen))
    least, most = (cost_of(end, np.hstack([each.prices for each in costs.levers.values()])) for end in (low, high))
    # A lever lowers the MAC's floor if it can qualify, and its ceiling only if it is sure to.
    mac_low = np.where(most >= 0, np.maximum(least, 0), np.inf).min(axis=1)
    mac_high = np.where(least >= 0, most, np.inf).min(axis=1)
    return {
        f"{kind.rate}_{end}": levers.at_best(values[:, kinds == kind.name])
        for kind, levers in costs.levers.items()
        for end, values in (("low", low), ("high", high))
    } | {
        "mac_low": np.where(np.isinf(mac_low), np.nan, mac_low),
        "mac_high": np.where(np.isinf(mac_low), np.nan, mac_high),
    }
