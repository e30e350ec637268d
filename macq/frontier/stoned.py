"""StoNED (Kuosmanen & Kortelainen 2012): a least-squares frontier's residuals, as inefficiency less noise."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy

from macq.arrays import Floats
from macq.frontier.tolerances import ON_FRONTIER

LEVEL = 0.5
_MEAN_OF_HALF_NORMAL = np.sqrt(2 / np.pi)


class Split(NamedTuple):
    """The scales of half-normal inefficiency u and of normal noise v. If the split has a `failure`, both are NaN."""

    sigma_u: float
    sigma_v: float
    failure: str = ""

    @classmethod
    def of(cls, residuals: Floats) -> Split:
        """By the method of moments."""
        second, third = (np.mean((residuals - residuals.mean()) ** power) for power in (2, 3))
        if second <= ON_FRONTIER**2:
            return cls(np.nan, np.nan, "every residual is 0")
        if third <= 0:
            return cls(np.nan, np.nan, "the residuals are not skewed towards inefficiency")
        sigma_u = np.cbrt(third / (_MEAN_OF_HALF_NORMAL * (4 / np.pi - 1)))
        if (variance := second - (1 - 2 / np.pi) * sigma_u**2) <= 0:
            return cls(np.nan, np.nan, "the residuals are more skewed than half-normal inefficiency can explain")
        return cls(float(sigma_u), float(np.sqrt(variance)))

    @property
    def mean_inefficiency(self) -> float:
        """How far the frontier lies beyond the fitted function."""
        return float(_MEAN_OF_HALF_NORMAL * self.sigma_u)

    def distances(self, residuals: Floats) -> Floats:
        """E[u | ε] (Jondrow et al. 1982): the mean of a normal variable that is cut off at 0."""
        sigma = np.hypot(self.sigma_u, self.sigma_v)
        z = (residuals + self.mean_inefficiency) * self.sigma_u / (self.sigma_v * sigma)
        density_over_tail = _MEAN_OF_HALF_NORMAL / scipy.special.erfcx(-z / np.sqrt(2))
        return np.asarray(self.sigma_u * self.sigma_v / sigma * (z + density_over_tail))
