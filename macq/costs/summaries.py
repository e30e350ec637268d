"""Plants' costs in a few numbers."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask, Positions
from macq.costs.levers import KINDS, Costs
from macq.costs.units import slug
from macq.data.plants import Plants
from macq.frontier.tolerances import TIED_COSTS

COSTS = {"mac": "MAC", **{kind.cost: kind.label for kind in KINDS}}


def finite(values: Floats | pd.Series) -> Floats:
    array = np.asarray(values, dtype=float)
    return array[np.isfinite(array)]


def percentile(values: Floats | pd.Series, percent: float) -> float:
    """Of the finite values; NaN if there are none."""
    kept = finite(values)
    return float(np.percentile(kept, percent)) if len(kept) else np.nan


def share_key(strategy: str) -> str:
    return f"share_{slug(strategy)}"


def counted(plants: Plants, among: Positions | slice = slice(None)) -> dict[str, float]:
    """How many `plants` these rows are. On a panel a plant counts once there, and once a year in `plant_years`."""
    if not plants.is_panel:
        return {"plants": len(np.arange(len(plants))[among])}
    rows = pd.DataFrame({"who": plants.identities, "year": plants.years}).iloc[among]
    # Rows that share a name and a year are two plants.
    return {"plants": int(rows.value_counts().groupby("who").max().sum()), "plant_years": len(rows)}


def summarise(costs: Costs, pinned: Mask | None = None, among: Positions | slice = slice(None)) -> dict[str, float]:
    """Means and medians are over the plants where a cost is finite, and `*_priced` counts those."""
    mac, output_cost, strategies = costs.mac[among], costs.outputs.cost[among], costs.strategy[among]
    summary: dict[str, float] = {}
    for cost, values in {"mac": mac, **{kind.cost: each.cost[among] for kind, each in costs.levers.items()}}.items():
        summary |= {f"{cost}_mean": _mean(values), f"{cost}_median": percentile(values, 50)}
        summary[f"{cost}_priced"] = len(finite(values))
    summary |= {"mac_p10": percentile(mac, 10), "mac_p90": percentile(mac, 90)}
    summary |= {share_key(strategy): _mean((strategies == strategy).astype(float)) for strategy in costs.strategies}
    summary["negative_output_cost"] = int((output_cost < 0).sum())
    if pinned is not None:
        summary |= {"pinned": int(pinned[among].sum()), "mac_mean_pinned": _mean(mac[pinned[among]])}
    return summary


def _mean(values: Floats) -> float:
    kept = finite(values)
    return math.fsum(kept) / len(kept) if len(kept) else np.nan  # exact in any order


def by_label(costs: Costs, pinned: Mask, label: pd.Series, emissions: Floats, plants: Plants) -> pd.DataFrame:
    """A summary for each value of the label."""
    groups = {name: np.asarray(at) for name, at in label.groupby(label.to_numpy()).indices.items()}
    summary = pd.DataFrame(
        counted(plants, at) | summarise(costs, pinned, at) | {"emissions": emissions[at].sum()}
        for at in groups.values()
    )
    name = str(label.name)
    summary.insert(0, f"{name}_group" if name in summary else name, list(groups))
    return summary


def is_tied(values: Floats | pd.Series, value: float) -> Mask:
    """Equal but for a solver's last digits."""
    return np.isclose(values, value, rtol=TIED_COSTS, atol=0)


def tied_with(values: Floats, value: float) -> Positions:
    return np.flatnonzero(is_tied(values, value))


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
