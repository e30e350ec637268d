"""The programme over the whole fleet: every residual, and the planes of the plants that own an Afriat pair."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.frontier.expectile_loss import ExpectileLoss
from macq.frontier.planes import Pairs, Planes, lend_planes
from macq.frontier.solvers import Programme, Solution
from macq.frontier.sparse_rows import Rows, stack
from macq.frontier.technologies import Technology

# With the objective weighted up, the solver's tolerance on the gap pins the residuals more closely. One plane's
# expectile loss is the smallest, about 0.01, but in a large fleet its heavier weight would stall PIQP.
_WEIGHT, _SMALL_LOSS_WEIGHT = 100.0, 1e4
# In a small fleet a round costs little however many pairs it has, so the fewest rounds are fastest.
_SMALL_FLEET = 100


@dataclass(frozen=True, eq=False)
class Written:
    """A programme with some of the pairs, and which unknowns and which plants' planes it has."""

    programme: Programme
    pairs: Positions  # flat positions in `Pairs`, in the order of the last rows
    used: Mask
    owners: Mask

    def forces(self, solution: Solution) -> Floats:
        """The multiplier of each pair: how hard it holds its plane up."""
        return solution.row_forces[len(solution.row_forces) - len(self.pairs) :]

    def spread(self, values: Floats) -> Floats:
        """One value for each used unknown, as one for each unknown."""
        spread = np.zeros(len(self.used))
        spread[self.used] = values
        return spread


