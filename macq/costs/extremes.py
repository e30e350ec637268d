"""The cheapest and the dearest plant, among those whose MAC the data pin down."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask, Positions
from macq.costs.record import Estimate
from macq.costs.summaries import percentile, tied_with
from macq.wording import money

_OFFER = "Constant returns may give it one."


@dataclass(frozen=True, eq=False)
class Extremes:
    """Positions: the plants tied at each end, and those left out of the choice that lie beyond, cheapest first."""

    lowest: Positions
    highest: Positions
    passed_over: Positions

    @classmethod
    def among(cls, mac: Floats, eligible: Mask) -> Extremes:
        """With no eligible plant there are no ends, and every priced plant is passed over."""
        own = np.where(eligible, mac, np.nan)
        low, high = percentile(own, 0), percentile(own, 100)
        is_between = (mac >= low) & (mac <= high)
        is_between[np.concatenate([tied_with(mac, low), tied_with(mac, high)])] = True
        beyond = np.flatnonzero(np.isfinite(mac) & ~is_between)
        return cls(tied_with(own, low), tied_with(own, high), beyond[np.argsort(mac[beyond], kind="stable")])

    @classmethod
    def of(cls, result: Estimate, *, raw: bool = False) -> Extremes:
        """The `raw` ends are the paper's: those of all the priced plants."""
        return cls.among(result.costs.mac, np.isfinite(result.costs.mac) if raw else result.pins.pinned)


def extreme_records(result: Estimate, table: pd.DataFrame) -> dict[str, Any]:
    """As rows of the `table` of plants."""
    found = Extremes.of(result)

    def record(position: int, **more: Any) -> dict[str, Any]:
        (row,) = table.iloc[[position]].to_dict("records")
        return {str(column): None if pd.isna(value) else value for column, value in row.items()} | more

    ends = {"lowest": found.lowest, "highest": found.highest}
    return {end: record(tied[0], tied_with=len(tied) - 1) if len(tied) else None for end, tied in ends.items()} | {
        "passed_over": [record(position, reason=why_unpinned(result, position)) for position in found.passed_over]
    }


def _describe_range(result: Estimate, position: int) -> str:
    low, high = (result.pins.ranges[f"mac_{end}"][position] for end in ("low", "high"))
    start, end = (money(value, result.data.currency) for value in (low, high))
    return f"from {start} with no upper end" if np.isinf(high) else f"from {start} to {end}"


def why_unpinned(result: Estimate, position: int) -> str:
    if result.pins.is_unknown[position]:
        return "Its range could not be solved."
    if not result.pins.is_wide[position]:
        return f"Its MAC moves with a solver's last digits, as where {result.noun.plural} nearly coincide."
    return f"The data allow any MAC {_describe_range(result, position)}. {_why_wide(result, position)}"


def _why_wide(result: Estimate, position: int) -> str:
    part, own = result.part_of(position)
    assert part.model is not None
    plants = part.model.plants
    peers = next(fleet.rows for fleet in part.model.fleets if own in fleet.rows)
    has_edges = result.settings.returns == "variable"
    for variable in (*plants.outputs, *plants.fuels, *plants.emissions, *part.model.inputs) if has_edges else ():
        for size, end in (("smallest", np.min), ("largest", np.max)):
            if variable.values[own] == end(variable.values[peers]):
                name = variable.name.lower() if variable.name[1:].islower() else variable.name
                return f"It is the {size} {result.noun} by {name}, where the frontier has no slope of its own. {_OFFER}"
    return "It lies at an edge or a corner of the frontier, where many slopes fit."
