"""Which column plays which part: as the user says, else as its header says."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from macq.data.headers import OF_AN_ECONOMY, QUANTITIES, meanings
from macq.data.table import Table, folded, quoted
from macq.data.years.cells import column_of_years
from macq.errors import Advice, InputError, Suggestion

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
_INPUTS = ("capacity", "hours", *FACTORS)
_SYNONYMS = {
    **dict.fromkeys(("name", "plant_name"), "plant"),
    **dict.fromkeys(("generation", "electricity", "outputs"), "output"),
    **dict.fromkeys(("co2", "emission", "pollutant"), "emissions"),
    **dict.fromkeys(("output_price", "price"), "electricity_price"),
    **{"plant_id": "id", "fuels": "fuel", "inputs": "input", "operating_hours": "hours", "labor": "labour"},
}
# macq's own cleaned tables put the role in the header, as in "fuel: Coal (MMBtu)".
TAGGED = re.compile(rf"({'|'.join(NUMERIC)}): (.*)", re.DOTALL)
_EXAMPLES = {
    "output": "Net generation (MWh)",
    "fuel": "Heat input (MMBtu)",
    "emissions": "CO2 (short tons)",
}


@dataclass(frozen=True)
class Roles:
    """The headers for each role. `doubts` has the columns that fit a role equally well.

    `input_prices` has, for an input's header, the header of its price or the price as it was typed.
    """

    headers: Mapping[str, tuple[str, ...]]
    doubts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    are_tagged: bool = False
    lacks_fuel: bool = False  # by design, and not for want of a known header
    input_prices: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, role: str) -> tuple[str, ...]:
        return self.headers.get(role, ())

    def one(self, role: str) -> str | None:
        return next(iter(self[role]), None)

    def of(self, *roles: str) -> list[str]:
        return [header for role in roles for header in self[role]]


def role_named(name: str, fix: str | None = None) -> str:
    key = folded(name).replace(" ", "_").replace("-", "_")
    key = _SYNONYMS.get(key, key)
    if key not in (*ROLES, *_INPUTS):
        raise InputError(f'There is no role "{name}". The roles are: {", ".join((*ROLES, *_INPUTS))}.', fix=fix)
    return key


def assign_roles(table: Table, given: Mapping[str, tuple[str, ...]]) -> Roles:
    chosen = {
        role: tuple(dict.fromkeys(table.header(h, naming_column(role)) for h in headers))
        for role, headers in given.items()
    }
    _check_choices(chosen)
    tagged = _tagged(table)
    guesses = tagged or {role: candidates(table, role) for role in (*ROLES, *_INPUTS) if role not in FACTORS}
    taken = {header for role, headers in chosen.items() for header in headers}
    doubts, notes = {}, []
    for role, ranked in guesses.items():
        if role in chosen or (role in _INPUTS and "input" in given):
            continue
        free = [(rank, header) for rank, header in ranked if header not in taken]
        best = tuple(header for rank, header in free if rank == free[0][0])
        if len(best) > 1 and role not in SINGLE and not tagged:
            doubts[role] = best
        elif best:
            chosen[role] = best[:1] if role in SINGLE else best
            rivals = [h for _, h in free[1:] if not tagged and _is_rival(table, role, best[0], h)]
            if rivals:
                notes.append(f'Took "{best[0]}" as the {ROLES.get(role, role)}, and not {quoted(rivals, "or", 3)}.')
    inputs = tuple(dict.fromkeys(h for role in (*_INPUTS, "input") for h in chosen.pop(role, ())))
    # A state names the rows of a table of states, but not those of a table of plants.
    if (
        "plant" not in given
        and "plant" in chosen
        and is_a_place(table.names_of(chosen["plant"][0]))
        and chosen.get("id")
    ):
        del chosen["plant"]
    identity = next(iter((*chosen.get("id", ()), *chosen.get("plant", ()))), None)
    if identity and "year" not in chosen and not tagged:
        whole = table.whole if table.whole and identity in table.whole.text else table
        in_use = {*inputs, *table.unguessed, *(header for headers in chosen.values() for header in headers)}
        if header := column_of_years(whole, identity, in_use):
            chosen["year"] = (header,)
            note = f'Took "{header}" as the year: its values are years, and each name has a row for several.'
            notes.append(Advice(note, Suggestion("columns", "none", "year")))
    return Roles({**chosen, "input": inputs}, doubts, tuple(notes), bool(tagged))


def candidates(table: Table, role: str) -> list[tuple[float, str]]:
    """The columns whose headers fit a role, best first."""
    found = [(m.rank, h) for h in table.headers if (m := meanings(table.names_of(h)).get(role))]
    found = [(rank, header) for rank, header in found if header not in table.unguessed]
    if role in (*QUANTITIES, *OF_AN_ECONOMY) or role.endswith("price"):
        # A column of words called "Fuel" is the kind of fuel.
        found = [(rank, h) for rank, h in found if table.is_numeric(h) or table.has_number(h).any()]
    return sorted(found, key=lambda candidate: candidate[0])


def has_essentials(table: Table) -> bool:
    needs = (("emissions",), ("output", "value"), ("fuel", *FACTORS))
    return bool(_tagged(table)) or all(any(candidates(table, role) for role in roles) for roles in needs)


def require_essentials(table: Table, roles: Roles, prices: Collection[str]) -> None:
    for role, headers in roles.doubts.items():
        if role not in prices:
            raise InputError(
                f"{quoted(headers)} could each be the {ROLES.get(role, role)}. Choose the one to use, or several.",
                fix=naming_column(role),
            )
    if missing := [role for role in ESSENTIAL if not roles[role] and not (role == "fuel" and roles.lacks_fuel)]:
        wanted = " or ".join(f'{role} (such as "{_EXAMPLES[role]}")' for role in missing)
        raise InputError(
            f"{table.name} has no column that macq recognises as {wanted}. Its columns are {quoted(table.headers)}. "
            f"Say which column it is{', or that there is none' if missing == ['fuel'] else ''}.",
            fix=Suggestion("columns", "HEADER|none", "fuel") if missing == ["fuel"] else naming_column(missing[0]),
        )


def naming_column(role: str) -> Suggestion:
    return Suggestion("columns", "HEADER", role)


def _check_choices(chosen: Mapping[str, tuple[str, ...]]) -> None:
    seen: dict[str, str] = {}
    for role, headers in chosen.items():
        if role in SINGLE and len(headers) > 1:
            raise InputError(
                f"Only one column can be the {ROLES[role]}; got {quoted(headers)}.", fix=naming_column(role)
            )
        for header in headers if role in (*NUMERIC, *_INPUTS) else ():
            if header in seen:
                both = " and the ".join(ROLES.get(each, each) for each in (seen[header], role))
                raise InputError(
                    f'The column "{header}" can\'t be both the {both}. Choose another for one.',
                    fix=naming_column(role),
                )
            seen[header] = role


def _tagged(table: Table) -> dict[str, list[tuple[float, str]]]:
    found: dict[str, list[tuple[float, str]]] = {}
    for header in table.headers:
        if match := TAGGED.fullmatch(header):
            found.setdefault(match[1], []).append((0, header))
    plain = {"plant": r"plant(: [a-z]+)?", "id": "plant_id", "year": "year"}
    for role, pattern in plain.items():
        if named := [(0.0, header) for header in table.headers if re.fullmatch(pattern, header)]:
            found[role] = named[:1]
    return found if "output" in found and "emissions" in found else {}


def _is_rival(table: Table, role: str, chosen: str, other: str) -> bool:
    """Whether the user might have meant the other column. Another pollutant is no rival."""
    first, second = (meanings(table.names_of(header))[role] for header in (chosen, other))
    return role not in SINGLE and (role != "emissions" or first.name == second.name)


def is_a_place(names: tuple[str, ...]) -> bool:
    """Whether a column names rows only for want of a better one, as a state does."""
    meaning = meanings(names).get("plant")
    return bool(meaning and meaning.rank >= 5)
