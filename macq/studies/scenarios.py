"""Results of the same plants under other choices, set against a baseline."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macq.costs.findings import describe_model
from macq.costs.result import Result, check_result
from macq.costs.settings import Settings
from macq.costs.summaries import percentile, rank_correlation
from macq.costs.tables import identity_columns
from macq.errors import InputError
from macq.wording import unique_name


@dataclass(frozen=True, eq=False)
class Change:
    """`plants` has a row a plant, those that moved most first; one that gained or lost its price leads."""

    median_change: float
    rank_correlation: float
    changed_strategy: int
    plants: pd.DataFrame


def compare(baseline: Result, other: Result) -> Change:
    """How the MACs of `other` differ from those of `baseline`. Both must have the same plants and unit of cost.

    Returns `median_change`, `rank_correlation`, `changed_strategy`, a count, and `plants`, those that moved most first.

    >>> plants = macq.read_plants("sample_data/simulated_teaching.csv")
    >>> change = macq.compare(macq.estimate(plants), macq.estimate(plants, returns="constant"))
    >>> list(change.plants)
    ['plant', 'baseline_mac', 'mac', 'change', 'baseline_strategy', 'strategy']
    """
    check_result(baseline, "baseline")
    check_result(other, "other")
    if baseline.data.names != other.data.names or baseline.unit != other.unit:
        raise InputError("Two results can be compared only if they have the same rows and the same unit of cost.")
    before, after = baseline.costs, other.costs
    table = pd.DataFrame(identity_columns(baseline.data)).assign(
        baseline_mac=before.mac,
        mac=after.mac,
        change=after.mac - before.mac,
        baseline_strategy=before.strategy,
        strategy=after.strategy,
    )
    moved = np.where(np.isnan(before.mac) != np.isnan(after.mac), np.inf, table["change"].abs().fillna(0))
    return Change(
        median_change=percentile(after.mac, 50) - percentile(before.mac, 50),
        rank_correlation=rank_correlation(before.mac, after.mac),
        changed_strategy=int((before.strategy != after.strategy).sum()),
        plants=baseline.data.indexed(table.iloc[np.argsort(-moved, kind="stable")]),
    )


def comparable(scenario: Settings, baseline: Settings) -> Settings:
    """A scenario's model, with the baseline's pollutant, unit and plants."""
    return replace(scenario, per=baseline.per, pollutant=baseline.pollutant, show=baseline.show)


def side_by_side(results: Mapping[str, Result]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row a scenario, each against the first; and a row a plant, with its MAC and strategy in each."""
    baseline = next(iter(results.values()))
    rows, columns = [], identity_columns(baseline.data)
    for name, result in results.items():
        change = compare(baseline, result)
        rows.append(
            {"scenario": name, "model": describe_model(result)}
            | {
                key: result.summary[key]
                for key in ("mac_median", "mac_mean", "mac_mean_pinned", "negative_output_cost")
            }
            | {key: getattr(change, key) for key in ("median_change", "rank_correlation", "changed_strategy")}
        )
        columns[unique_name(f"mac: {name}", columns)] = result.costs.mac
        columns[unique_name(f"strategy: {name}", columns)] = result.costs.strategy
    return pd.DataFrame(rows), pd.DataFrame(columns)
