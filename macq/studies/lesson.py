"""Frontiers in two dimensions, emissions and output, where they can be drawn. The solver is the real one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from macq.arrays import Floats
from macq.data.plants import Plants
from macq.errors import InputError
from macq.frontier.direction import Direction
from macq.frontier.form import Objective
from macq.frontier.layout import Ratios
from macq.frontier.scaling import Block, Scaled
from macq.frontier.tolerances import DIRECTION_DECIMALS, ZERO_SLOPE
from macq.technologies.entry import FleetData
from macq.technologies.free import FREE, build


@dataclass(frozen=True, eq=False)
class Picture:
    """Points are (emissions, output) in physical units, and slopes are output per unit of emissions.

    Each plant has a row in `points`, `projections` and `slope_ranges`. `outline` traces the frontier.
    """

    points: Floats
    projections: Floats
    residuals: Floats
    slopes: Floats
    slope_ranges: Floats
    outline: Floats

    def output_at(self, emissions: Floats) -> Floats:
        return np.interp(emissions, *self.outline[1:].T)


def draw_frontier(plants: Plants, tau: float | None, *, angle: float = 45.0) -> Picture:
    """The full or the τ-quantile frontier. The direction turns from more output (0°) to less emissions (90°)."""
    points = np.column_stack([plants.emissions[0].values, plants.outputs[0].values])
    if len(points) < 3 or not np.ptp(points, axis=0).all():
        raise InputError("The picture needs three plants or more, which differ in output and in emissions.")
    nothing = Block.of(np.zeros((len(points), 0)))
    scaled = Scaled(nothing, nothing, Block.of(points[:, 1:]), Block.of(points[:, :1]))
    gb, gy = np.round([np.sin(np.radians(angle)), np.cos(np.radians(angle))], DIRECTION_DECIMALS)
    form = build(FleetData(FREE, plants, scaled, Direction(np.zeros(0), np.array([gb]), np.array([gy]))))
    frontier = form.fit(Objective("full" if tau is None else "quantile", tau))
    spans = np.ptp(points, axis=0)
    projections = points + frontier.total[:, None] * [-gb, gy] * spans
    omega, gamma = np.where(frontier.slopes < ZERO_SLOPE, 0, frontier.slopes).T
    to_physical = spans[1] / spans[0]
    slopes = np.divide(omega, gamma, out=np.full(len(points), np.inf), where=gamma > 0) * to_physical
    ranges = (
        form.ratio_ends(frontier, np.arange(len(points)), Ratios(numerators=(0,), denominators=(1,), unsigned=()))[
            :, 0, 0
        ]
        * to_physical
    )
    return Picture(points, projections, frontier.total, slopes, ranges, _outline(projections, points))


def frontier_shift(before: Picture, after: Picture) -> float:
    """How far a frontier moved up or down, on average over the first picture's plants."""
    at = before.points[:, 0]
    return float(np.abs(after.output_at(at) - before.output_at(at)).mean())


def _outline(projections: Floats, points: Floats) -> Floats:
    """Up from the axis, through the projections, and flat beyond the last."""
    along = projections[np.lexsort(np.round(projections / np.ptp(points, axis=0), 6).T[::-1])]
    farthest = 1.1 * max(points[:, 0].max(), along[-1, 0])
    return np.vstack([[along[0, 0], 0], along, [farthest, along[-1, 1]]])