class FleetProgramme:
    """Builds one objective on top of a technology's rules. The unknowns start as residuals and slopes."""

    leeway = 0.0  # by how much an exact answer may miss a pair
    most_new_owners: int | None = None  # how many plants may get pairs in one round

    def __init__(self, technology: Technology, *, envelops: bool = False) -> None:
        self.technology = technology
        self.envelops = envelops
        self.slopes_matter = self.holds_residuals = False
        self.smoothing_weight = 0.0  # in the objective as it is weighted
        self.is_large = len(technology) > _SMALL_FLEET
        self._weight = _WEIGHT / technology.unit**2 if self.is_large else _WEIGHT
        self._used, self._linear, self._lower = np.zeros(0, dtype=bool), np.zeros(0), np.zeros(0)
        self._residuals = self._new_unknowns(len(technology.planes), len(technology))
        self._slopes = self._new_unknowns(*technology.points.shape)
        self._lower[self._slopes] = technology.lower
        # Plane p's residuals are offsets[p] + signs[p] · its unknowns.
        self._offsets, self._signs = np.zeros(self._residuals.shape), np.ones(len(self._residuals))
        self._squares: list[Rows] = []
        self._equal: list[Rows] = []
        self._below: list[Rows] = []
        self._expectile: ExpectileLoss | None = None
        self._fixes_split = False

    @property
    def needs_every_plane(self) -> bool:
        """Otherwise a plant that owns no pair has no slopes among the unknowns."""
        return self.slopes_matter or self.envelops or not self.is_large

    def minimise_expectile_loss(self, tau: float) -> Self:
        if len(self._residuals) == 1 and not self.is_large:
            self._weight = _SMALL_LOSS_WEIGHT / self.technology.unit**2
        self._add_expectile_loss(tau, self._residuals.T)
        return self

    def minimise_quantile_loss(self, tau: float) -> Self:
        """The loss as (1 − τ)·ε + max(−ε, 0), which a one-sided part makes linear."""
        self._weight = np.sqrt(_WEIGHT * self._weight)  # this loss grows with the unit, and not with its square
        one_sided = self._new_unknowns(len(self.technology))
        self._below.append(Rows(np.column_stack([self._residuals.T, one_sided]), -1.0))
        self._lower[one_sided] = 0
        self._linear[self._residuals] = self._weight * (1 - tau)
        self._linear[one_sided] = self._weight
        return self

    def minimise_distances(self) -> Self:
        """The full frontier. It makes every ε ≥ 0 least at once, so Σ ε has the minimiser of Σ ε², and is sharper."""
        self._linear[self._residuals] = 1
        self._lower[self._residuals] = 0
        return self

    def fix_split(self) -> Self:
        """Two planes can trade any linear function of fuel and leave ε as it is. Fixing that steadies the solver."""
        self._fixes_split = len(self._residuals) == 2
        return self

    def hold_totals(self, residuals: Floats) -> Self:
        """The unknown residuals become what each plant moves from ε1 to ε2, so ε holds without a constraint."""
        self._used[self._residuals[0]] = False
        self._residuals, self._offsets, self._signs = self._residuals[[1, 1]], residuals, np.array([-1.0, 1.0])
        self.holds_residuals = True
        return self

    def add_squares(self, weight: float) -> Self:
        self._square(weight, self._residuals.T)
        return self

    def add_costs(self, of_residuals: Floats, of_slopes: Floats) -> Self:
        self._linear[self._residuals] += of_residuals
        self._linear[self._slopes] += of_slopes
        return self

    def smooth(self, weight: float) -> Self:
        if weight > 0:
            technology, n = self.technology, len(self.technology)
            less_mean = -np.eye(len(technology.centred))[:, technology.centred]
            means = self._new_unknowns(less_mean.shape[1])
            columns = np.repeat(np.hstack([self._slopes, np.tile(means, (n, 1))]), len(less_mean), axis=0)
            self._square(weight, columns, np.tile(np.hstack([technology.smoothed, less_mean]), (n, 1)))
            self.slopes_matter, self.smoothing_weight = True, self._weight * weight
        return self

    def with_pairs(self, pairs: Pairs, leeway: float = 0.0) -> Written:
        """Each pair may be missed by `leeway`."""
        technology, written = self.technology, np.flatnonzero(pairs)
        owners = np.logical_or(pairs.any(axis=(0, 2)), self.needs_every_plane)
        used = self._used.copy()
        used[self._slopes[~owners]] = False
        of_loss, all_squares = self._below, self._squares
        if self._expectile:
            used[self._expectile.unused] = False
            of_loss, all_squares = [*of_loss, self._expectile.below()], [*all_squares, *self._expectile.squares()]
        rules = technology.rules[owners]
        of_rules = Rows(self._slopes[owners].repeat(rules.shape[1], axis=0), -rules.reshape(-1, technology.width))
        below, limit = stack([of_rules, *of_loss, *self._afriat_rows(written, leeway)], used)
        equal, equal_to = stack([*self._owners_equalities(np.flatnonzero(owners)), *self._equal], used)
        squares, _ = stack(all_squares, used)
        programme = Programme(
            quadratic=(2 * self._weight * (squares.T @ squares)).tocsc(),
            linear=self._linear[used],
            equal=equal.tocsc(),
            equal_to=equal_to,
            below=below.tocsc(),
            limit=limit,
            lower=self._lower[used],
            unit=technology.unit,
        )
        return Written(programme, written, used, owners)

    def planes(self, written: Written, solution: Solution) -> Planes:
        """A plant that owns no pair borrows the lowest planes where it stands."""
        x = written.spread(solution.x)
        planes = Planes(x[self._residuals], x[self._slopes])
        lend_planes(self.technology, planes, written.owners)
        return planes

    def sharpen(self, written: Written, solution: Solution) -> bool:
        """Returns whether the loss must be written again, and solved, to place the residuals near 0."""
        return self._expectile is not None and self._expectile.sharpen(written.spread(solution.x))

    def bound_forces(self, written: Written, solution: Solution) -> Floats:
        """The multiplier of each slope's bound, (plants, slopes)."""
        return written.spread(solution.bound_forces)[self._slopes]

    def _new_unknowns(self, *shape: int) -> Positions:
        count, first = int(np.prod(shape)), len(self._used)
        self._used = np.append(self._used, np.ones(count, dtype=bool))
        self._linear = np.append(self._linear, np.zeros(count))
        self._lower = np.append(self._lower, np.full(count, -np.inf))
        return first + np.arange(count).reshape(shape)

    def _owners_equalities(self, owners: Positions) -> list[Rows]:
        technology = self.technology
        rows = [] if technology.normal is None else [Rows(self._slopes[owners], technology.normal, 1.0)]
        if self._fixes_split and len(owners):
            middle = owners[len(owners) // 2]
            fixed = np.append(self._slopes[middle, technology.fuel], self._residuals[1, middle])
            rows.append(Rows(fixed[:, None], 1.0))
        return rows

    def _afriat_rows(self, pairs: Positions, leeway: float) -> list[Rows]:
        """ε_i − D_h(i) ≤ leeway, or −D_h(i) ≤ leeway for an envelope."""
        points, n = self.technology.points, len(self.technology)
        planes, owners, others = np.unravel_index(pairs, (len(self._residuals), n, n))
        rows = []
        for plane, part in enumerate(self.technology.planes):
            owner, other = owners[planes == plane], others[planes == plane]
            residuals, offsets = self._residuals[plane], self._offsets[plane]
            sign = np.full(len(owner), self._signs[plane])
            columns = np.column_stack([residuals[other], residuals[owner], self._slopes[owner, part]])
            values = np.column_stack([sign * (not self.envelops), -sign, points[owner, part] - points[other, part]])
            rows.append(Rows(columns, values, leeway + offsets[owner] - offsets[other]))
        return rows

    def _add_expectile_loss(self, tau: float, columns: Positions) -> None:
        self._expectile = ExpectileLoss(tau, columns, self._new_unknowns(len(columns)), self.technology.unit)

    def _square(self, weight: float, columns: Positions, values: Floats | float = 1.0) -> None:
        self._squares.append(Rows(columns, np.sqrt(weight) * values))
