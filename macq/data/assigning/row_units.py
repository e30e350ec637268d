"""Figures whose unit stands in a column beside them, and may change from row to row."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import takewhile

from macq.data.spelling.headers import KINDS, meanings
from macq.data.spelling.money import parse_price_unit, price_unit_in_header
from macq.data.spelling.units import AMOUNTS, parse_unit, unit_in_header
from macq.data.spelling.words import pattern_of, says, spaced
from macq.data.table import RowUnits, Table
from macq.wording import quoted

# With no such header, these are more likely a steam turbine, Montana and a yes.
_ALSO_CODES = {"st", "mt", "t", "mu", "bu"}
_MOST_UNITS = 40


def with_row_units(table: Table, roles: dict[str, str], given: Collection[str | None] = ()) -> Table:
    """`roles` has each measured column's. A unit that is `given`, or in the header, holds for every row."""
    unit_columns = [
        header
        for at, header in enumerate(table.headers)
        if header not in roles
        and (says("unit_of_measure", header) or (at and table.headers[at - 1] in roles))
        and 0 < table.text[header].iloc[:500].nunique() <= _MOST_UNITS
    ]
    for column in unit_columns:
        counts = table.text[column][table.text[column] != ""].value_counts()
        if counts.empty or (not says("unit_of_measure", column) and counts.index[0].lower() in _ALSO_CODES):
            continue
        cells = list(map(str, counts.index[:_MOST_UNITS]))
        for header in _figures_of(table, column, roles):
            if header in table.row_units or not (sizes := _sizes(cells, roles[header], table.names_of(header))):
                continue
            if 2 * counts[list(sizes)].sum() >= counts.sum():
                table = _converted(table, header, column, sizes, roles[header], is_given=header in given)
                break
    return table


def _figures_of(table: Table, column: str, roles: dict[str, str]) -> list[str]:
    """Those that it names, as "CO2 unit" does; else its neighbours. It may be that of a column which is not in use."""
    words, at = (
        set(pattern_of("unit_of_measure").sub(" ", spaced(column)).split()) - {"of", "in", "column"},
        table.headers.index(column),
    )
    beside = table.headers[max(at - 1, 0) : at + 2]
    figures = [header for header in table.headers if header in roles or (header in beside and table.is_numeric(header))]
    shared = {header: len(words & set(spaced(header).split())) for header in figures}
    named = sorted(
        (h for h in figures if shared[h]), key=lambda h: (-shared[h], abs(table.headers.index(h) + 0.5 - at))
    )
    neighbours = sorted((h for h in beside if h in figures), key=lambda h: _states_unit(h, roles.get(h, "")))
    return list(takewhile(roles.__contains__, named or neighbours))


def _states_unit(header: str, role: str) -> bool:
    stated = price_unit_in_header(header).per if role.endswith("price") else unit_in_header(header, (*AMOUNTS, "power"))
    return bool(stated and stated.kind)


def _sizes(cells: list[str], role: str, names: tuple[str, ...]) -> dict[str, float]:
    """Each cell that is a unit like the commonest, in those."""
    found: dict[str, tuple[object, float]] = {}
    kinds = ("power",) if "capacity" in meanings(names) else AMOUNTS if role != "emissions" else KINDS[role]
    for cell in cells:
        price = parse_price_unit(cell) if role.endswith("price") else None
        unit = price.per if price else parse_unit(cell)
        if unit and unit.kind in kinds and (price is None or price.currency or price.size != 1):
            kind = unit.kind, unit.kind == "mass" and not unit.family, price and (price.currency or "$")
            found[cell] = kind, price.size / unit.size if price else unit.size
    first = next(iter(found.values()), None)
    return {cell: size / first[1] for cell, (kind, size) in found.items() if first and kind == first[0]}


def _converted(table: Table, header: str, column: str, sizes: dict[str, float], role: str, *, is_given: bool) -> Table:
    names, usual = table.names_of(header), next(iter(sizes))
    if is_given or _states_unit(header, role):
        whose = "the one that was given" if is_given else "the one in its header"
        note = f'The unit of "{header}" is {whose}, and not {quoted(sizes, "or", 4)} from the column "{column}".'
        return replace(table, notes=(*table.notes, note))
    converted = f", and converts {quoted(list(sizes)[1:], most=4)} to {usual}" if len(sizes) > 1 else ""
    return replace(
        table,
        aliases={**table.aliases, header: (f"{header} ({usual})", *names)},
        row_units={**table.row_units, header: RowUnits(column, sizes)},
        notes=(*table.notes, f'macq reads the unit of "{header}" from the column "{column}"{converted}.'),
    )
