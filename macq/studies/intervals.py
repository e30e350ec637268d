"""Intervals for the mean and the median MAC, and for their differences between groups or years.

A random half of the plants, estimated alone, strays from the whole about as far as the whole does from an endless
fleet. So an interval is the estimate, give or take Student's t times the root mean square of those strays. That also
takes in some of the bias of a frontier that rests on few plants.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np
import pandas as pd
import scipy

from macq.arguments import header, whole_number
from macq.arrays import Floats, Positions
from macq.costs.result import Result, check_result
from macq.errors import InputError
from macq.execution.runner import Runner
from macq.studies import coverage
from macq.studies.resampling import Subsamples, resample
from macq.wording import count, money

LEVEL, RESAMPLES = 0.9, 40
MEASURES = {"mac_median": "median", "mac_mean": "mean"}
# A half of fewer is a plant or two, whose spread says nothing.
LEAST_PLANTS = 6
MOST_GROUPS = 60


def intervals(
    result: Result, by: str | None = None, *, resamples: int = RESAMPLES, seed: int = 0, runner: Runner | None = None
) -> pd.DataFrame:
    """Nominal 90% intervals for the median and the mean MAC, from random halves of the plants.

    by         a column, for an interval for each of its groups and for each difference: `group` less `minus`.
    resamples  how many halves are estimated, and `seed` draws them.

    Returns a table with `estimate`, `low` and `high`. `is_confidence_interval` is true only where simulation has shown
    such an interval to cover at least 85% of the time. The table's `attrs` have `notes` on how to read it.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_coal.csv"), quantiles="coarse")
    >>> macq.intervals(result, resamples=10)["measure"].tolist()
    ['mac_median', 'mac_mean']
    """
    check_result(result)
    groups_by(result, by)
    halves = estimate_halves(result, resamples, seed, runner)
    table = interval_table(result, halves, by)
    table.attrs = {"notes": interval_notes(result, halves, table)}
    return table


def estimate_halves(result: Result, resamples: int, seed: int, runner: Runner | None) -> Subsamples:
    resamples = whole_number("resamples", resamples, "number of resamples", least=10, most=10_000)
    halves = resample(result, 0.5, resamples, whole_number("seed", seed), runner)
    if len(halves.failures) == resamples:
        cause = f"Intervals rest on halves of the {result.noun.fleet}, and none can be estimated."
        raise InputError(f"{cause} {halves.failures[1]}")
    return halves


def groups_by(result: Result, by: str | None) -> dict[str, Positions]:
    if by is None or (by := header("by", by)) is None:
        return {}
    label = result.data.label(by, "by")
    if label.nunique() > MOST_GROUPS:
        raise InputError(f'"{by}" has {label.nunique():,} values. Compare at most {MOST_GROUPS} groups.', fix="by")
    return {str(name): np.asarray(rows) for name, rows in label.groupby(label.to_numpy()).indices.items()}


def interval_table(result: Result, halves: Subsamples, by: str | None) -> pd.DataFrame:
    plants, groups = result.data, groups_by(result, by)
    is_by_year = bool(groups) and plants.is_panel and plants.label(str(by)).name == "year"
    who = np.array(plants.identities) if plants.is_panel else np.arange(len(plants))
    table = from_halves(result.costs.mac, halves.macs, who, groups)
    is_whole = (table["group"] == "") | is_by_year
    of = np.where(table["minus"] == "", np.where(is_whole, "fleet", "group"), "years" if is_by_year else "groups")
    rows = zip(of, table["measure"], table["plants"], table["low"].notna(), strict=True)
    # Coverage was measured on fleets of one fuel.
    covers = [has_ends and not result.groups and coverage.is_shown(result.settings, *row) for *row, has_ends in rows]
    return table.assign(is_confidence_interval=covers)


def from_halves(mac: Floats, halves: Floats, who: np.ndarray, groups: Mapping[str, Positions]) -> pd.DataFrame:
    """`who` has each row's plant. The first rows are for all of them, and have no `group`."""
    rows = []
    for measure, statistic in MEASURES.items():
        of_all = pd.DataFrame(np.vstack([mac, halves]))
        each = [(name, at) for name, at in (("", np.arange(len(mac))), *groups.items())]
        found = [
            (
                name or ("(blank)" if number else ""),
                len(set(who[at][np.isfinite(mac[at])])),
                of_all[at].agg(statistic, axis=1).to_numpy(),
            )
            for number, (name, at) in enumerate(each)
        ]
        rows += [(name, "", measure, size, *_interval(values, size)) for name, size, values in found]
        for (minus, its_size, its_values), (name, size, values) in combinations(found[1:], 2):
            size = min(size, its_size)
            rows.append((name, minus, measure, size, *_interval(values - its_values, size)))
    return pd.DataFrame(rows, columns=["group", "minus", "measure", "plants", "estimate", "low", "high"])


