"""Columns mapped to [0, 1], which is all that the solver ever sees."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Floats, Positions

# Rounding away the last bits makes the same fleet in other units the very same problem.
_DECIMALS = 13


@dataclass(frozen=True, eq=False)
class Block:
    """Columns of one role: `values` is (plants, columns), and physical = low + span * values."""

    values: Floats
    low: Floats
    span: Floats

    @classmethod
    def of(cls, physical: Floats) -> Block:
        low, span = physical.min(axis=0), np.ptp(physical, axis=0)
        return cls(np.round((physical - low) / span, _DECIMALS), low, span)

    @property
    def width(self) -> int:
        return self.values.shape[1]


@dataclass(frozen=True, eq=False)
class Scaled:
    """A fleet in scaled units. `emission_factors` is (plants, fuels, pollutants), and only `wgd` has it."""

    inputs: Block
    fuels: Block
    outputs: Block
    emissions: Block
    emission_factors: Floats | None = None

    def __len__(self) -> int:
        return len(self.fuels.values)

    def scale_factors(self, factors: Floats, per: Block) -> Floats:
        """Physical emissions per unit of `per`, shape (..., columns, pollutants), in scaled units."""
        return np.round(factors * per.span[:, None] / self.emissions.span, _DECIMALS)

    def order(self) -> Positions:
        """The plants sorted by their data."""
        blocks = (self.inputs, self.emissions, self.outputs, self.fuels)
        return np.lexsort(np.hstack([block.values for block in blocks]).T)

    def take(self, rows: Positions) -> Scaled:
        """Some of the plants, on the whole fleet's scale."""
        blocks = (self.inputs, self.fuels, self.outputs, self.emissions)
        inputs, fuels, outputs, emissions = (replace(block, values=block.values[rows]) for block in blocks)
        factors = None if self.emission_factors is None else self.emission_factors[rows]
        return Scaled(inputs, fuels, outputs, emissions, factors)
