"""How much a result owes to the plants that happen to be in the table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macq.arguments import number, whole_number
from macq.arrays import Floats, Positions
from macq.costs.estimation import estimate_each
from macq.costs.parts import only_priced
from macq.costs.result import Result, check_result
from macq.costs.summaries import percentile, ranks, share_key, summarise
from macq.costs.tables import identity_columns
from macq.data.plants import Plants
from macq.errors import InputError, MacqError
from macq.execution.runner import Runner, in_stages

# Each interval holds the middle 90% of the subsamples' values.
_ENDS = {"low": 5, "high": 95}
# Plants in all the refits that are planned at once, which bounds a study's memory.
_BATCH = 20_000


@dataclass(frozen=True, eq=False)
class Stability:
    """The middle 90% over subsamples, of the `fleet`'s figures and of each of the `plants`' MAC and rank.

    These are not confidence intervals. `failures` has a row for each subsample that could not be fitted.
    """

    fleet: pd.DataFrame
    plants: pd.DataFrame
    failures: pd.DataFrame
    subsamples: int


def stability(
    result: Result, *, subsamples: int = 100, share: float = 0.8, seed: int = 0, runner: Runner | None = None
) -> Stability:
    """Estimate again on random subsamples, each a `share` of the plants, drawn without replacement."""
    check_result(result)
    subsamples = whole_number("subsamples", subsamples, "number of subsamples", least=2, most=10_000)
    share, seed = number("share", share), whole_number("seed", seed)
    if not 0 < share < 1:
        raise InputError(
            f"The share of plants in a subsample must lie strictly between 0 and 1; got {share:g}.", mend="share"
        )
    count, whole = len(result.data), summarise(result.costs)
    draws = _draws(result.all_plants, share, subsamples, seed)
    measures = ("mac_median", "mac_mean", *map(share_key, result.costs.strategies))
    macs, places = np.full((2, subsamples, count), np.nan)
    fleet = np.full((subsamples, len(measures)), np.nan)
    drawn, failures = np.zeros(count, dtype=int), []
    for draw, outcome in _refits(result, draws, runner):
        if isinstance(outcome, MacqError):
            failures.append((draw + 1, outcome.cause))
            continue
        rows, mac = np.searchsorted(result.shown, draws[draw][outcome.shown]), outcome.costs.mac
        drawn[rows] += 1
        macs[draw, rows] = mac
        # A rank among fewer plants is stretched to the whole fleet's, 1 to 1 and last to last.
        places[draw, rows] = 1 + (ranks(mac) - 1) * (whole["mac_priced"] - 1) / max(np.isfinite(mac).sum() - 1, 1)
        fleet[draw] = list(map(summarise(outcome.costs).get, measures))
    plants = identity_columns(result.data) | {"mac": result.costs.mac} | _intervals("mac_", macs)
    plants |= {"rank": ranks(result.costs.mac)} | _intervals("rank_", places)
    return Stability(
        fleet=pd.DataFrame({"measure": measures, "estimate": [whole[key] for key in measures]} | _intervals("", fleet)),
        plants=result.data.indexed(pd.DataFrame(plants | {"drawn": drawn, "priced": np.isfinite(macs).sum(axis=0)})),
        failures=pd.DataFrame(sorted(failures), columns=["subsample", "error"]),
        subsamples=subsamples,
    )


def influence(result: Result, *, runner: Runner | None = None) -> pd.DataFrame:
    """Leave out each plant in turn. A row a plant, first those whose absence moves the others' MACs most.

    `others_moved` is the mean size of that move. A refit that fails has its `error`, and leads the table.
    Where only some plants are shown, every plant is left out in turn, and the moves are those of the shown ones.
    """
    check_result(result)
    plants, whole = result.all_plants, summarise(result.costs)
    groups, everyone = _rows_of_each_plant(plants), np.arange(len(plants))
    draws = [np.setdiff1d(everyone, group) for group in groups]
    before, rows = result.costs, []
    for at, outcome in _refits(result, draws, runner):
        first = int(groups[at][0])
        row: dict[str, object] = {"position": first, "plant": plants.names[first], "error": ""}
        if isinstance(outcome, MacqError):
            row["error"] = outcome.cause
        else:
            others, summary = np.searchsorted(result.shown, draws[at][outcome.shown]), summarise(outcome.costs)
            row["others_moved"] = pd.Series(outcome.costs.mac - before.mac[others]).abs().mean()
            row["median_change"] = summary["mac_median"] - whole["mac_median"]
            row["mean_change"] = summary["mac_mean"] - whole["mac_mean"]
            row["changed_strategy"] = int((outcome.costs.strategy != before.strategy[others]).sum())
        rows.append(row)
    columns = [
        "position",
        "plant",
        "others_moved",
        "median_change",
        "mean_change",
        "changed_strategy",
        "error",
    ]
    table = pd.DataFrame(rows, columns=columns).set_index("position").rename_axis(None).sort_index()
    if plants.ids:
        table.insert(1, "plant_id", [plants.ids[position] for position in table.index])
    return plants.indexed(table.sort_values("others_moved", ascending=False, na_position="first", kind="stable"))


def macs_in_halves(result: Result, halves: int, seed: int, runner: Runner | None) -> tuple[Floats, list[str]]:
    """(halves, shown plants): the MACs when a random half of the plants is estimated alone, and why any half failed."""
    draws = _draws(result.all_plants, 0.5, halves, seed)
    macs, failures = np.full((halves, len(result.data)), np.nan), []
    for draw, outcome in _refits(result, draws, runner):
        if isinstance(outcome, MacqError):
            failures.append(outcome.cause)
        else:
            macs[draw, np.searchsorted(result.shown, draws[draw][outcome.shown])] = outcome.costs.mac
    return macs, sorted(failures)


def _draws(plants: Plants, share: float, count: int, seed: int) -> list[Positions]:
    groups = _rows_of_each_plant(plants)
    size = min(max(round(share * len(groups)), 1), len(groups) - 1)
    generators = (np.random.default_rng([seed, draw]) for draw in range(count))
    return [
        np.concatenate([groups[at] for at in random.choice(len(groups), size, replace=False)]) for random in generators
    ]


def _rows_of_each_plant(plants: Plants) -> list[Positions]:
    """A plant's years stay together. The order comes from the data, so that a seed's draws survive a sorted file."""
    order = np.lexsort([v.values for v in (*plants.inputs, *plants.emissions, *plants.outputs, *plants.fuels)])
    if not plants.is_panel:
        return list(order[:, None])
    codes, _ = pd.factorize(np.array(plants.identities)[order])
    return [order[codes == code] for code in range(codes.max() + 1)]


def _refits(
    result: Result, draws: Sequence[Positions], runner: Runner | None
) -> Iterator[tuple[int, Result | MacqError]]:
    """Each draw is estimated as if it were the whole file: on its own scale, and with its own median rule."""
    plants, settings = only_priced(result.all_plants, result.settings)
    step = max(1, _BATCH // len(plants))
    starts = range(0, len(draws), step)
    for start, stage in zip(starts, in_stages(runner, [len(draws[at : at + step]) for at in starts]), strict=True):
        requests = [(plants.take(rows), settings) for rows in draws[start : start + step]]
        for at, outcome in estimate_each(requests, stage):
            yield start + at, outcome


def _intervals(prefix: str, values: np.ndarray) -> dict[str, list[float]]:
    return {prefix + end: [percentile(column, level) for column in values.T] for end, level in _ENDS.items()}
