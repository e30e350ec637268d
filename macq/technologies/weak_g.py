"""Weak G-disposability, the paper's eq. 7: η + u·ω ≥ 0 for each fuel, and γ + r·ω ≥ 0 for each output."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from macq.arrays import Floats
from macq.errors import InputError
from macq.frontier.afriat import Afriat
from macq.technologies.entry import FleetData, Technology
from macq.technologies.perfect_fit import refuse_a_line_in_fuel

if TYPE_CHECKING:
    from macq.data.plants import Plants

Factors = tuple[float, ...]


def build(
    fleet: FleetData, *, emission_factor: Factors | None, recuperation: Factors, nonnegative_emissions: bool
) -> Afriat:
    data = fleet.scaled
    u = data.scale_factors(_emission_factors(fleet.plants, emission_factor), data.fuels)
    r = _matrix("recuperation", recuperation, "output", (data.outputs.width, data.emissions.width))
    r = data.scale_factors(r, data.outputs)
    planes = fleet.one_plane().nonnegative("eta", omega=u)
    planes = planes.nonnegative("gamma", omega=r) if r.any() else planes.at_least(gamma=0)
    planes = planes.at_least(omega=0) if nonnegative_emissions else planes
    refuse_a_line_in_fuel(fleet, if_allowed_by=planes)
    return Afriat(planes)


WEAK_G = Technology(
    label="Weak G-disposability",
    summary="What goes in as fuel must come out.",
    build=build,
    options=("emission_factor", "recuperation", "nonnegative_emissions"),
    default_direction="equal",
    why_fuel="ties emissions to fuel by a material balance",
    is_in_the_paper=True,
    statement="disposal obeys a material balance, which is weak G-disposability",
    sources=("hampf2015",),
)


def _emission_factors(plants: Plants, given: Factors | None) -> Floats:
    """Physical emissions per unit of fuel, (fuels, pollutants), or one such for each plant."""
    if plants.emission_factors is not None:
        return plants.emission_factors
    if given is not None:
        return _matrix("emission_factor", given, "fuel", (len(plants.fuels), len(plants.emissions)))
    fuel = plants.fuels[0].values
    if len(plants.fuels) > 1:
        raise InputError(
            "With several fuels, a plant's emission factors can't be read from its totals. Weak G-disposability "
            "needs them given: set the emission factor, a number for each fuel and pollutant.",
            fix="emission_factor",
        )
    if fuel.min() <= 0:
        raise InputError(
            f"{plants.names[int(fuel.argmin())]} burns no fuel, so it has no emission factor, which weak "
            "G-disposability needs. Leave that plant out, or set the emission factor.",
            fix="emission_factor",
        )
    return np.column_stack([pollutant.values / fuel for pollutant in plants.emissions])[:, None, :]


def _matrix(setting: str, given: Factors, each: str, shape: tuple[int, int]) -> Floats:
    if len(given) != shape[0] * shape[1] and any(given):
        raise InputError(
            f"The {setting.removesuffix('_factor')} factor needs a number for each {each} and pollutant, {each} by "
            f"{each}: {shape[0] * shape[1]} here; got {len(given)}.",
            fix=setting,
        )
    return np.resize(given, shape)
