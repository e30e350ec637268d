"""Plants that also make heat. Their total fuel and emissions are for both, and their output is electricity alone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from macq.data.roles import Roles
from macq.data.spelling.headers import meanings
from macq.data.spelling.words import says
from macq.data.table import Table


def for_electricity(table: Table, roles: Roles, given: Mapping[str, tuple[str, ...]]) -> Roles:
    """With the fuel and the emissions for electricity alone, if the table has both."""
    fuel = _for_power(table, "fuel")
    roles = replace(roles, fuel_for_power=fuel)
    if len(roles["fuel"]) != 1 or not fuel or {"fuel", "emissions"} & set(given):
        return roles
    emitted = roles.one("emissions") or next(iter(roles.doubts.get("emissions", ())), None)
    pollutant = meanings(table.names_of(emitted)).get("emissions") if emitted else None
    if not pollutant or not (emissions := _for_power(table, "emissions", pollutant.name)):
        return roles
    note = f'Took "{fuel}" and "{emissions}", which leave out what goes to make heat.'
    notes = [each for each in roles.notes if f'"{fuel}"' not in each and f'"{emissions}"' not in each]
    doubts = {role: headers for role, headers in roles.doubts.items() if role != "emissions"}
    headers = {**roles.headers, "fuel": (fuel,), "emissions": (emissions,)}
    return replace(roles, headers=headers, doubts=doubts, notes=(*notes, note))


def _for_power(table: Table, role: str, name: str | None = None) -> str | None:
    found = [header for header in table.headers if says("for_power", header)]
    found = [header for _, header in table.candidates(role) if header in found] if found else []
    return next((header for header in found if name in (None, meanings(table.names_of(header))[role].name)), None)
