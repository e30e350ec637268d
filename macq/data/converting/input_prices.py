"""The price that makes an input, such as labour, one more lever."""

from __future__ import annotations

import re

from macq.data.converting.assumed import Assumptions
from macq.data.measures import Measure
from macq.data.roles import TAGGED
from macq.data.spelling.headers import PERIODS
from macq.data.spelling.money import PriceUnit, money_in, parse_price_unit, price_unit_in_header
from macq.data.spelling.numbers import currency_in
from macq.data.spelling.typed_prices import NUMBER_AND_UNIT, read_prices
from macq.data.spelling.units import multiple_beside, multiple_in, parse_unit, without_multiples
from macq.data.spelling.words import says, spaced
from macq.data.table import Table
from macq.errors import InputError, Suggestion
from macq.wording import money as worded_money

ROLE = "input_price"


def input_price(
    of: Measure, price: str, table: Table, currency: str, given_unit: str | None, assumed: Assumptions
) -> Measure:
    """A typed price is its own `factor`. Unless it names a unit, a price is for one person, hour or dollar."""
    header, number, working = price if price in table.headers else None, 1.0, f"{currency}/{of.unit or 'unit'}"
    if header and TAGGED.fullmatch(header):
        return Measure(ROLE, header, f"{of.name} price", working, working, 1.0)
    if header:
        stated, signs = given_unit or header, currency_in(table.text[header])
        unit = parse_price_unit(given_unit) if given_unit else price_unit_in_header(header)
    else:
        figures, stated = NUMBER_AND_UNIT.fullmatch(price).groups()  # type: ignore[union-attr]
        (number,), signs, _ = read_prices(ROLE, (figures,), 1, table.decimal)
        unit = parse_price_unit(stated) if stated else PriceUnit()
    if re.search(r"%|per ?cent", stated, re.IGNORECASE):
        unit = PriceUnit(size=0.01)
    if others := {unit.currency, *(parse_price_unit(sign).currency for sign in signs)} - {None, currency}:
        raise InputError(
            f'The price of "{of.header}" is in {others.pop()}, and the output is valued in {currency}. Give both in '
            "one currency.",
            fix=[Suggestion(ROLE), Suggestion("units")],
        )
    worth = money_in(of.unit)
    if worth and worth.currency != currency:
        raise InputError(
            f'"{of.header}" is in {worth.currency}, and the output in {currency}. Convert it.', fix="units"
        )
    own = parse_unit(of.unit)
    if unit.per and unit.per.kind and own.kind:
        if unit.per.kind != own.kind:
            raise InputError(f'The price of "{of.header}" is per {unit.per.text}, and not per {of.unit}.', fix=ROLE)
        where = f'the price of "{of.header}"'
        each, per = (
            unit.per.text,
            assumed.settled(own, where, "tonne").size / assumed.settled(unit.per, where, "tonne").size,
        )
    else:
        size = _size_of(of.unit) if of.unit else multiple_beside(of.header or "")
        _check_periods(of, stated, is_per_something=unit.per is not None)
        each = unit.per.text if unit.per else _one_of(of.unit)
        per = size / _size_of(each)
    money = currency if unit.size == 1 else f"{unit.size:g} {currency}"
    read = f'the column "{header}", in {money}' if header else worded_money(number * unit.size, currency, exact=True)
    assumed.notes.append(f"{of.name} is a lever. Its price is {read} per {re.sub('(?<=[a-z]{3})s$', '', each)}.")
    return Measure(ROLE, header, f"{of.name} price", f"{money}/{each}", working, number * unit.size * per)


def _check_periods(of: Measure, stated: str, *, is_per_something: bool) -> None:
    """A wage by the hour or the month is no price of a person's year, nor the other way about."""
    paid, counted, named = (
        {period for period in PERIODS if says(period, text)} for text in (stated, of.unit, of.header or "")
    )
    if of.unit and (paid - counted - named or (counted and is_per_something and not paid)):
        raise InputError(
            f'"{of.header}" is counted in {of.unit}, and its price, "{stated}", is '
            f"{f'by the {min(paid)}' if paid else f'not by the {min(counted)}'}. "
            "Give what one costs for the whole period of a row, which is mostly a year.",
            fix=[Suggestion(ROLE), Suggestion("units")],
        )


def _size_of(unit: str) -> float:
    """How many persons, hours or dollars it is."""
    return worth.size if (worth := money_in(unit)) else multiple_in(unit)


def _one_of(unit: str) -> str:
    """Also where the multiple is joined to its unit, as in $bn or 万人."""
    if worth := money_in(unit):
        return worth.currency or "unit"
    as_written = without_multiples(unit)
    return (as_written if multiple_in(as_written) == 1 else without_multiples(spaced(unit))) or "unit"
