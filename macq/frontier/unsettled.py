"""Finds the plants that have no plane that obeys all their Afriat pairs, at the residuals of one solve.

A plant whose plane breaks a pair is first offered another plane at the same residuals. Calling every such plant
unsettled would chase planes that are merely undetermined, and on a large fleet never end.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.frontier.fleet_programme import FleetProgramme
from macq.frontier.pair_choice import Sides
from macq.frontier.planes import Planes, worst_shortfalls
from macq.frontier.plant_planes import PlantPlanes
from macq.frontier.technologies import Technology

# A plant's lowest plane is only nearly so, and stops this far short where a very steep one would fit.
_MENDABLE = 1e-5


@dataclass
class Unsettled:
    """How far each unsettled plant's residual falls short, and the rows that hold up the lowest planes looked at."""

    gaps: dict[int, float] = field(default_factory=dict)
    supports: dict[int, Positions] = field(default_factory=dict)


def roughly_unsettled(
    programme: FleetProgramme, planes: Planes, owners: Mask, allowed: float, sides: Sides | None
) -> Unsettled:
    """A quick look, which proves nothing."""
    shortfalls, suspects, _ = _suspects(programme, planes, owners, allowed, sides)
    if programme.slopes_matter:
        return Unsettled({plant: shortfalls[plant] for plant in suspects})
    found, plant_planes = Unsettled(), PlantPlanes(programme.technology, planes.residuals)
    for plant in suspects:
        if (lowest := plant_planes.lowest(plant)) and lowest[0].sum() > allowed:
            found.gaps[plant], found.supports[plant] = lowest[0].sum(), lowest[2]
    return found


def unsettled(
    programme: FleetProgramme, planes: Planes, owners: Mask, allowed: float, sides: Sides | None
) -> Unsettled:
    """If none is, every plant in `planes` then has a plane that misses no pair by more than `allowed`."""
    _, first, later = _suspects(programme, planes, owners, allowed, sides)
    found = Unsettled()
    plant_planes = PlantPlanes(programme.technology, planes.residuals, envelops=programme.envelops)

    def mend(plant: int) -> bool:
        if programme.slopes_matter or not (flattest := plant_planes.flattest(plant, allowed / 2)):
            return False
        planes.slopes[plant] = flattest[1]
        return True

    def examine(plant: int) -> None:
        gap = allowed
        if lowest := plant_planes.lowest(plant):
            gap, found.supports[plant] = max(lowest[0].sum(), allowed), lowest[2]
        if gap > _MENDABLE * programme.technology.unit + 100 * allowed or not mend(plant):
            found.gaps[plant] = gap

    for plant in first:
        examine(plant)
    for plant in () if found.gaps else later:
        if not mend(plant):
            examine(plant)
    return found


def _suspects(
    programme: FleetProgramme, planes: Planes, owners: Mask, allowed: float, sides: Sides | None
) -> tuple[Floats, list[int], list[int]]:
    """Each plant's worst shortfall, and the plants whose planes won't do: those to see to first, and the rest.

    A plant beyond the frontier settles by itself once those inside have, unless the planes there break its rules.
    """
    technology = programme.technology
    shortfalls = worst_shortfalls(technology, planes, None if programme.envelops else planes.residuals)
    breaks_rule = ~owners & (np.einsum("hrd,hd->hr", technology.rules, planes.slopes) < -allowed).any(axis=1)
    suspect = (shortfalls > allowed) | breaks_rule
    if sides and not technology.shares_rules:
        beyond = np.flatnonzero(suspect & ~sides.inside).tolist()
        breaks_rule[beyond] = _held_up_by_own_rules(technology, planes, beyond, allowed)
    first = suspect & (sides.inside | breaks_rule) if sides else suspect
    return shortfalls, np.flatnonzero(first).tolist(), np.flatnonzero(suspect & ~first).tolist()


def _held_up_by_own_rules(technology: Technology, planes: Planes, plants: list[int], allowed: float) -> list[bool]:
    """Whether most of each plant's gap is down to its own rules, which no other plant's settling would close."""
    ruled = PlantPlanes(technology, planes.residuals)
    unruled = PlantPlanes(replace(technology, rules=technology.rules[:, :0]), planes.residuals)

    def is_held_up(plant: int) -> bool:
        lowest = ruled.lowest(plant)
        if not lowest or lowest[0].sum() <= allowed or (technology.rules[plant] @ lowest[1]).min() > allowed:
            return False
        return not (without := unruled.lowest(plant)) or bool(lowest[0].sum() > 2 * without[0].sum() + allowed)

    return [is_held_up(plant) for plant in plants]
