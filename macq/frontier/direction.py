"""The direction g along which a plant's distance to a frontier is measured."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from macq.arrays import Floats
from macq.errors import InputError
from macq.frontier.scaling import Block, Scaled
from macq.frontier.tolerances import DIRECTION_DECIMALS, LEAST_MEDIAN


@dataclass(frozen=True, eq=False)
class Direction:
    """gx, gb and gy in scaled units, an entry a column."""

    fuels: Floats
    emissions: Floats
    outputs: Floats

    @property
    def entries(self) -> tuple[float, ...]:
        return tuple(np.concatenate([self.fuels, self.emissions, self.outputs]).tolist())


def median_rule(data: Scaled) -> Direction:
    """The rule of Layer et al. (2020), with the mean where a median would give next to nothing."""

    def centre(values: Floats) -> Floats:
        median = np.median(values, axis=0)
        return np.where(median >= LEAST_MEDIAN, median, values.mean(axis=0)).round(DIRECTION_DECIMALS)

    return Direction(centre(1 - data.fuels.values), centre(data.emissions.values), centre(1 - data.outputs.values))


def own_direction(data: Scaled, entries: tuple[float, ...], *, physical: bool = False) -> Direction:
    """A user's (gx, gb, gy), or an entry for each fuel, pollutant and output, with its largest entry made 1."""
    blocks: tuple[Block, ...] = (data.fuels, data.emissions, data.outputs)
    widths = [block.width for block in blocks]
    vector = entry_for_each_column(entries, widths)
    if physical:
        vector /= np.concatenate([block.span for block in blocks])
    return Direction(*np.split(np.round(vector / vector.max(), DIRECTION_DECIMALS), np.cumsum(widths)[:2]))


def entry_for_each_column(entries: tuple[float, ...], widths: list[int]) -> Floats:
    """`widths` count the fuels, pollutants and outputs."""
    if len(entries) not in (3, sum(widths)):
        each = f", or {sum(widths)} (one for each of those columns)" if sum(widths) > 3 else ""
        raise InputError(
            f"The direction needs 3 numbers (fuel, emissions, output){each}; got {len(entries)}.", mend="direction"
        )
    return np.repeat(entries, widths).astype(float) if len(entries) == 3 else np.array(entries, dtype=float)