def _interval(values: Floats, plants: int) -> tuple[float, float, float]:
    """The first value is the whole fleet's, and the others are the halves'."""
    strays = (values[1:] - values[0])[np.isfinite(values[1:] - values[0])]
    if plants < LEAST_PLANTS or len(strays) < len(values) / 2:
        return values[0], np.nan, np.nan
    reach = scipy.special.stdtrit(len(strays), (1 + LEVEL) / 2) * np.sqrt(np.mean(strays**2))
    return values[0], values[0] - reach, values[0] + reach


def describe_interval(result: Result, row: Mapping) -> str:
    estimate, low, high = (money(row[end], result.data.currency) for end in ("estimate", "low", "high"))
    what, whose = f"The {MEASURES[row['measure']]} MAC", (f' of "{row["group"]}"' if row["group"] else "")
    if np.isnan(row["estimate"]):
        return f"{what}{whose} can't be given, for want of a price."
    said = f"{what}{whose} is {estimate}"
    if row["minus"]:
        side = "above" if row["estimate"] >= 0 else "below"
        said = f'{what}{whose} is {money(abs(row["estimate"]), result.data.currency)} {side} that of "{row["minus"]}"'
    if np.isnan(row["low"]):
        return f"{said}. Too few {result.noun.plural} have a price for an interval."
    kind = f"{LEVEL:.0%} confidence interval" if row["is_confidence_interval"] else "resampling interval"
    if not row["minus"]:
        symmetric = " It is symmetric, though no MAC is below 0." if row["low"] < 0 else ""
        return f"{said}, with a {kind} of {low} to {high}.{symmetric}"
    is_clear = row["low"] > 0 or row["high"] < 0
    verdict = (
        "which leaves out 0, so it is unlikely to be noise" if is_clear else "which takes in 0, so it may be noise"
    )
    return f"{said}. The {kind} of the difference is {low} to {high}, {verdict}."


def interval_notes(result: Result, halves: Subsamples, table: pd.DataFrame) -> tuple[str, ...]:
    return tuple(_notes(result, halves, table))


def _notes(result: Result, halves: Subsamples, table: pd.DataFrame) -> Iterator[str]:
    rows = result.noun.plural
    yield (
        f"Each interval is a nominal {LEVEL:.0%} one, from {len(halves.macs)} random halves of the {rows}, with seed "
        f"{halves.seed}. It is for what this model would give on an endless {result.noun.fleet}, "
        "and not for the true cost."
    )
    if not table["is_confidence_interval"][table["low"].notna()].all():
        yield (
            f"One is called a confidence interval only where simulation shows that it covers at least "
            f"{coverage.LEAST:.0%} of the time. The others' coverage is lower, "
            "or was not measured for this model or size."
        )
    if table["low"].isna().any():
        yield f"An interval is empty where under {LEAST_PLANTS} {rows} have a price, or most halves price none of them."
    if (table["minus"] != "").sum() > len(MEASURES):
        yield "Among many differences, one in ten leaves out 0 by chance alone."
    if halves.failures:
        yield f"{count(len(halves.failures), 'resample')} could not be estimated. {min(halves.failures.values())}"
