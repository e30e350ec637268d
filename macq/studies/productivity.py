"""Productivity from year to year, by the global Luenberger indicator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from macq.arrays import Floats
from macq.costs.estimation import estimate_all
from macq.costs.parts import only_priced
from macq.costs.result import Result, check_result
from macq.costs.settings import Settings
from macq.costs.tables import identity_columns
from macq.data.plants import Plants
from macq.errors import InputError, MacqError
from macq.execution.runner import Runner
from macq.frontier.tolerances import DIRECTION_DECIMALS
from macq.wording import amount_of, count, figure, in_a_list

PARTS = ["change", "catching_up", "frontier_shift"]


@dataclass(frozen=True, eq=False)
class Productivity:
    """`plants` is indexed by the position of each pair's later row. `years` has each year's means."""

    plants: pd.DataFrame
    years: pd.DataFrame
    headline: str
    notes: tuple[str, ...]


def productivity(result: Result, *, runner: Runner | None = None) -> pd.DataFrame:
    """A row for each plant and pair of neighbouring years that it is in, under the later `year`.

    `change` is how much nearer it came to the full frontier of all the years. It is `catching_up` with the frontier of
    its own year, plus `frontier_shift`. The table's `attrs` have `notes` on how to read it.
    """
    found = find_productivity(result, runner)
    table = result.data.indexed(found.plants)
    table.attrs = {"notes": (found.headline, *found.notes)}
    return table


def pooled_full_frontier(settings: Settings) -> Settings:
    """The frontier that a change is measured against, whichever estimator and years were chosen."""
    return replace(settings, estimator="full", years="pooled")


def find_productivity(result: Result, runner: Runner | None) -> Productivity:
    check_result(result)
    plants = result.all_plants
    check_years(plants)
    to_all_years, to_own_year = _distances(result, runner)
    years, period = np.unique(np.array(plants.years), return_inverse=True)
    parts = np.zeros(len(plants), dtype=int)
    for number, part in enumerate(result.priced_parts):
        parts[part.rows] = number
    rows = pd.DataFrame({"who": plants.identities, "period": period, "part": parts, "row": range(len(plants))})
    is_repeated = rows.duplicated(["who", "period"], keep=False)
    later = rows[~is_repeated & rows["row"].isin(result.shown)]
    pairs = later.merge(rows[~is_repeated].assign(period=lambda each: each["period"] + 1), on=["who", "period"])
    has_moved = pairs["part_x"] != pairs["part_y"]
    after, before = (pairs[column][~has_moved].to_numpy() for column in ("row_x", "row_y"))
    change, catching_up = (distances[before] - distances[after] for distances in (to_all_years, to_own_year))
    table = pd.DataFrame(identity_columns(plants)).iloc[after]
    table = table.assign(change=change, catching_up=catching_up, frontier_shift=change - catching_up)
    table.index = pd.Index(np.searchsorted(result.shown, after))
    by_year = table.dropna(subset="change").groupby("year")
    means = by_year[PARTS].mean().assign(plants=by_year.size()).reset_index()[["year", "plants", *PARTS]]
    left_out = {
        "not in the table the year before": int((later["period"] > 0).sum()) - len(pairs),
        "with a name and year that another row shares": int(is_repeated.iloc[result.shown].sum()),
        "in another group than the year before": int(has_moved.sum()),
        "in a group that has no frontiers": int(table["change"].isna().sum()),
    }
    notes = tuple(map(plants.worded, _notes(result, years.tolist(), left_out)))
    return Productivity(table, means, plants.worded(_headline(table)), notes)


def check_years(plants: Plants) -> None:
    if not plants.is_panel:
        cause = "Productivity needs several years. Use a table with a year column and a row a plant and year."
        raise InputError(plants.worded(cause))


def _distances(result: Result, runner: Runner | None) -> Iterator[Floats]:
    """To the full frontier of all years, and then to each year's own. They share a scale and a direction."""
    plants, settings = only_priced(result.all_plants, result.settings)
    pooled = replace(pooled_full_frontier(settings), show=None)
    requests = [(plants, pooled), (plants, replace(pooled, years="each"))]
    for outcome in estimate_all(requests, runner):
        if isinstance(outcome, InputError) and outcome.setting == "years":
            cause = outcome.cause.replace(
                "Pool the years, or filter", "Productivity needs each year's frontier, so filter"
            )
            raise InputError(cause, mend="where")
        if isinstance(outcome, MacqError):
            raise outcome
        yield outcome.rates.residuals[0].round(DIRECTION_DECIMALS)  # a plant on a frontier is at exactly 0


def _headline(table: pd.DataFrame) -> str:
    known = table.dropna(subset="change")
    if not len(known):
        return "No plant is in two neighbouring years, so there is no change to measure."
    change, catching_up, shift = (figure(round(known[part].mean(), 6), 2) for part in PARTS)
    return (
        f"From one year to the next, the mean plant's productivity changes by {change}: {catching_up} from catching "
        f"up, and {shift} from the frontier's shift. Above 0 is better."
    )


def _notes(result: Result, years: list[int], left_out: dict[str, int]) -> Iterator[str]:
    yield from _scale(result)
    yield (
        "This is the global Luenberger indicator. It rests on full frontiers, which count noise as waste: one plant's "
        "good year can pass for a shift."
    )
    if set(np.diff(years)) != {1}:
        yield f"The years are {in_a_list(list(map(str, years)))}. A change spans the whole step from one to the next."
    if reasons := [f"{count(number, 'row')} {reason}" for reason, number in left_out.items() if number]:
        yield f"There is no change for {in_a_list(reasons)}."


def _scale(result: Result) -> Iterator[str]:
    """What a change of 0.01 is in physical units."""
    if result.settings.frontier_by:
        yield "Changes are in steps of the direction. Each group has its own, so compare them within a group."
        return
    (part,) = result.priced_parts
    assert part.model is not None
    g, scaled, plants, at = part.model.direction, part.model.scaled, result.data, part.pollutants.index(result.picked)
    is_apart = result.settings.entry.separates_emissions
    step = 0.02 if is_apart else 0.01  # output and emissions each have half the weight
    moves = [(g.outputs[0] * scaled.outputs.span[0], f"{plants.outputs[0].unit} more of {plants.outputs[0].name}")]
    moves.append(
        (
            g.emissions[at] * scaled.emissions.span[at] / result.ton_size,
            f"{result.ton}s less of {result.pollutant.name}",
        )
    )
    if plants.fuels and not is_apart:
        moves.append((g.fuels[0] * scaled.fuels.span[0], f"{plants.fuels[0].unit} less of {plants.fuels[0].name}"))
    worth = in_a_list([amount_of(step * size, what) for size, what in moves if size], "or" if is_apart else "and")
    yield f"Changes are in steps of the direction, and are no percentages: at any plant, 0.01 is worth {worth}."
