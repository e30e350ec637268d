"""Where simulation has shown an interval to hold its nominal level. benchmarks/coverage.py measures coverage.csv."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import pandas as pd

from macq.costs.settings import Settings

LEAST = 0.85
# These choose what is shown, and in which unit. Any other setting makes it another estimator.
_NO_PART_IN_THE_ESTIMATOR = {"technology", "solver", "plain", "per", "pollutant", "show"}


@cache
def measured() -> pd.DataFrame:
    """`of` is "fleet", "group", or a difference of "groups" or "years". `plants` counts those behind the figure."""
    return pd.read_csv(Path(__file__).with_suffix(".csv"))


def is_shown(settings: Settings, of: str, measure: str, plants: int) -> bool:
    """At the measured sizes on either side of this one. Past the largest, at every size."""
    if settings.changed_from(Settings()).keys() - _NO_PART_IN_THE_ESTIMATOR:
        return False
    table = measured()
    rows = table[(table["technology"] == settings.technology) & (table["of"] == of) & (table["measure"] == measure)]
    shares = rows.groupby("plants")["coverage"].min()  # of equal and of varied prices
    smaller, larger = shares[shares.index <= plants], shares[shares.index >= plants]
    around = [*smaller.tail(1), *larger.head(1)] if len(larger) else list(shares)
    return len(smaller) > 0 and min(around) >= LEAST
