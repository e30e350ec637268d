"""A table is estimated in parts, each as if it were the whole file: one for each group, and perhaps each pollutant."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from macq.arrays import Positions
from macq.costs.model import Model, build_model
from macq.costs.rates import Fitted
from macq.costs.settings import Settings
from macq.costs.units import pollutant_position
from macq.data.plants import Plants
from macq.data.subsets import groups_of
from macq.errors import Advice, InputError
from macq.frontier.direction import entry_for_each_column


@dataclass(frozen=True, eq=False)
class Part:
    """`rows` and `pollutants` are positions in the whole table. A part with no `model` has the `refusal` instead."""

    group: str | None
    rows: Positions
    pollutants: tuple[int, ...]
    model: Model | None
    refusal: Advice | None = None
    fitted: Fitted | None = None


def divide(plants: Plants, settings: Settings) -> list[Part]:
    """A group that can't be estimated is left unpriced. It is an error only if no other can."""
    groups: dict[str | None, Positions] = {None: np.arange(len(plants))}
    if settings.frontier_by is not None:
        groups = dict(groups_of(plants, settings.frontier_by).items())
    every = tuple(range(len(plants.emissions)))
    parts = []
    for pollutants in [(each,) for each in every] if settings.entry.fits_each_pollutant_alone else [every]:
        table, its_settings = (plants, settings) if pollutants == every else _alone(plants, settings, *pollutants)
        its_parts = []
        for group, rows in groups.items():
            try:
                model = build_model(table if group is None else table.take(rows), its_settings, group)
                its_parts.append(Part(group, rows, pollutants, model))
            except InputError as error:
                if group is None or error.setting in ("direction", "recuperation"):
                    raise
                its_parts.append(Part(group, rows, pollutants, None, error.cause))
        if not any(part.model for part in its_parts):
            refusal = max(its_parts, key=lambda part: len(part.rows)).refusal
            assert refusal is not None
            raise InputError(
                f'No group of "{settings.frontier_by}" can be estimated, not even the largest. {refusal}',
                mend=list(refusal.mends) or "frontier_by",
            )
        parts += its_parts
    return parts


def shared_direction(parts: Sequence[Part], priced: int) -> tuple[float, ...]:
    """Fuels, pollutants, outputs. It is empty unless all the groups have the same."""
    found = set()
    for own in parts:
        if own.model and priced in own.pollutants:
            g = own.model.direction
            # Alone, a user's direction is divided by another largest entry. The first output shows by which.
            emissions = [
                g.emissions
                if part is own
                else part.model.direction.emissions * (g.outputs[0] / part.model.direction.outputs[0])
                for part in parts
                if part.model and part.group == own.group
            ]
            found.add(replace(g, emissions=np.concatenate(emissions)).entries)
    return found.pop() if len(found) == 1 else ()


def only_priced(plants: Plants, settings: Settings) -> tuple[Plants, Settings]:
    """The same costs of the priced pollutant, for a study that has no use for the others' frontiers."""
    if not settings.entry.fits_each_pollutant_alone:
        return plants, settings
    return _alone(plants, settings, pollutant_position(plants, settings.pollutant))


def _alone(plants: Plants, settings: Settings, pollutant: int) -> tuple[Plants, Settings]:
    direction = settings.direction
    if isinstance(direction, tuple) and len(direction) != 3:
        widths = [len(role) for role in (plants.fuels, plants.emissions, plants.outputs)]
        fuels, emissions, outputs = np.split(entry_for_each_column(direction, widths), np.cumsum(widths)[:2])
        direction = (*fuels, emissions[pollutant], *outputs)
    factors = None if plants.emission_factors is None else plants.emission_factors[:, :, [pollutant]]
    return (
        replace(plants, emissions=(plants.emissions[pollutant],), emission_factors=factors),
        replace(settings, direction=direction, pollutant=None),
    )
