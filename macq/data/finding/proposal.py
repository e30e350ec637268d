"""How several files make one fleet: which is the base, which rows count, what is summed, and what joins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from macq.data.agencies.catalogue import FILES, FUELS, STAND_INS, AgencyFile
from macq.data.conditions import Filter
from macq.data.finding.recognition import listed_sheets, recognise
from macq.data.finding.sheets import has_essentials, open_table
from macq.data.finding.stacking import shares_headers, stacked
from macq.data.opening.source import Source
from macq.data.recipe import THE_SUM, ProposedJoin, Recipe
from macq.data.roles import ESSENTIAL, ROLES
from macq.data.table import Table
from macq.errors import InputError, NotInTableError, Suggestion

FUEL = Suggestion("fuel", "|".join(FUELS))


class _Opened(NamedTuple):
    source: Source
    table: Table
    kind: AgencyFile | None


@dataclass(frozen=True, eq=False)
class Proposal:
    """What macq makes of the files, and the steps that it proposes. `kind` is the base's agency, if any.

    `bases` are the names of the files that could be the base. `said` has what is true of the files whatever the steps.
    """

    source: Source
    table: Table
    kind: AgencyFile | None = None
    bases: tuple[str, ...] = ()
    of_the_fuel: Filter | None = None
    steps: Recipe = field(default_factory=Recipe)
    said: tuple[str, ...] = ()
    question: str | None = None

    def under(self, own: Recipe) -> Recipe:
        """The user's recipe, on top of the proposed steps that it says nothing against."""
        replaced = {*own.declined, *(self.table.lookup(each.header) for each in own.filters)}
        joins = [each for each in self.steps.joins if isinstance(each, ProposedJoin) and each.name not in own.declined]
        return replace(
            own,
            filters=(*(each for each in self.steps.filters if each.header not in replaced), *own.filters),
            group_by=own.group_by or (() if THE_SUM in own.declined else self.steps.group_by),
            joins=(*own.joins, *(replace(each, key=own.join_keys.get(each.name)) for each in joins)),
        )

    def summary(self, own: Recipe) -> list[str]:
        """What each file is, and what comes of it."""
        joins = [each for each in self.steps.joins if isinstance(each, ProposedJoin) and not each.stands_in_for]
        in_use = [each.source for each in self.under(own).joins]
        fates = ["joined to it" if any(each.source is used for used in in_use) else "not used" for each in joins]
        return [*self.said, *(f"{each.what}is {fate}." for each, fate in zip(joins, fates, strict=True))]


def find_table(sources: Sequence[Source], own: Recipe) -> Proposal:
    """One file with no fuel is read as it is. The recipe's sheet is the base's."""
    fuel, encoding = own.fuel, own.encoding
    if "fuel_price" in own.prices and own.priced_fuel and fuel and own.priced_fuel != fuel:
        raise NotInTableError(f"The typed fuel price is for {own.priced_fuel}.", ["fuel_price"], "fuel_price")
    if len(sources) == 1 and not fuel:
        table = open_table(sources[0], own.sheet, encoding)
        return Proposal(sources[0], table, recognise(table))
    groups = _alike([each for source in sources for each in _opened(source, encoding)])
    ranked = sorted((group for group in groups if not group[0].kind or group[0].kind.base), key=_rank) or groups
    chosen = next((group for group in ranked if group[0].source.name == own.base), ranked[0])
    tables = (
        [open_table(each.source, own.sheet, encoding) for each in chosen]
        if own.sheet
        else [each.table for each in chosen]
    )
    table = tables[0] if len(tables) == 1 else stacked(tables, "file", [each.source.name for each in chosen])
    kind = recognise(table)
    if fuel and not (kind and kind.base):
        raise NotInTableError(
            f"{table.name} is no agency's table of plants that macq knows, so it can't pick the {fuel} plants. Keep "
            "their rows with a filter instead.",
            [fuel],
            Suggestion("where", "HEADER=VALUE"),
        )
    joins, said = [], [f"{table.name} is {f'{kind.name}, and is ' if kind else ''}the base."]
    # The user's own tables come first, so that their prices are the ones used.
    for first, *more in sorted((group for group in groups if group is not chosen), key=lambda g: bool(g[0].kind)):
        join = _join(first, tuple(each.source for each in more), fuel)
        if first.kind and first.kind.only_for and fuel and first.kind.only_for != fuel:
            said.append(f"{join.what}has no use for {fuel} plants.")
        else:
            joins.append(join)
    steps, question, of_the_fuel = Recipe(joins=tuple(joins)), None, None
    if kind and kind.base:
        table = _dated(table)
        if fuel:
            steps = replace(_steps(table, kind, fuel), joins=(*joins, *_stand_ins(fuel)))
            if not (of_the_fuel := next(iter(_rows_of(fuel, table, kind)), None)):
                said.append(f"{table.name} names no fuel, so macq takes all its plants for {fuel} plants.")
        else:
            question = "Plants that burn different fuels share no frontier and no fuel price. Choose a fuel."
    bases = tuple(group[0].source.name for group in ranked if _essentials(group[0].table) > 1)
    return Proposal(chosen[0].source, table, kind, bases, of_the_fuel, steps, tuple(said), question)


