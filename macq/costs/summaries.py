"""A plant table in a few numbers."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from macq.arrays import Floats, Positions
from macq.costs.levers import STRATEGIES
from macq.costs.units import slug
from macq.frontier.tolerances import TIED_COSTS

COSTS = {"mac": "MAC", "output_cost": "Cutting output", "fuel_cost": "Changing fuel"}


def finite(values: Floats | pd.Series) -> Floats:
    array = np.asarray(values, dtype=float)
    return array[np.isfinite(array)]


def percentile(values: Floats | pd.Series, percent: float) -> float:
    """Of the finite values; NaN if there are none."""
    kept = finite(values)
    return float(np.percentile(kept, percent)) if len(kept) else np.nan


def share_key(strategy: str) -> str:
    return f"share_{slug(strategy)}"


def summarise(table: pd.DataFrame) -> dict[str, float]:
    """Means and medians are over the plants where a cost is finite, and `*_priced` counts those."""
    summary: dict[str, float] = {"plants": len(table)}
    for cost in COSTS:
        values = finite(table[cost])
        summary[f"{cost}_mean"] = math.fsum(values) / len(values) if len(values) else np.nan  # exact in any order
        summary[f"{cost}_median"] = percentile(values, 50)
        summary[f"{cost}_priced"] = len(values)
    summary |= {"mac_p10": percentile(table["mac"], 10), "mac_p90": percentile(table["mac"], 90)}
    strategies = table["strategy"].to_numpy()
    summary |= {share_key(strategy): float(np.mean(strategies == strategy)) for strategy in STRATEGIES}
    return summary | {"negative_output_cost": int((table["output_cost"] < 0).sum())}


def by_label(table: pd.DataFrame, label: pd.Series, emissions: Floats) -> pd.DataFrame:
    groups = table.groupby(label.to_numpy()).indices
    rows = [summarise(table.iloc[at]) | {"emissions": emissions[at].sum()} for at in groups.values()]
    summary = pd.DataFrame(rows)
    name = str(label.name)
    summary.insert(0, f"{name}_group" if name in summary else name, list(groups))
    return summary


def tied_with(values: Floats, value: float) -> Positions:
    return np.flatnonzero(np.isclose(values, value, rtol=TIED_COSTS, atol=0))


def extremes(mac: Floats) -> tuple[Positions, Positions]:
    """The plants tied for the lowest MAC, and those tied for the highest. Both are empty if none is priced."""
    return tied_with(mac, percentile(mac, 0)), tied_with(mac, percentile(mac, 100))


def ranks(values: Floats) -> Floats:
    """1 for the cheapest. Ties share their mean rank, and a missing value has none."""
    order = np.argsort(values)[: len(finite(values))]
    steps = ~np.isclose(values[order][1:], values[order][:-1], rtol=TIED_COSTS, atol=0)
    groups = np.full(len(values), np.nan)
    groups[order] = np.concatenate([[0], np.cumsum(steps)])[: len(order)]
    return np.asarray(pd.Series(groups).rank(), dtype=float)


def rank_correlation(first: Floats, second: Floats) -> float:
    """Spearman's, over the plants that have both values. NaN where either side is all ties."""
    both = np.isfinite(first) & np.isfinite(second)
    a, b = ranks(first[both]), ranks(second[both])
    if len(a) < 3 or np.ptp(a) == 0 or np.ptp(b) == 0:
        return np.nan
    return float(np.corrcoef(a, b)[0, 1])
