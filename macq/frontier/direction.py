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


def mean_rule(data: Scaled) -> Direction:
    """No fuel, and the mean emissions and output in physical units, taken as a user's direction."""
    means = [
        np.sort(block.values, axis=0).mean(axis=0) + block.low / block.span for block in (data.emissions, data.outputs)
    ]
    return _with_largest_entry_1(data, np.concatenate([np.zeros(data.fuels.width), *means]))


def own_direction(data: Scaled, entries: tuple[float, ...], *, physical: bool = False) -> Direction:
    """A user's (gx, gb, gy), or an entry for each fuel, pollutant and output."""
    blocks: tuple[Block, ...] = (data.fuels, data.emissions, data.outputs)
    vector = entry_for_each_column(entries, [block.width for block in blocks])
    if not vector.any():
        raise InputError("The table has no fuel. Give emissions or output a weight above 0.", fix="direction")
    return _with_largest_entry_1(
        data, vector / np.concatenate([block.span for block in blocks]) if physical else vector
    )


def entry_for_each_column(entries: tuple[float, ...], widths: list[int]) -> Floats:
    """`widths` count the fuels, pollutants and outputs. With no fuel, its entry may be there or not."""
    entries = (0, *entries) if len(entries) == 2 and not widths[0] else entries
    if len(entries) == 3:
        return np.repeat(entries, widths).astype(float)
    if len(entries) not in (sum(widths), sum(widths) + (not widths[0])):
        count = sum(widths) + (not widths[0])
        each = f", or {count} (one for each of those columns)" if count > 3 else ""
        raise InputError(
            f"The direction needs 3 numbers (fuel, emissions, output){each}; got {len(entries)}.", fix="direction"
        )
    return np.array(entries[-sum(widths) :], dtype=float)


def _with_largest_entry_1(data: Scaled, vector: Floats) -> Direction:
    ends = np.cumsum([data.fuels.width, data.emissions.width])
    return Direction(*np.split(np.round(vector / vector.max(), DIRECTION_DECIMALS), ends))