def _dated(table: Table) -> Table:
    if table.candidates("year") or not (year := table.stated_year()):
        return table
    return table.with_column("Year", year).noting(f"The title or the name of {table.name} gives the year as {year}.")


def _steps(table: Table, kind: AgencyFile, fuel: str) -> Recipe:
    kept = [
        Filter(header, "=", tuple(values), is_proposed=True)
        for name, values in kind.keep.items()
        if (header := table.lookup(name))
    ]
    group_by = tuple(filter(None, [table.lookup(kind.sum_by or "")]))
    return Recipe(filters=(*_rows_of(fuel, table, kind), *kept), group_by=group_by)


def _opened(source: Source, encoding: str | None) -> Iterator[_Opened]:
    """A workbook may hold several of the listed tables."""
    for sheet in [None, *listed_sheets(source)[1:]]:
        table = open_table(source, sheet, encoding)
        yield _Opened(source, table, recognise(table))


def _alike(opened: list[_Opened]) -> list[list[_Opened]]:
    groups: list[list[_Opened]] = []
    for each in opened:
        same = (g for g in groups if g[0].kind is each.kind and shares_headers(g[0].table, each.table))
        if (group := next(same, None)) is None:
            groups.append([each])
        elif any(other.table.text.equals(each.table.text) for other in group):
            raise InputError(f"{each.source.name} has the same table as another of the files. Give each once.")
        else:
            group.append(each)
    return groups


def _essentials(table: Table) -> int:
    return len(ESSENTIAL) if has_essentials(table) else sum(bool(table.candidates(role)) for role in ESSENTIAL)


def _rank(group: list[_Opened]) -> int:
    """A table of the user's own comes first if it has plants in it, and else last."""
    _, table, kind = group[0]
    return (
        FILES.index(kind)
        if kind
        else -1
        if _essentials(table) == len(ESSENTIAL)
        else len(FILES) + 3 - _essentials(table)
    )


def _rows_of(fuel: str | None, table: Table, kind: AgencyFile) -> tuple[Filter, ...]:
    header = table.lookup(kind.fuel_column or "")
    return (Filter(header, "=", tuple(kind.fuels[fuel]), is_proposed=True),) if header and fuel else ()


def _join(opened: _Opened, more: tuple[Source, ...], fuel: str | None) -> ProposedJoin:
    source, table, kind = opened
    sheet = table.sheet if kind and kind.sheet and len(table.sheets) > 1 and not more else None
    if kind is None:
        return ProposedJoin(source, more=more, what=f"{source.name} ")
    # A row for a whole plant is that plant's, whatever its main fuel.
    where = _rows_of(fuel, table, kind) if kind.sum_by or not kind.base else ()
    brings = None if kind.brings is None else tuple(filter(None, map(table.lookup, kind.brings)))
    return ProposedJoin(
        source, sheet=sheet, where=where, brings=brings, more=more, what=f"{source.name} is {kind.name}, and "
    )


def _stand_ins(fuel: str) -> Iterator[ProposedJoin]:
    for role, listed in STAND_INS.items():
        if prices := listed.get(fuel) or listed.get("all"):
            frame = pd.DataFrame({"Year": list(prices), listed["header"].format(fuel=fuel): list(prices.values())})
            yield ProposedJoin(Source(f"EIA's US average {ROLES[role]}", frame), stands_in_for=role)
