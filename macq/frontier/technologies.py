"""Each technology as the rules that a plant's plane must obey.

Plant h has slopes s. Its plane's value at plant i is D_h(i) = ε_h + s · (points[i] − points[h]), so no
intercept is stored. By-production has two planes, each over its own part of s.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Floats, Mask
from macq.errors import InputError
from macq.frontier.direction import Direction
from macq.frontier.scaling import Scaled

# By-production's slopes are at least 0.5 over a weight, so a smaller weight is as unusable as 0.
_LEAST_WEIGHT = 1e-7


@dataclass(frozen=True, eq=False)
class Technology:
    """The planes that a fleet of n plants may have, each with d slopes."""

    points: Floats  # (n, d): the data, signed as it enters a plane
    planes: tuple[slice, ...]  # the slopes of each plane
    lower: Floats  # (d,): s ≥ lower
    normal: Floats | None  # (d,): normal · s = 1
    rules: Floats  # (n, r, d): rules[h] @ s ≥ 0
    # Where the slopes that price emissions are in s: η (η̄ for by-production), ω and γ.
    fuel: slice
    emissions: slice
    output: slice
    smoothed: Floats  # (q, d): smoothing penalises ‖smoothed @ s‖²
    centred: Mask  # (q,): these rows are penalised less their mean over plants

    def __len__(self) -> int:
        return len(self.points)

    @property
    def width(self) -> int:
        return self.points.shape[1]

    @property
    def unit(self) -> float:
        """The size that the rules force on a plane's steepest slope, and so on the residuals; at least 1."""
        return float(max(1.0, self.lower.max(), 0.0 if self.normal is None else 1 / self.normal.sum()))

    @property
    def line_in_fuel(self) -> Floats:
        """The terms of a linear function of fuel at each plant: 1, and each fuel."""
        return np.column_stack([np.ones(len(self)), self.points[:, self.fuel]])

    @property
    def shares_rules(self) -> bool:
        """Whether any plant could take any other's plane."""
        return bool(np.all(self.rules == self.rules[0]))

    def violation(self, slopes: Floats) -> float:
        """The most by which any plant's slopes break a rule."""
        gaps = [(self.lower - slopes).ravel(), -np.einsum("hrd,hd->hr", self.rules, slopes).ravel()]
        if self.normal is not None:
            gaps.append(np.abs(slopes @ self.normal - 1))
        return float(np.max(np.concatenate(gaps), initial=0.0))

    def roughness(self, slopes: Floats) -> float:
        """What smoothing penalises."""
        penalised = slopes @ self.smoothed.T
        return float(np.sum((penalised - self.centred * penalised.mean(axis=0)) ** 2))


def _layout(*widths: int) -> list[slice]:
    ends = np.cumsum(widths).tolist()
    return [slice(end - width, end) for width, end in zip(widths, ends, strict=True)]


def one_plane(points: Floats, lower: Floats, normal: Floats | None) -> Technology:
    """A plane a plant, with no rules of its own, and as yet no slopes that price emissions."""
    n, d = points.shape
    unpriced = slice(0, 0)
    return Technology(
        points=points,
        planes=(slice(0, d),),
        lower=lower,
        normal=normal,
        rules=np.zeros((n, 0, d)),
        fuel=unpriced,
        emissions=unpriced,
        output=unpriced,
        smoothed=np.eye(d),
        centred=np.zeros(d, dtype=bool),
    )


def joint_disposability(data: Scaled, g: Direction, *, nonnegative_emissions: bool = False) -> Technology:
    """D = α + β·xN + η·xP + ω·b − γ·y, with β, γ ≥ 0 and η·gx + ω·gb + γ·gy = 1."""
    points = np.hstack([data.inputs.values, data.fuels.values, data.emissions.values, -data.outputs.values])
    beta, eta, omega, gamma = _layout(data.inputs.width, data.fuels.width, data.emissions.width, data.outputs.width)
    lower = np.zeros(points.shape[1])
    lower[eta] = -np.inf
    lower[omega] = 0 if nonnegative_emissions else -np.inf
    normal = np.concatenate([np.zeros(beta.stop), g.fuels, g.emissions, g.outputs])
    return replace(one_plane(points, lower, normal), fuel=eta, emissions=omega, output=gamma)


def free_disposability(data: Scaled, g: Direction) -> Technology:
    """Emissions as one more input: every slope is non-negative."""
    joint = joint_disposability(data, g)
    return replace(joint, lower=np.zeros(joint.width))


def weak_g_disposability(
    data: Scaled, g: Direction, recuperation: Floats, *, nonnegative_emissions: bool = False
) -> Technology:
    """η + u·ω ≥ 0 for each fuel and γ + r·ω ≥ 0 for each output; r is (outputs, pollutants)."""
    joint = joint_disposability(data, g, nonnegative_emissions=nonnegative_emissions)
    identity = np.eye(joint.width)
    fuel_rules = np.tile(identity[joint.fuel], (len(data), 1, 1))
    fuel_rules[:, :, joint.emissions] = data.emission_factors
    if not recuperation.any():  # the rule on outputs is then γ ≥ 0, which is already a bound
        return replace(joint, rules=fuel_rules)
    output_rules = np.tile(identity[joint.output], (len(data), 1, 1))
    output_rules[:, :, joint.emissions] = recuperation
    lower = joint.lower.copy()
    lower[joint.output] = -np.inf
    return replace(joint, lower=lower, rules=np.concatenate([fuel_rules, output_rules], axis=1))


def by_production(data: Scaled, g: Direction) -> Technology:
    """D1 = α + β·xN + (η + η̄)·xP − γ·y and D2 = ω·b − η̄·xP − ᾱ. The slopes are (β, η + η̄, γ, η̄, ω)."""
    if min(g.emissions.min(), g.outputs.min()) < _LEAST_WEIGHT:
        raise InputError(
            "By-production needs a direction that both cuts emissions and raises output: give each a weight "
            "well above 0, or choose another technology."
        )
    fuels = data.fuels.values
    points = np.hstack([data.inputs.values, fuels, -data.outputs.values, -fuels, data.emissions.values])
    beta, eta_sum, gamma, eta_bar, omega = _layout(
        data.inputs.width, data.fuels.width, data.outputs.width, data.fuels.width, data.emissions.width
    )
    n, d = points.shape
    lower = np.full(d, -np.inf)
    lower[beta] = 0
    lower[gamma] = 0.5 / data.outputs.width / g.outputs
    lower[omega] = 0.5 / data.emissions.width / g.emissions
    smoothed = np.eye(d)
    smoothed[eta_sum] -= smoothed[eta_bar]  # these rows now give η
    centred = np.zeros(d, dtype=bool)
    centred[eta_bar] = True
    return Technology(
        points=points,
        planes=(slice(0, gamma.stop), slice(gamma.stop, d)),
        lower=lower,
        normal=None,
        rules=np.tile(smoothed[eta_sum], (n, 1, 1)),
        fuel=eta_bar,
        emissions=omega,
        output=gamma,
        smoothed=smoothed,
        centred=centred,
    )
