"""The programme over the whole fleet: every residual and every slope, with the Afriat pairs given to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.sparse as sparse

from macq.arrays import Floats, Mask, Positions
from macq.frontier.solvers import Programme, Solution
from macq.frontier.technologies import Technology

Pairs = Mask  # (planes, plants, plants): [p, h, i] holds h's plane p up at plant i

# With the objective weighted up, the solver's tolerance on the gap pins the residuals more closely. One plane's
# expectile loss is the smallest, about 0.01, but in a large fleet its heavier weight would stall PIQP.
WEIGHT = 100.0
_SMALL_LOSS_WEIGHT, _SMALL_FLEET = 1e4, 100


@dataclass(frozen=True, eq=False)
class Binding:
    """The pairs, rules (plants · rules) and bounds (plants, slopes) that bind at every optimum of a fit."""

    pairs: Pairs
    rules: Mask
    bounds: Mask


class FleetProgramme:
    """Builds one objective, and what it holds, on top of a technology's rules.

    The unknowns are each plane's residuals, a one-sided part of each plant's residual and its drift from a held
    value, each plant's slopes, and the means that smoothing centres on.
    """

    def __init__(self, technology: Technology, *, envelops: bool = False) -> None:
        self.technology = technology
        self.envelops = envelops
        self.slopes_matter = False
        self._weight = WEIGHT
        n, d = technology.points.shape
        residual_count = len(technology.planes) * n
        self._residuals = np.arange(residual_count).reshape(-1, n)
        self._one_sided = residual_count + np.arange(n)
        self._drift = residual_count + n + np.arange(n)
        self._slopes = residual_count + 2 * n + np.arange(n * d).reshape(n, d)
        self._means = residual_count + 2 * n + n * d + np.arange(technology.centred.sum())
        self._size = residual_count + 2 * n + n * d + len(self._means)

        self._linear = np.zeros(self._size)
        self._lower = np.full(self._size, -np.inf)
        self._lower[self._slopes] = technology.lower
        self._squares: list[tuple[float, sparse.csr_matrix]] = []
        self._equal: list[tuple[sparse.csr_matrix, Floats]] = []
        self._below = [self._zero_limit(self._slope_rows(-technology.rules))]
        if technology.normal is not None:
            self._equal.append((self._rows(self._slopes, technology.normal), np.ones(n)))
        self._total = self._rows(self._residuals.T, 1.0)
        self._pinned: Pairs | None = None

    def minimise_expectile_loss(self, tau: float, *, plane: int | None = None) -> Self:
        """Of the total residual, or of one plane's. The heavier side pays extra through the one-sided part."""
        columns = self._residuals.T if plane is None else self._residuals[plane, :, None]
        if len(self._residuals) == 1 and len(self.technology) <= _SMALL_FLEET:
            self._weight = _SMALL_LOSS_WEIGHT
        heavier_side = 1.0 if tau < 0.5 else -1.0
        self._squares.append((min(tau, 1 - tau), self._rows(columns, 1.0)))
        if tau != 0.5:
            self._squares.append((abs(1 - 2 * tau), self._rows(self._one_sided[:, None], 1.0)))
            self._one_side(columns, heavier_side)
        return self

    def minimise_quantile_loss(self, tau: float) -> Self:
        """The loss as (1 − τ)·ε + max(−ε, 0), which the one-sided part makes linear."""
        self._one_side(self._residuals.T, -1.0)
        self._lower[self._one_sided] = 0
        self._linear[self._residuals] = WEIGHT * (1 - tau)
        self._linear[self._one_sided] = WEIGHT
        return self

    def fix_split(self) -> Self:
        """Two planes can trade any linear function of fuel and leave ε as it is. Fixing that steadies the solver."""
        technology = self.technology
        if len(technology.planes) == 2:
            middle = len(technology) // 2
            fixed = np.append(self._slopes[middle, technology.fuel], self._residuals[1, middle])
            self._equal.append(self._zero_limit(self._rows(fixed[:, None], 1.0)))
        return self

    def add_squares(self, weight: float) -> Self:
        self._squares.append((weight, self._total))
        return self

    def minimise_distances(self) -> Self:
        """The full frontier. It makes every ε ≥ 0 least at once, so Σ ε has the minimiser of Σ ε², and is sharper."""
        self._linear[self._residuals] = 1
        self._lower[self._residuals] = 0
        return self

    def smooth(self, weight: float) -> Self:
        if weight > 0:
            technology = self.technology
            rows = self._slope_rows(np.tile(technology.smoothed, (len(technology), 1, 1)))
            means = np.zeros((len(technology.centred), self._size))
            means[technology.centred, self._means] = 1
            self._squares.append((weight, rows - sparse.kron(np.ones((len(technology), 1)), sparse.csr_matrix(means))))
            self.slopes_matter = True
        return self

    def hold_residuals(self, total: Floats, give: float) -> Self:
        """Hold each plant's residual by a stiff spring: it drifts by about give² times the pull on it.

        A rigid hold leaves a region with no inside, where interior-point solvers stall.
        """
        drift = self._rows(self._drift[:, None], 1.0)
        self._equal.append((self._total - give * drift, total))
        self._squares.append((1.0, drift))
        return self

    def pin(self, binding: Binding) -> Self:
        """State as equalities what can't be anything else, which saves most of the solver's iterations."""
        rules, _ = self._below[0]
        self._below[0] = self._zero_limit(rules[~binding.rules])
        at_bound = self._slopes[binding.bounds]
        self._equal.append(self._zero_limit(rules[binding.rules]))
        self._equal.append((self._rows(at_bound[:, None], 1.0), self._lower[at_bound]))
        self._equal += [self._zero_limit(self._afriat_rows(p, of)) for p, of in enumerate(binding.pairs)]
        self._lower[at_bound] = -np.inf
        self._pinned = binding.pairs
        return self

    def binding(self, solution: Solution, pairs: Pairs) -> Binding | None:
        """What binds in a solution of `with_pairs(pairs)`, where the residuals alone made it bind."""
        if self._pinned is not None or self.slopes_matter:
            return None
        binding_pairs = np.zeros_like(pairs)
        binding_pairs[pairs] = solution.binding_rows[len(solution.binding_rows) - pairs.sum() :]
        rule_count = self._below[0][0].shape[0]
        return Binding(binding_pairs, solution.binding_rows[:rule_count], solution.binding_bounds[self._slopes])

    def with_pairs(self, pairs: Pairs) -> Programme:
        loose = pairs if self._pinned is None else pairs & ~self._pinned
        below = [*self._below, *(self._zero_limit(self._afriat_rows(p, of)) for p, of in enumerate(loose))]
        equal = self._equal or [self._zero_limit(sparse.csr_matrix((0, self._size)))]
        quadratic = sparse.csc_matrix((self._size, self._size))
        for weight, rows in self._squares:
            quadratic += 2 * self._weight * weight * (rows.T @ rows)
        return Programme(
            quadratic=quadratic.tocsc(),
            linear=self._linear,
            equal=sparse.vstack([rows for rows, _ in equal]).tocsc(),
            equal_to=np.concatenate([value for _, value in equal]),
            below=sparse.vstack([rows for rows, _ in below]).tocsc(),
            limit=np.concatenate([value for _, value in below]),
            lower=self._lower,
        )

    def split(self, x: Floats) -> tuple[Floats, Floats]:
        """A solution's residuals, (planes, plants), and slopes, (plants, slopes)."""
        return x[self._residuals], x[self._slopes]

    def _afriat_rows(self, plane: int, pairs: Mask) -> sparse.csr_matrix:
        """ε_i − D_h(i) ≤ 0, or −D_h(i) ≤ 0 for an envelope."""
        owner, other = np.nonzero(pairs)
        part = self.technology.planes[plane]
        steps = self.technology.points[other, part] - self.technology.points[owner, part]
        ones = np.ones(len(owner))
        residuals = self._residuals[plane]
        columns = np.column_stack([residuals[other], residuals[owner], self._slopes[owner, part]])
        return self._rows(columns, np.column_stack([ones * (not self.envelops), -ones, -steps]))

    def _one_side(self, columns: Positions, side: float) -> None:
        signs = np.array([side] * columns.shape[1] + [-1.0])
        self._below.append(self._zero_limit(self._rows(np.column_stack([columns, self._one_sided]), signs)))

    def _slope_rows(self, each_plant: Floats) -> sparse.csr_matrix:
        columns = np.repeat(self._slopes, each_plant.shape[1], axis=0)
        return self._rows(columns, each_plant.reshape(columns.shape))

    def _rows(self, columns: Positions, values: Floats | float) -> sparse.csr_matrix:
        """A row for each row of `columns`, with `values` at those columns."""
        count, width = columns.shape
        entries = np.broadcast_to(values, columns.shape).flatten()
        rows = sparse.csr_matrix((entries, columns.flatten(), np.arange(count + 1) * width), (count, self._size))
        rows.eliminate_zeros()
        return rows

    @staticmethod
    def _zero_limit(rows: sparse.csr_matrix) -> tuple[sparse.csr_matrix, Floats]:
        return rows, np.zeros(rows.shape[0])
