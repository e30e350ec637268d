"""Weaknesses of the fleet that a result's frontiers rest on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from macq.costs.model import Model
from macq.costs.summaries import rank_correlation
from macq.costs.verdict.finding import SERIOUS_SHARE, Finding

if TYPE_CHECKING:
    from macq.costs.result import Result

_COLLINEAR = 0.95
_FOLLOWS_PRICE = 0.9
_PLANTS_PER_VARIABLE = 6


def fleet_findings(result: Result) -> Iterator[Finding]:
    is_separate = result.settings.entry.separates_emissions
    models = {part: part.model for part in result.shown_parts if part.model}
    correlations = {part: _with_fuel(model, part.pollutants.index(result.picked)) for part, model in models.items()}
    if collinear := [part for part, correlation in correlations.items() if correlation >= _COLLINEAR]:
        largest = max(collinear, key=lambda part: len(part.rows))
        touched = np.isin(result.shown, np.concatenate([part.rows for part in collinear])).mean()
        where = "" if largest.group is None else f' in "{largest.group}"'
        yield Finding(
            "collinear",
            not is_separate and bool(touched >= SERIOUS_SHARE),
            f"{result.pollutant.name} is almost proportional to fuel (r = {correlations[largest]:.3f}{where}).",
            "By-production expects that, but its fuel rate is then little more than one over the emission factor."
            if is_separate
            else "This technology can hardly tell the effect of the one from that of the other.",
            "Compare the technologies." if is_separate else "Compare with by-production.",
            "this technology can't tell emissions from fuel",
        )
    follows = rank_correlation(result.costs.mac, result.costs.fuels.prices[:, 0]) if result.data.fuels else np.nan
    if follows >= _FOLLOWS_PRICE:
        yield Finding(
            "follows_price",
            False,
            f"The MAC mostly ranks plants by their fuel price (rank correlation {follows:.2f}).",
            "It is the market value of the fuel not burned, and no cash outlay.",
            "Check the fuel prices, and see the margin given up." if is_separate else "Check the fuel prices.",
        )
    if result.settings.estimator == "stoned":
        yield from _failed_splits(result)
    sizes = [(len(fleet.rows), len(model.plants.variables)) for model in models.values() for fleet in model.fleets]
    if sizes and (smallest := min(sizes))[0] < _PLANTS_PER_VARIABLE * smallest[1]:
        yield Finding(
            "few_plants",
            False,
            f"A frontier rests on only {smallest[0]} plants for {smallest[1]} variables.",
            "Single plants then shape it.",
            "Run the stability study, or add plants.",
        )


def _failed_splits(result: Result) -> Iterator[Finding]:
    failures = [split.failure for part in result.shown_parts if part.fitted for split in part.fitted.splits]
    if failed := list(filter(None, failures)):
        where = f" on {len(failed)} of {len(failures)} frontiers" if len(failures) > 1 else ""
        yield Finding(
            "no_split",
            False,
            f"StoNED can't tell inefficiency from noise{where}: {'; or '.join(dict.fromkeys(failed))}.",
            "The costs stand, and the distances are left empty.",
            "For distances, use the full frontier.",
        )


def _with_fuel(model: Model, pollutant: int) -> float:
    """The correlation of a pollutant with its best fit in the fuels."""
    emissions = model.scaled.emissions.values[:, pollutant]
    fuels = np.column_stack([model.scaled.fuels.values, np.ones(len(emissions))])
    unexplained = emissions - fuels @ np.linalg.lstsq(fuels, emissions)[0]
    return float(np.sqrt(max(0.0, 1 - unexplained.var() / emissions.var())))
