"""Finds the plants that have no plane that obeys all their Afriat pairs, at the residuals of one solve.

A plant whose plane violates a pair is first offered another plane at the same residuals. Calling every such plant
unsettled would chase planes that are merely undetermined, and on a large fleet never end.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from macq.arrays import Floats, Positions
from macq.frontier.problem.planes import Planes, worst_shortfalls
from macq.frontier.problem.plant import PlantPlanes
from macq.frontier.problem.rules import PlaneRules
from macq.frontier.search.subproblem import Subproblem
from macq.frontier.search.working_set import Sides
from macq.frontier.tolerances import MENDABLE


@dataclass
class Unsettled:
    """How far each unsettled plant's residual falls short, and the active rows of the lowest planes looked at."""

    gaps: dict[int, float] = field(default_factory=dict)
    active: dict[int, Positions] = field(default_factory=dict)


def roughly_unsettled(solved: Subproblem, planes: Planes, allowed: float, sides: Sides | None) -> Unsettled:
    """A quick look, which proves nothing."""
    shortfalls, suspects, _ = _suspects(solved, planes, allowed, sides)
    if solved.problem.keeps_slopes:
        return Unsettled({plant: shortfalls[plant] for plant in suspects})
    found, plant_planes = Unsettled(), PlantPlanes(solved.problem.rules, planes.residuals)
    for plant in suspects:
        if (lowest := plant_planes.lowest(plant)) and lowest.gap > allowed:
            found.gaps[plant], found.active[plant] = lowest.gap, lowest.active
    return found


def unsettled(
    solved: Subproblem, planes: Planes, allowed: float, sides: Sides | None, enough: int | None = None
) -> Unsettled:
    """If none is, every plant in `planes` then has a plane that misses no pair by more than `allowed`.

    With `enough`, it looks at the worst planes first, and stops at so many.
    """
    shortfalls, first, later = _suspects(solved, planes, allowed, sides)
    problem, found = solved.problem, Unsettled()
    plant_planes = PlantPlanes(problem.rules, planes.residuals, envelops=problem.envelops)

    def mend(plant: int) -> bool:
        if problem.keeps_slopes or not (flattest := plant_planes.flattest(plant, allowed / 2)):
            return False
        planes.slopes[plant] = flattest[1]
        return True

    def examine(plant: int) -> None:
        gap = allowed
        if lowest := plant_planes.lowest(plant):
            gap, found.active[plant] = max(lowest.gap, allowed), lowest.active
        if gap > MENDABLE * problem.rules.unit + 100 * allowed or not mend(plant):
            found.gaps[plant] = gap

    for plant in sorted(first, key=lambda plant: -shortfalls[plant]) if enough else first:
        examine(plant)
        if len(found.gaps) == enough:
            break
    for plant in () if found.gaps else later:
        if not mend(plant):
            examine(plant)
    return found


def _suspects(
    solved: Subproblem, planes: Planes, allowed: float, sides: Sides | None
) -> tuple[Floats, list[int], list[int]]:
    """Each plant's worst shortfall, and the plants whose planes won't do: those to see to first, and the rest.

    A plant beyond the frontier settles by itself once those inside have, unless the planes there break its rules.
    """
    rules = solved.problem.rules
    shortfalls = worst_shortfalls(rules, planes, None if solved.problem.envelops else planes.residuals)
    breaks_rule = ~solved.owners & (rules.slope_rule_slack(planes.slopes) < -allowed).any(axis=1)
    suspect = (shortfalls > allowed) | breaks_rule
    if sides and not rules.are_shared:
        beyond = np.flatnonzero(suspect & ~sides.inside).tolist()
        breaks_rule[beyond] = _held_up_by_own_rules(rules, planes, beyond, allowed)
    first = suspect & (sides.inside | breaks_rule) if sides else suspect
    return shortfalls, np.flatnonzero(first).tolist(), np.flatnonzero(suspect & ~first).tolist()


def _held_up_by_own_rules(rules: PlaneRules, planes: Planes, plants: list[int], allowed: float) -> list[bool]:
    """Whether most of each plant's gap is down to its own rules, which no other plant's settling would close."""
    ruled = PlantPlanes(rules, planes.residuals)
    unruled = PlantPlanes(replace(rules, slope_rules=rules.slope_rules[:, :0]), planes.residuals)

    def is_held_up(plant: int) -> bool:
        lowest = ruled.lowest(plant)
        if not lowest or lowest.gap <= allowed or (rules.slope_rules[plant] @ lowest.slopes).min() > allowed:
            return False
        return not (without := unruled.lowest(plant)) or bool(lowest.gap > 2 * without.gap + allowed)

    return [is_held_up(plant) for plant in plants]
