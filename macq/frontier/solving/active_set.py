"""A convex programme in a handful of unknowns, solved exactly by an active-set method.

An interior-point solver would blur a region that is only as wide as the held slack.
"""

from __future__ import annotations

from typing import NamedTuple

import daqp
import numpy as np
import scipy

from macq.arrays import Floats, Mask
from macq.frontier.tolerances import DAQP_INFINITY, PLANT_FEASIBILITY

_EQUALITY = 5  # DAQP's code for such a row


class Region(NamedTuple):
    """rows @ x ≥ least and x ≥ lower. The last rows are `equalities`."""

    rows: Floats
    least: Floats
    lower: Floats
    equalities: int


def by_daqp(weights: Floats, cost: Floats, region: Region) -> tuple[Floats, Mask] | None:
    """The x with the least ½ Σ weights · x² + cost · x, and the active rows. None if it finds none."""
    x, _, flag, info = daqp.solve(np.diag(weights), cost, region.rows, *_limits(region), primal_tol=PLANT_FEASIBILITY)
    return (x, info["lam"][len(weights) :] != 0) if flag >= 1 else None


def by_least_squares(weights: Floats, cost: Floats, region: Region) -> tuple[Floats, Mask] | None:
    """The same, as Lawson and Hanson's least-distance problem. Where there is no solution, x breaks a row.

    It is slower. But DAQP squares the rows' condition, and so calls the region empty where plants nearly coincide.
    """
    is_bounded, first_equality = np.isfinite(region.lower), len(region.rows) - region.equalities
    rows = np.vstack([region.rows, -region.rows[first_equality:], np.eye(len(weights))[is_bounded]])
    least = np.concatenate([region.least, -region.least[first_equality:], region.lower[is_bounded]])
    centre, scale = -cost / weights, np.sqrt(weights)
    rows, least = rows / scale, least - rows @ centre
    lengths = np.linalg.norm(rows, axis=1)
    lengths[lengths == 0] = 1
    rows, least = rows / lengths[:, None], least / lengths
    system = np.vstack([rows.T, least / max(1.0, least.max())])
    try:
        is_active = scipy.optimize.nnls(system, np.eye(len(system))[-1])[0] > 0
    except RuntimeError:  # out of iterations
        return None
    x = centre + np.linalg.lstsq(rows[is_active], least[is_active])[0] / scale
    return x, is_active[: len(region.rows)]


def nearest_to_zero(regions: Region, allowed: Floats) -> Floats:
    """For regions along a first axis, each one's x with the least Σ x². NaN where it would miss by over `allowed`."""
    count, _, size = regions.rows.shape
    above, below, kinds = _limits(regions)
    found, weights, cost = np.full((count, size), np.nan), np.eye(size), np.zeros(size)
    for at, programme in enumerate(zip(regions.rows, above, below, kinds, strict=True)):
        x, _, flag, _ = daqp.solve(weights, cost, *programme, primal_tol=PLANT_FEASIBILITY)
        if flag >= 1:
            found[at] = x
    values = np.hstack([found, (regions.rows @ found[:, :, None])[:, :, 0]])
    found[np.maximum(below - values, values - above).max(axis=1) > allowed] = np.nan
    return found


def violation(region: Region, x: Floats) -> float:
    misses = region.least - region.rows @ x
    return float(max(misses.max(), (region.lower - x).max(), -misses[len(misses) - region.equalities :].min(initial=0)))


def _limits(region: Region) -> tuple[Floats, Floats, np.ndarray]:
    """As DAQP takes them: the most, the least and the kind of each unknown, and then of each row."""
    size = len(region.lower)
    below = np.empty((*region.least.shape[:-1], size + region.least.shape[-1]))
    below[..., :size], below[..., size:] = np.maximum(region.lower, -DAQP_INFINITY), region.least
    above, kinds = np.full(below.shape, DAQP_INFINITY), np.zeros(below.shape, dtype=np.intc)
    if region.equalities:
        last = np.s_[..., -region.equalities :]
        above[last], kinds[last] = below[last], _EQUALITY
    return above, below, kinds
