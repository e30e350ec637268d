"""The measures of what a ton costs. Each is a column of a result, and a choice for the curve and the market."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from macq.arrays import Floats
from macq.errors import InputError
from macq.technologies import TECHNOLOGIES
from macq.technologies.entry import Technology

if TYPE_CHECKING:  # the flags read the table, and don't wait for pandas
    from macq.costs.record import Estimate


@dataclass(frozen=True, kw_only=True)
class Measure:
    """It prints as its label."""

    label: str
    unit: str  # as in export/columns.py
    meaning: str
    cost: Callable[[Estimate], Floats]  # NaN where a plant has none
    is_defined_for: Callable[[Technology], bool] = lambda technology: True
    values_output: bool = False  # every plant's figure rests on the electricity price
    notes: tuple[str, ...] = ()  # what a curve that rests on it must say

    def __str__(self) -> str:
        return self.label

    def of(self, result: Estimate) -> Floats:
        if not self.is_defined_for(result.settings.entry):
            those = " or ".join(each.in_a_sentence for each in TECHNOLOGIES.values() if self.is_defined_for(each))
            raise InputError(
                f"The {self.label.lower()} is defined for {those} only. Choose that technology, or another measure.",
                fix=["technology", "measure"],
            )
        return self.cost(result)


def _margin(result: Estimate) -> Floats:
    """The output lost with the fuel that is cut, less that fuel's value. Empty where no fuel cut abates."""
    costs, fuel = result.costs, result.rates.fuel
    abates = np.isfinite(fuel) & (fuel > 0)
    revenue_per_fuel = result.rates.output_per_fuel * costs.outputs.prices[:, None, :]
    per_fuel = revenue_per_fuel - costs.fuels.prices[:, :, None]
    margins = np.where(abates[..., None], np.where(abates, fuel, 1)[..., None] * per_fuel, np.inf)
    least = result.rates.mean(margins.reshape(*margins.shape[:2], -1)).min(axis=1)
    return np.where(np.isfinite(least), least, np.nan)


WHY_RANKS_DIFFER = (
    "A MAC is mostly the value of the fuel not burned, which an owner saves and does not pay. So a plant with dear "
    "fuel ranks as dear by its MAC, though in cash its margin is the first to go. Nor does a MAC know of any cleaner "
    "plant that could take over."
)
MEASURES = {
    "mac": Measure(
        label="MAC",
        unit="{cost}",
        meaning="What one more ton costs, by the cheapest lever. Empty where no lever has a price.",
        cost=lambda result: result.costs.mac,
        notes=(f"This is the paper's measure, and no forecast of who abates. {WHY_RANKS_DIFFER}",),
    ),
    "margin": Measure(
        label="Margin given up",
        unit="{cost}",
        meaning="Lost output less the fuel saved: macq's own measure.",
        cost=_margin,
        values_output=True,
        is_defined_for=lambda technology: technology.separates_emissions,
        notes=(
            "Costs are the margin given up: lost output less the fuel saved. It is macq's own measure, on the paper's "
            "frontiers. It is no forecast of who abates, as no generation moves to a cleaner plant here.",
        ),
    ),
}
DEFAULT_MEASURE = next(iter(MEASURES))


def measures_for(technology: Technology) -> dict[str, Measure]:
    return {key: measure for key, measure in MEASURES.items() if measure.is_defined_for(technology)}
