"""The parts that a column can play."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from macq.data.spelling.words import folded
from macq.errors import InputError, Suggestion

ROLES = {
    "plant": "plant name",
    "id": "plant id",
    "year": "year",
    "output": "output",
    "fuel": "fuel",
    "emissions": "emissions",
    "input": "other input",
    "electricity_price": "electricity price",
    "fuel_price": "fuel price",
    "input_price": "input price",
    "emission_factor": "emission factor",
    "deflator": "price index",
}
ESSENTIAL = ("output", "fuel", "emissions")
PRICE_OF = {"output": "electricity_price", "fuel": "fuel_price"}
SINGLE = ("plant", "id", "year", "deflator")
NUMERIC = tuple(role for role in ROLES if role not in ("plant", "id", "year"))
# Kinds of input that can be named without giving up the guess at the others. economies.py guesses the factors.
FACTORS = ("labour", "capital")
INPUTS = ("capacity", "hours", *FACTORS)
_SYNONYMS = {
    **dict.fromkeys(("name", "plant_name"), "plant"),
    **dict.fromkeys(("generation", "electricity", "outputs"), "output"),
    **dict.fromkeys(("co2", "emission", "pollutant"), "emissions"),
    **dict.fromkeys(("output_price", "price"), "electricity_price"),
    **{"plant_id": "id", "fuels": "fuel", "inputs": "input", "operating_hours": "hours", "labor": "labour"},
}
# macq's own cleaned tables put the role in the header, as in "fuel: Coal (MMBtu)".
TAGGED = re.compile(rf"({'|'.join(NUMERIC)}): (.*)", re.DOTALL)


@dataclass(frozen=True)
class Roles:
    """The headers for each role. `doubts` has the columns that fit a role equally well.

    `input_prices` has, for an input's header, the header of its price or the price as it was typed.
    """

    headers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    doubts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    are_tagged: bool = False
    lacks_fuel: bool = False  # by design, and not for want of a known header
    input_prices: Mapping[str, str] = field(default_factory=dict)
    fuel_for_power: str | None = None  # the part of the fuel that makes electricity, and no heat

    def __getitem__(self, role: str) -> tuple[str, ...]:
        return self.headers.get(role, ())

    def one(self, role: str) -> str | None:
        return next(iter(self[role]), None)

    def of(self, *roles: str) -> list[str]:
        return [header for role in roles for header in self[role]]

    def priced_by(self, header: str) -> str | None:
        """The column of quantities whose prices this one has, if it has any."""
        pairs = (pair for role, price in PRICE_OF.items() for pair in zip(self[role], self[price], strict=False))
        return next((priced for priced, price in (*pairs, *self.input_prices.items()) if price == header), None)


def role_called(name: str) -> str | None:
    key = folded(name).replace(" ", "_").replace("-", "_")
    key = _SYNONYMS.get(key, key)
    return key if key in (*ROLES, *INPUTS) else None


def role_named(name: str, fix: str | None = None) -> str:
    if role := role_called(name):
        return role
    raise InputError(f'There is no role "{name}". The roles are: {", ".join((*ROLES, *INPUTS))}.', fix=fix)


def naming_column(role: str) -> Suggestion:
    return Suggestion("columns", "HEADER", role)
