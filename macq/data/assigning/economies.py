"""Tables of countries, provinces or firms: labour and capital, an output in money, and often no fuel.

These guesses are made only for a table that is not one of power plants, whose other columns are left alone.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from macq.data.recipe import Recipe
from macq.data.roles import FACTORS, NUMERIC, Roles
from macq.data.spelling.headers import divisor_in, is_no_amount
from macq.data.spelling.money import is_in_money
from macq.data.table import Table
from macq.errors import Advice, Suggestion
from macq.wording import quoted


def as_an_economy(table: Table, roles: Roles, given: Mapping[str, tuple[str, ...]], recipe: Recipe) -> Roles:
    """`given` are the roles that the user gave this table's columns."""
    if roles.are_tagged:
        return replace(roles, lacks_fuel=not roles["fuel"])

    def has(role: str) -> bool:
        return bool(roles[role] or role in roles.doubts or role in recipe.prices)

    has_factors = any(table.candidates(factor) for factor in FACTORS)
    # An economy's "Electricity" is what it uses, which shows in its having no price.
    is_open = "output" not in given and (not has("output") or (has_factors and not has("electricity_price")))
    takes_value = is_open and bool(table.candidates("value")) and (has_factors or not has("electricity_price"))
    roles = _with_value_as_output(table, roles) if takes_value else roles
    makes_money = bool(roles["output"]) and all(table.is_value(header) for header in roles["output"])
    if makes_money and roles["fuel"] and not {"fuel", "input"} & {*given} and not has("fuel_price"):
        roles = _with_fuel_as_input(roles)
    if (takes_value or not has("fuel")) and "input" not in given:
        for factor in (factor for factor in FACTORS if factor not in given):
            roles = _with_best(table, roles, factor, "input")
    if has("fuel"):
        return roles
    in_use = [*roles.of(*roles.headers), *map(table.lookup, recipe.named)]
    spare = [h for h in table.headers if h not in in_use and table.is_numeric(h) and table.has_number(h).any()]
    # A fuel under a header that macq doesn't know must not pass for none.
    if "fuel" not in given and (has("fuel_price") or (spare and not makes_money and not has_factors)):
        return roles
    notes = [f"The table has no fuel, and {_its_inputs(roles)}."]
    amounts = [header for header in spare if not is_no_amount(header) and not divisor_in(header, "input")]
    if amounts and "input" not in given:
        notes = [Advice(f"{notes[0]} Not used: {quoted(amounts, most=6)}.", Suggestion("columns", "HEADER", "input"))]
    if has("fuel_price"):
        notes.append("The fuel price goes unused.")
    unused = ("fuel_price", "emission_factor")
    return replace(
        roles,
        headers={role: headers for role, headers in roles.headers.items() if role not in unused},
        doubts={role: headers for role, headers in roles.doubts.items() if role not in unused},
        notes=(*roles.notes, *notes),
        lacks_fuel=True,
    )


def _with_value_as_output(table: Table, roles: Roles) -> Roles:
    """Revenue is then the output itself, and no price of one."""
    values = [header for _, header in table.candidates("value")]
    prices = tuple(header for header in roles["electricity_price"] if header not in values)
    doubts = {role: headers for role, headers in roles.doubts.items() if role != "output"}
    rivals = roles.of("output")
    roles = replace(roles, headers={**roles.headers, "output": (), "electricity_price": prices}, doubts=doubts)
    roles = _with_best(table, roles, "value", "output")
    if roles["output"] and (rivals := [*rivals, *(header for header in values if header not in roles["output"])]):
        note = f'Took "{roles.one("output")}" as the output, and not {quoted(rivals, "or", 3)}.'
        roles = replace(roles, notes=(*roles.notes, note))
    return roles


def _with_fuel_as_input(roles: Roles) -> Roles:
    if all(map(is_in_money, fuels := roles["fuel"])):  # that is its own price
        return roles
    note = f"{quoted(fuels)} has no price, so it is one more input. With a price it would be a fuel, and a lever."
    headers = {**roles.headers, "fuel": (), "input": (*roles["input"], *fuels)}
    return replace(roles, headers=headers, notes=(*roles.notes, Advice(note, "fuel_price")))


def _with_best(table: Table, roles: Roles, kind: str, role: str) -> Roles:
    free = [(rank, header) for rank, header in table.candidates(kind) if header not in roles.of(*NUMERIC)]
    best = tuple(header for rank, header in free if rank == free[0][0])
    if len(best) > 1:
        return replace(roles, doubts={**roles.doubts, kind if kind in FACTORS else role: best})
    return replace(roles, headers={**roles.headers, role: (*roles[role], *best)})


def _its_inputs(roles: Roles) -> str:
    inputs = roles["input"]
    return f"its input{'s are' if len(inputs) > 1 else ' is'} {quoted(inputs)}" if inputs else "no other input"
