"""The changes that the Data page makes to a visitor's corrections."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from macq.dashboard.data.draft import Draft
from macq.data.conditions import Filter
from macq.data.filtering.exclusions import exclusion_of
from macq.data.finding.sheets import open_joined_table, open_table
from macq.data.finding.stacking import shares_headers
from macq.data.keywords import make_recipe
from macq.data.recipe import THE_SUM, Join, ProposedJoin, Recipe
from macq.data.roles import ROLES
from macq.data.spelling.typed_prices import read_prices

T = TypeVar("T")
_NAMING = {"plant", "id"}  # one column may be both


def with_role(draft: Draft, role: str, headers: tuple[str, ...]) -> Draft:
    """A column that had another role moves. That role is left without it, and is not guessed again."""
    own, roles = draft.own, draft.reading.table.roles
    losing = [other for other in ROLES if other != role and {role, other} != _NAMING and {*roles[other]} & {*headers}]
    columns = {other: tuple(header for header in roles[other] if header not in headers) for other in losing}
    columns[role] = headers
    moved = {*roles.of(*losing)} & {*headers}
    gone = {header for other, kept in columns.items() for header in roles[other] if header not in kept}
    return with_price(draft, role, "").saying(
        input_price={
            header: price for header, price in own.input_price.items() if header not in gone and price not in headers
        },
        columns={**own.columns, **columns},
        column_units=_without(own.column_units, moved),
        pollutant_names=_without(own.pollutant_names, gone),
    )


def with_price(draft: Draft, role: str, text: str) -> Draft:
    """A typed price is in the unit that is typed with it, or else in the one that was chosen for its column."""
    own = draft.own
    if not text.strip():
        return draft.saying(prices=_without(own.prices, [role]), units=_without(own.units, [role]))
    typed = make_recipe(**{role: text}).prices
    chosen = tuple(own.column_units[each] for each in draft.reading.table.roles[role] if each in own.column_units)
    units = None if any(read_prices(role, typed[role], None, None).units) else own.units.get(role) or chosen or None
    priced_fuel = own.fuel if role == "fuel_price" else own.priced_fuel
    return draft.saying(prices={**own.prices, **typed}, units=_with(own.units, role, units), priced_fuel=priced_fuel)


def with_unit(draft: Draft, role: str, header: str | None, unit: str | None) -> Draft:
    """Of one column or, with no `header`, of the role's typed price."""
    if header is None:
        return draft.saying(units=_with(draft.own.units, role, (unit,) if unit else None))
    return draft.saying(column_units=_with(draft.own.column_units, header, unit))


def with_input_price(draft: Draft, header: str, price: str | None) -> Draft:
    return draft.saying(input_price=_with(draft.own.input_price, header, price and price.strip()))


def with_pollutant(draft: Draft, header: str, name: str | None) -> Draft:
    return draft.saying(pollutant_names=_with(draft.own.pollutant_names, header, name))


def with_fuel(draft: Draft, fuel: str | None) -> Draft:
    """It takes the place of whatever was said of the column of fuels."""
    kind, own = draft.proposal.kind, draft.own
    header = draft.proposal.table.lookup(kind.fuel_column or "") if kind else None
    return draft.saying(
        fuel=fuel,
        priced_fuel=own.priced_fuel or fuel,
        filters=tuple(each for each in own.filters if each.header != header),
        declined=tuple(each for each in own.declined if each != header),
    )


def with_filter(draft: Draft, added: Filter) -> Draft:
    """Values join those that a filter on the same column has, and a limit takes the last one's place."""
    alike = [each for each in draft.recipe.filters if (each.header, each.test) == (added.header, added.test)]
    values = [value for each in (*([] if added.compares else alike), added) for value in each.values]
    # Any filter of the visitor's on a column takes the proposed one's place, so that must now be theirs.
    proposed = [each for each in draft.recipe.filters if each.is_proposed and each.header == added.header]
    others = [each for each in (*proposed, *draft.own.filters) if each not in alike]
    return draft.saying(filters=(*others, replace(added, values=tuple(dict.fromkeys(values)))))


def without_filter(draft: Draft, gone: Filter) -> Draft:
    is_proposed = any(each.header == gone.header for each in draft.proposal.steps.filters)
    draft = _declining(draft, gone.header) if is_proposed else draft
    return draft.saying(filters=tuple(each for each in draft.own.filters if each != gone))


def with_sum(draft: Draft, header: str | None) -> Draft:
    if header:
        return draft.saying(group_by=(header,))
    return (_declining(draft, THE_SUM) if draft.proposal.steps.group_by else draft).saying(group_by=(), always_sum=())


def with_join(draft: Draft, join: Join) -> Draft:
    open_joined_table(join, draft.own.encoding)
    return draft.saying(joins=(*draft.own.joins, join))


def with_join_key(draft: Draft, join: Join, key: str | None) -> Draft:
    if isinstance(join, ProposedJoin):
        return draft.saying(join_keys=_with(draft.own.join_keys, join.name, key))
    return draft.saying(joins=tuple(replace(each, key=key) if each is join else each for each in draft.own.joins))


def without_join(draft: Draft, join: Join) -> Draft:
    if isinstance(join, ProposedJoin):
        return _declining(draft, join.name)
    return draft.saying(joins=tuple(each for each in draft.own.joins if each is not join))


def on_sheet(draft: Draft, sheet: str) -> Draft:
    """Each sheet keeps its own corrections. A new one that is laid out alike starts from this one's."""
    own, table = draft.own, draft.proposal.table
    is_alike = shares_headers(table, open_table(draft.proposal.source, sheet))
    sheets = {**draft.other_sheets, table.sheet: own}
    start = sheets.pop(sheet, own if is_alike else Recipe())
    start = replace(start, sheet=sheet, encoding=own.encoding, fuel=own.fuel, base=own.base)
    return replace(draft, own=start, other_sheets=sheets)


def leaving_out(draft: Draft, rows: Collection[int]) -> Draft:
    """The plants that have these rows of the file."""
    plants, table, wanted = draft.reading.plants, draft.reading.table, set(rows)
    listed = zip(plants.titles, plants.rows or (), strict=True) if plants else ()
    more = [exclusion_of(table, title, row, draft.recipe.group_by) for title, row in listed if row in wanted]
    return draft.saying(excluded=tuple(dict.fromkeys([*draft.own.excluded, *more])))


def without_idle(draft: Draft) -> Draft:
    return replace(draft, own=draft.own.without([each for error in draft.idle for each in error.wanted]))


def _declining(draft: Draft, step: str) -> Draft:
    return draft.saying(declined=tuple(dict.fromkeys([*draft.own.declined, step])))


def _with(entries: Mapping[str, T], key: str, value: T | None) -> dict[str, T]:
    return _without(entries, [key]) if value is None else {**entries, key: value}


def _without(entries: Mapping[str, T], keys: Iterable[str]) -> dict[str, T]:
    return {key: value for key, value in entries.items() if key not in keys}
