"""Solves a fleet programme under all n² Afriat pairs while writing down only those that matter.

Each round solves with the pairs written so far, and adds pairs for the plants that are left without a plane.
A large fleet also rubs out the pairs that bear no load, and takes its first rounds roughly.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from macq.arrays import Floats, Positions
from macq.errors import SolveError
from macq.frontier import pair_choice
from macq.frontier.fleet_programme import FleetProgramme
from macq.frontier.pair_choice import Sides
from macq.frontier.planes import Pairs, Planes
from macq.frontier.solvers import ROUGH, Solvers, solve_roughly
from macq.frontier.technologies import Technology
from macq.frontier.unsettled import Unsettled, roughly_unsettled, unsettled

SETTLED = 1e-8
_DRAFT_SETTLED = 1e-6  # a smaller gap may be no more than the draft's own error
_MAX_ROUNDS, _MAX_ROUGH_ROUNDS, _MAX_DROPPING_ROUNDS, _SCOUT_ROUNDS = 60, 20, 20, 3
# Smoothing steadies a large fleet's first rounds, while most planes have too few pairs to hold them.
_SCOUT_SMOOTHING = 1e-6
# Rough rounds end once closing the gaps would add under this share to the objective.
_NEAR_ENOUGH = 0.02
# A pair is idle below this share of its plane's heaviest load.
_ROUGHLY_IDLE, _IDLE = 1e-2, 1e-3


@dataclass(frozen=True, eq=False)
class Optimum:
    """With the pairs that were written for it, as flat positions, and their multipliers."""

    planes: Planes
    pairs: Positions
    forces: Floats


def scouted_pairs(technology: Technology, smoothing: float) -> Pairs:
    """The pairs that a rough fit at τ = 0.5 needs. Every other frontier needs much the same ones."""
    programme = FleetProgramme(technology).minimise_expectile_loss(0.5).fix_split()
    if programme.is_large:
        pairs = pair_choice.neighbour_pairs(technology, 6)
        _narrow(programme.smooth(max(smoothing, _SCOUT_SMOOTHING)), pairs, _SCOUT_ROUNDS)
        return pairs
    programme.smooth(smoothing)
    pairs = pair_choice.neighbour_pairs(technology, 10) | pair_choice.supporting_pairs(technology, envelops=False)
    for _ in range(_MAX_ROUGH_ROUNDS):
        written = programme.with_pairs(pairs)
        if not (solution := solve_roughly(written.programme)):
            break
        planes = programme.planes(written, solution)
        found = unsettled(programme, planes, written.owners, 10 * ROUGH, None)
        _add_pairs(programme, pairs, planes, found, None)
        if len(found.gaps) <= len(technology) // 10:
            break
    return pairs


def solve_from_scouted(programme: FleetProgramme, pairs: Pairs, solvers: Solvers) -> Optimum:
    """The optimum under every pair, where `pairs` were chosen for some other objective."""
    _narrow(programme, pairs)
    return solve_all_pairs(programme, pairs, solvers)


def _narrow(programme: FleetProgramme, pairs: Pairs, rounds: int = _MAX_ROUGH_ROUNDS) -> None:
    """Bring a large fleet's `pairs` near to those that the programme needs, by rough rounds."""
    leeway = 0.0
    for _ in range(rounds if programme.is_large else 0):
        written = programme.with_pairs(pairs, leeway)
        if not (solution := solve_roughly(written.programme)):
            return
        planes, forces = programme.planes(written, solution), written.forces(solution)
        sides, size = _sides(programme, planes), pair_choice.typical_residual(planes.residuals)
        found = roughly_unsettled(programme, planes, written.owners, max(1e-4 * size, 2 * leeway), sides)
        _add_pairs(programme, pairs, planes, found, sides)
        pair_choice.drop_idle(pairs, programme.technology, written.pairs, forces, _ROUGHLY_IDLE, sides)
        pulls = np.maximum(pair_choice.pulls(pairs, written.pairs, forces), 0)
        rise = sum(pulls[plant] * gap for plant, gap in found.gaps.items())
        if rise <= _NEAR_ENOUGH * written.programme.objective(solution.x):
            return
        # With leeway on every pair, a load takes one pair in place of a chain of them, and the chain falls idle.
        leeway = 1e-3 * size if sides else 0.0


def solve_all_pairs(
    programme: FleetProgramme, pairs: Pairs, solvers: Solvers, is_enough: Callable[[Planes], bool] | None = None
) -> Optimum:
    """The optimum under every pair, to within SETTLED, or one under some of them that `is_enough`.

    `pairs` is where to start, and changes in place.
    """
    drops = programme.is_large and not (programme.envelops or programme.holds_residuals)
    highest = -np.inf
    for round_ in range(_MAX_ROUNDS):
        written = programme.with_pairs(pairs, programme.leeway)
        for solution in solvers.answers(written.programme):
            planes = programme.planes(written, solution)
            if is_enough and solution.converged and is_enough(planes):
                return Optimum(planes, written.pairs, written.forces(solution))
            sides = _sides(programme, planes)
            allowed = SETTLED + programme.leeway if solution.converged else _DRAFT_SETTLED
            found = unsettled(programme, planes, written.owners, allowed, sides)
            if found.gaps and _add_pairs(programme, pairs, planes, found, sides):
                break
            if solution.converged and not found.gaps:
                break
        else:
            raise SolveError("its planes did not settle")
        if not programme.sharpen(written, solution) and not found.gaps:
            return Optimum(planes, written.pairs, written.forces(solution))
        # Rubbing out only while the objective rises keeps the rounds from going in a circle.
        objective = written.programme.objective(solution.x)
        is_early = round_ < _MAX_DROPPING_ROUNDS and len(found.gaps) > len(programme.technology) / 20
        if drops and is_early and objective > highest:
            pair_choice.drop_idle(pairs, programme.technology, written.pairs, written.forces(solution), _IDLE, None)
        highest = max(highest, objective)
    raise SolveError(f"its planes did not settle in {_MAX_ROUNDS} rounds")


def _sides(programme: FleetProgramme, planes: Planes) -> Sides | None:
    return None if programme.needs_every_plane or programme.holds_residuals else Sides.of(planes.residuals)


def _add_pairs(programme: FleetProgramme, pairs: Pairs, planes: Planes, found: Unsettled, sides: Sides | None) -> bool:
    """Returns whether any is new."""
    technology, before = programme.technology, np.count_nonzero(pairs)
    worst = sorted(found.gaps, key=lambda plant: -found.gaps[plant])[: programme.most_new_owners]
    # Pairs are cheap in a small fleet, and a plant that had to be mended may well need them next round.
    supported = found.supports.keys() & worst if programme.is_large else found.supports
    pair_choice.add_supports(pairs, {plant: found.supports[plant] for plant in supported})
    if programme.most_new_owners and np.count_nonzero(pairs) > before:
        return True
    plants, in_all = np.array(sorted(worst), dtype=np.intp), len(technology) * (1 if programme.is_large else 2)
    floor = np.zeros_like(planes.residuals) if programme.envelops else planes.residuals
    pair_choice.add_broken(pairs, technology, planes, floor, plants, in_all, sides)
    if sides and np.count_nonzero(pairs) == before:
        pair_choice.add_broken(pairs, technology, planes, floor, plants, in_all, None)
    return bool(np.count_nonzero(pairs) > before)
