"""Which inputs have a price, and so are levers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from macq.data.roles import FACTORS, NUMERIC, TAGGED, Roles
from macq.data.spelling.typed_prices import NUMBER_AND_UNIT
from macq.data.spelling.words import folded
from macq.data.table import Table
from macq.errors import InputError, NotInTableError, Suggestion


def with_input_prices(table: Table, roles: Roles, given: Mapping[str, str]) -> Roles:
    """`given` has, for an input's header, a price or the header of a column of them."""
    prices = {}
    for header in roles["input_price"]:  # of a cleaned table, where a price has its input's name
        stem = header.removeprefix("input_price: ").rpartition(" (")[0]
        if not (
            own := [each for each in roles["input"] if TAGGED.fullmatch(header) and each.startswith(f"input: {stem} (")]
        ):
            raise InputError(
                f'Say which input "{header}" is the price of.', fix=Suggestion("input_price", "PRICE", "HEADER")
            )
        prices[own[0]] = header
    for name, price in given.items():
        of_a_factor = [header for _, header in table.candidates(folded(name))] if folded(name) in FACTORS else []
        known = table.lookup(name) or next((each for each in of_a_factor if each in roles["input"]), None)
        if (header := known or table.header(name, fix="input_price")) not in roles["input"]:
            cause = f'"{header}" is given a price, but is not among the other inputs. Make it one.'
            raise NotInTableError(cause, [name], Suggestion("columns", header, "input"))
        column = table.lookup(price) if NUMBER_AND_UNIT.fullmatch(price) else table.header(price, fix="input_price")
        if column in roles.of(*(role for role in NUMERIC if role != "input_price")):
            raise InputError(
                f'"{column}" is in use already, and can\'t also be the price of "{header}".', fix="input_price"
            )
        prices[header] = column or price
    columns = tuple(dict.fromkeys(price for price in prices.values() if price in table.headers))
    return replace(roles, headers={**roles.headers, "input_price": columns}, input_prices=prices)
