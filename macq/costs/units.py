"""Which pollutant a result prices, and per which ton."""

from __future__ import annotations

import re

from macq.costs.settings import TONS, Settings
from macq.data.plants import Plants, Variable
from macq.data.spelling.units import TONNES_PER_SHORT_TON
from macq.errors import InputError, Suggestion

TONNES = {"tonne": 1.0, "short ton": TONNES_PER_SHORT_TON}


def slug(name: str) -> str:
    """A variable's name as part of a column's."""
    return re.sub(r"\W+", "_", name.lower()).strip("_")


def pollutant_position(plants: Plants, name: str | None) -> int:
    if name is None:
        return 0
    for position, pollutant in enumerate(plants.emissions):
        if slug(str(name)) in (slug(pollutant.name), slug(pollutant.header)):
            return position
    names = ", ".join(pollutant.name for pollutant in plants.emissions)
    raise InputError(f'The table has no pollutant "{name}". It has: {names}.', fix="pollutant")


def priced_ton(pollutant: Variable, per: str | None) -> tuple[str, float]:
    """The unit that costs are quoted per, and how many of the table's units make one."""
    if per is None:
        return pollutant.unit, 1.0
    if pollutant.unit not in TONNES:
        raise InputError(
            f'{pollutant.name} is in "{pollutant.unit}", which macq can\'t convert to {TONS[per]}s. Give that '
            "column a unit of mass, or leave costs in its own unit.",
            fix=[Suggestion("units", "UNIT", "emissions"), Suggestion("per")],
        )
    return TONS[per], TONNES[TONS[per]] / TONNES[pollutant.unit]


def check_pricing(plants: Plants, settings: Settings) -> None:
    """Fail before the fit, and not after it."""
    pollutant_position(plants, settings.pollutant)
    for pollutant in plants.emissions:
        priced_ton(pollutant, settings.per)
