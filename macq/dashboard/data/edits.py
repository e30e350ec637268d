"""The changes that the Data page makes to a draft. Each takes with it whatever it makes void."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from macq.dashboard.data.draft import Draft
from macq.data.agencies.proposal import propose
from macq.data.files.source import Source
from macq.data.plants import Plants
from macq.data.preparing import prepare
from macq.data.reader import make_recipe
from macq.data.recipe import Exclusion, Join, ProposedJoin, Recipe
from macq.data.roles import ROLES
from macq.data.years.cells import years_in
from macq.data.years.stacking import shares_headers
from macq.errors import InputError

T = TypeVar("T")
_NAMING = {"plant", "id"}  # one column may be both


def with_role(draft: Draft, role: str, headers: tuple[str, ...]) -> Draft:
    """A column that had another role moves. That role is left without it, and is not guessed again."""
    recipe, roles = draft.recipe, draft.reading.prepared.roles
    losing = [other for other in ROLES if other != role and {role, other} != _NAMING and {*roles[other]} & {*headers}]
    columns = {other: tuple(header for header in roles[other] if header not in headers) for other in losing}
    columns[role] = headers
    moved = {*roles.of(*losing)} & {*headers}
    emissions = columns.get("emissions", roles["emissions"])
    inputs = columns.get("input", roles["input"])
    return with_price(draft, role, "").saying(
        input_price={
            header: price for header, price in recipe.input_price.items() if header in inputs and price not in headers
        },
        columns={**recipe.columns, **columns},
        column_units=_without(recipe.column_units, moved),
        pollutant_names={header: name for header, name in recipe.pollutant_names.items() if header in emissions},
    )


def with_price(draft: Draft, role: str, text: str) -> Draft:
    """Its unit goes with a typed price that is cleared."""
    recipe = draft.recipe
    if text.strip():
        return draft.saying(prices={**recipe.prices, **make_recipe(**{role: text}).prices})
    return draft.saying(prices=_without(recipe.prices, [role]), units=_without(recipe.units, [role]))


def with_unit(draft: Draft, role: str, header: str | None, unit: str | None) -> Draft:
    """Of one column or, with no `header`, of the role's typed price."""
    if header is None:
        return draft.saying(units=_with(draft.recipe.units, role, (unit,) if unit else None))
    return draft.saying(column_units=_with(draft.recipe.column_units, header, unit))


def with_input_price(draft: Draft, header: str, price: str | None) -> Draft:
    return draft.saying(input_price=_with(draft.recipe.input_price, header, price and price.strip()))


def with_pollutant(draft: Draft, header: str, name: str | None) -> Draft:
    return draft.saying(pollutant_names=_with(draft.recipe.pollutant_names, header, name))


def with_sum(draft: Draft, header: str | None) -> Draft:
    return draft.saying(group_by=(header,)) if header else draft.saying(group_by=(), always_sum=())


def with_joins(draft: Draft, joins: tuple[Join, ...]) -> Draft:
    """What was said of a column goes when the column does."""
    recipe = draft.recipe
    try:
        headers = prepare(draft.table, draft.bare(joins=joins, year=recipe.year)).table.headers
    except InputError:  # which columns there will be is not yet known
        return draft.saying(joins=joins)
    gone = {*draft.reading.prepared.table.headers} - {*headers}
    columns = {role: tuple(filter(headers.__contains__, named)) for role, named in recipe.columns.items()}
    return draft.saying(
        joins=joins,
        columns={role: named for role, named in columns.items() if named or not recipe.columns[role]},
        column_units={header: unit for header, unit in recipe.column_units.items() if header in headers},
        pollutant_names={header: name for header, name in recipe.pollutant_names.items() if header in headers},
        input_price={header: price for header, price in recipe.input_price.items() if not {header, price} & gone},
        filters=tuple(each for each in recipe.filters if each.header in headers),
        group_by=tuple(filter(headers.__contains__, recipe.group_by)),
        always_sum=tuple(filter(headers.__contains__, recipe.always_sum)),
    )


def on_sheet(draft: Draft, sheet: str) -> Draft:
    """Each sheet keeps its own work. A new one with the same headers starts from this one's, less its rows."""
    proposal = propose(draft.sources, sheet, draft.recipe.encoding, draft.fuel, draft.source)
    is_alike = set(draft.table.headers) - {"year"} == set(proposal.table.headers) - {"year"}
    start = (
        replace(draft.recipe, excluded=(), year=None)
        if is_alike
        else proposal.under(Recipe(encoding=draft.recipe.encoding))
    )
    sheets = {**draft.other_sheets, draft.table.sheet: draft.recipe}
    return replace(draft, proposal=proposal, recipe=sheets.pop(sheet, start), other_sheets=sheets)


def proposed_again(draft: Draft, base: Source | None = None, **changes: Any) -> Draft:
    """For other `sources`, another `fuel` or another encoding. The user's own steps stay, if the headers do."""
    changed, old, own = replace(draft, **changes), draft.proposal.recipe, draft.recipe
    is_on_a_sheet = draft.other_sheets and base is None and draft.source in changed.sources
    base = base or (draft.source if changed.sources == draft.sources else None)
    sheet = draft.table.sheet if is_on_a_sheet else None
    proposal = propose(changed.sources, sheet, changed.recipe.encoding, changed.fuel, base)
    if changed.fuel != draft.fuel and draft.fuel:  # a price of coal is none of gas
        own = with_price(draft, "fuel_price", "").recipe
    own = replace(
        own,
        encoding=changed.recipe.encoding,
        filters=tuple(each for each in own.filters if each not in old.filters),
        group_by=() if own.group_by == old.group_by else own.group_by,
        joins=tuple(each for each in own.joins if not isinstance(each, ProposedJoin)),
        excluded=own.excluded if proposal.table.parts == draft.table.parts and proposal.source is draft.source else (),
    )
    if not shares_headers(proposal.table, draft.table):
        own = Recipe(encoding=own.encoding, prices=own.prices, units=own.units, joins=own.joins)
    changed = replace(changed, proposal=proposal, recipe=proposal.under(own))
    return with_joins(changed, changed.recipe.joins) if own.named else changed


def exclusions(draft: Draft, plants: Plants) -> list[Exclusion]:
    """What leaves out each plant. For a sum, that is all its rows, also those that a filter now hides."""
    assert plants.rows is not None
    keys, prepared = list(draft.recipe.group_by), draft.reading.prepared
    if not keys:
        return [Exclusion(title, (row,)) for title, row in zip(plants.titles, plants.rows, strict=True)]
    years = prepared.roles.of("year")
    cells = (prepared.whole if {*keys, *years} <= {*prepared.whole.headers} else prepared.table).text
    by = [*(cells[key] for key in keys), *(years_in(cells[header]) for header in years)]
    plant = cells.groupby(by, dropna=False).ngroup()
    rows = {number: tuple(index.tolist()) for number, index in plant.groupby(plant).groups.items()}
    return [Exclusion(title, rows[plant[row]]) for title, row in zip(plants.titles, plants.rows, strict=True)]


def leaving_out(draft: Draft, more: Iterable[Exclusion]) -> Draft:
    return draft.saying(excluded=tuple(dict.fromkeys([*draft.recipe.excluded, *more])))


def _with(entries: Mapping[str, T], key: str, value: T | None) -> dict[str, T]:
    return _without(entries, [key]) if value is None else {**entries, key: value}


def _without(entries: Mapping[str, T], keys: Iterable[str]) -> dict[str, T]:
    return {key: value for key, value in entries.items() if key not in keys}
