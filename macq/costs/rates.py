"""From planes to rates: what each lever gives up for one unit of emissions, on a plant's nearest frontiers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.costs.model import Model
from macq.frontier.fitting import Frontier
from macq.frontier.ranges import ZERO_SLOPE
from macq.frontier.technologies import Technology

ON_FRONTIER = 1e-5
OUTPUT_SLOPE_FLOOR = 1e-3


@dataclass(frozen=True, eq=False)
class Fitted:
    """A model's frontiers, with plants in the file's order.

    `frontiers` runs fleet by fleet, then level by level. `residuals` and `nearest` are (levels, plants), and
    `slopes` is (levels, plants, slopes).
    """

    model: Model
    frontiers: tuple[Frontier, ...]
    residuals: Floats
    slopes: Floats
    nearest: Mask
    frontiers_below: Positions

    @classmethod
    def of(cls, model: Model, frontiers: Sequence[Frontier]) -> Fitted:
        levels = len(frontiers) // len(model.fleets)
        residuals = np.empty((levels, len(model.plants)))
        slopes = np.empty((*residuals.shape, model.fleets[0].technology.width))
        for position, frontier in enumerate(frontiers):
            fleet, level = divmod(position, levels)
            rows = model.fleets[fleet].rows
            residuals[level, rows], slopes[level, rows] = frontier.total, frontier.slopes
        return cls(model, tuple(frontiers), residuals, slopes, *nearest_frontiers(residuals))

    @property
    def levels(self) -> tuple[float | None, ...]:
        return tuple(frontier.tau for frontier in self.frontiers[: len(self.residuals)])

    @property
    def layout(self) -> Technology:
        """Every fleet's slopes are laid out alike."""
        return self.model.fleets[0].technology

    def mean(self, values: Floats) -> Floats:
        """The mean of (levels, plants, levers) over each plant's nearest frontiers; +∞ outweighs all else."""
        used = np.where(self.nearest[:, :, None], values, 0.0)
        infinite = np.isposinf(used)
        total = np.where(infinite, 0.0, used).sum(axis=0)
        return np.where(infinite.any(axis=0), np.inf, total / self.nearest.sum(axis=0)[:, None])

    def rate_scales(self, pollutant: int, ton: float) -> tuple[Floats, Floats]:
        """What turns a ratio of slopes into outputs, and into fuels, for `ton` units of a pollutant."""
        scaled = self.model.scaled
        per_ton = ton / scaled.emissions.span[pollutant]
        return scaled.outputs.span * per_ton, scaled.fuels.span * per_ton


def nearest_frontiers(residuals: Floats) -> tuple[Mask, Positions]:
    """The frontiers that each plant lies on or else between, and how many lie below it."""
    below = (residuals < -ON_FRONTIER).sum(axis=0)
    on = np.abs(residuals) <= ON_FRONTIER
    level = np.arange(len(residuals))[:, None]
    return np.where(on.any(axis=0), on, (level == below - 1) | (level == below)), below


@dataclass(frozen=True, eq=False)
class Rates:
    """One pollutant's rates on every frontier, (levels, plants, outputs or fuels), in physical units.

    `fuel` is signed: positive where emissions fall with fuel. `output_per_fuel`, (levels, plants, fuels,
    outputs), and `set_by_direction` mean something in by-production only.
    """

    output: Floats
    fuel: Floats
    output_per_fuel: Floats
    set_by_direction: Mask


def rates_on_frontiers(fitted: Fitted, pollutant: int, ton: float, *, floor_output_slope: bool) -> Rates:
    layout, scaled = fitted.layout, fitted.model.scaled
    slopes = np.where(np.abs(fitted.slopes) < ZERO_SLOPE, 0.0, fitted.slopes)
    column = layout.emissions.start + pollutant
    emissions, outputs, fuels = slopes[:, :, [column]], slopes[:, :, layout.output], slopes[:, :, layout.fuel]
    if floor_output_slope:
        outputs = np.where(outputs == 0, OUTPUT_SLOPE_FLOOR, outputs)
    two_planes = len(layout.planes) == 2
    at_bound = np.isclose(slopes, layout.lower, rtol=ZERO_SLOPE, atol=0) & two_planes
    output_scale, fuel_scale = fitted.rate_scales(pollutant, ton)
    fuel_in_output_plane = slopes[:, :, scaled.inputs.width : scaled.inputs.width + scaled.fuels.width]
    return Rates(
        output=_ratio(emissions, outputs) * output_scale,
        fuel=_ratio(emissions, fuels if two_planes else -fuels) * fuel_scale,
        output_per_fuel=_ratio(fuel_in_output_plane[..., None], outputs[:, :, None, :])
        * (scaled.outputs.span / scaled.fuels.span[:, None]),
        set_by_direction=at_bound[:, :, [column]] & at_bound[:, :, layout.output],
    )


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Infinite wherever the denominator is 0. Adding 0 turns −0 into 0."""
    return np.where(denominator == 0, np.inf, numerator / np.where(denominator == 0, 1, denominator)) + 0.0
