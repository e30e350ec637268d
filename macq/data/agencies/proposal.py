"""How several files make one fleet: which is the base, which rows count, what is summed, and what joins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from macq.data.agencies.catalogue import FILES, FUELS, STAND_INS, AgencyFile
from macq.data.agencies.recognition import listed_sheets, recognise
from macq.data.files.source import Source
from macq.data.filters import Filter
from macq.data.opening import open_plant_table
from macq.data.recipe import ProposedJoin, Recipe
from macq.data.roles import ESSENTIAL, ROLES, candidates
from macq.data.table import Table
from macq.data.years.cells import year_of_table
from macq.data.years.stacking import shares_headers, stacked
from macq.errors import InputError, Suggestion

FUEL = Suggestion("fuel", "|".join(FUELS))


class _Opened(NamedTuple):
    source: Source
    table: Table
    kind: AgencyFile | None


@dataclass(frozen=True, eq=False)
class Proposal:
    """`bases` are the files that could be the base; `source` is the one that is. `kind` is its agency's, if any."""

    source: Source
    table: Table
    recipe: Recipe = field(default_factory=Recipe)
    kind: AgencyFile | None = None
    bases: tuple[Source, ...] = ()
    summary: tuple[str, ...] = ()
    question: str | None = None

    def answered(self) -> Proposal:
        if self.question:
            raise InputError(self.question, fix=FUEL)
        return self

    def under(self, own: Recipe) -> Recipe:
        """The user's recipe, with the proposed steps that it says nothing against."""
        filtered = {self.table.lookup(each.header) for each in own.filters}
        return replace(
            own,
            filters=(*(each for each in self.recipe.filters if each.header not in filtered), *own.filters),
            group_by=own.group_by or self.recipe.group_by,
            joins=(*own.joins, *self.recipe.joins),
        )


def propose(
    sources: Sequence[Source],
    sheet: str | int | None = None,
    encoding: str | None = None,
    fuel: str | None = None,
    base: Source | None = None,
) -> Proposal:
    """One file with no `fuel` is read as it is. `sheet` is the base's."""
    if len(sources) == 1 and not fuel:
        table = open_plant_table(sources[0], sheet, encoding)
        return Proposal(sources[0], table, kind=recognise(table))
    groups = _alike([each for source in sources for each in _opened(source, encoding)])
    ranked = sorted((group for group in groups if not group[0].kind or group[0].kind.base), key=_rank) or groups
    chosen = next((group for group in ranked if group[0].source is base), ranked[0])
    tables = [each.table if sheet is None else open_plant_table(each.source, sheet, encoding) for each in chosen]
    table = tables[0] if len(tables) == 1 else stacked(tables, "file", [each.source.name for each in chosen])
    source, kind = chosen[0].source, recognise(table)
    bases = tuple(group[0].source for group in ranked if _essentials(group[0].table) > 1)
    if fuel and not (kind and kind.base):
        raise InputError(
            f"{table.name} is no agency's table of plants that macq knows, so it can't pick the {fuel} plants. Keep "
            "their rows with a filter instead.",
            fix=Suggestion("where", "HEADER=VALUE"),
        )
    joins, summary = [], [f"{table.name} is {f'{kind.name}, and is ' if kind else ''}the base."]
    for first, *more in (group for group in groups if group is not chosen):
        what = f"{first.source.name} {f'is {first.kind.name}, and ' if first.kind else ''}"
        if first.kind and first.kind.only_for and fuel and first.kind.only_for != fuel:
            summary.append(f"{what}has no use for {fuel} plants.")
        else:
            summary.append(f"{what}is joined to it.")
            joins.append(_join(first, tuple(each.source for each in more), fuel))
    recipe, question = Recipe(joins=tuple(joins)), None
    if kind and kind.base:
        table = _dated(table)
        if fuel:
            recipe = replace(_steps(table, kind, fuel), joins=(*joins, *_stand_ins(fuel)))
            if not _rows_of(fuel, table, kind):
                summary.append(f"{table.name} names no fuel, so macq takes all its plants for {fuel} plants.")
        else:
            question = "Plants that burn different fuels share no frontier and no fuel price. Choose a fuel."
    return Proposal(source, table.noting(*summary), recipe, kind, bases, tuple(summary), question)


def _dated(table: Table) -> Table:
    if candidates(table, "year") or not (year := year_of_table(table, by_name=True)):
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


def belong_with(sources: Sequence[Source], added: Sequence[Source], encoding: str | None) -> bool:
    """Whether files add to others: agencies' files to agencies' files, and their prices to any plants."""
    kinds = [recognise(open_plant_table(source, None, encoding)) for source in added]
    if not all(kinds) or any(new.content is old.content or new.name == old.name for new in added for old in sources):
        return False
    is_recognised = any(recognise(open_plant_table(source, None, encoding)) for source in sources)
    return is_recognised or not any(kind and kind.base for kind in kinds)


def _opened(source: Source, encoding: str | None) -> Iterator[_Opened]:
    """A workbook may hold several of the listed tables."""
    for sheet in [None, *listed_sheets(source)[1:]]:
        table = open_plant_table(source, sheet, encoding)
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
    return sum(bool(candidates(table, role)) for role in ESSENTIAL)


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
        return ProposedJoin(source, more=more)
    # A row for a whole plant is that plant's, whatever its main fuel.
    where = _rows_of(fuel, table, kind) if kind.sum_by or not kind.base else ()
    brings = None if kind.brings is None else tuple(filter(None, map(table.lookup, kind.brings)))
    return ProposedJoin(source, sheet=sheet, where=where, brings=brings, more=more)


def _stand_ins(fuel: str) -> Iterator[ProposedJoin]:
    for role, listed in STAND_INS.items():
        if prices := listed.get(fuel) or listed.get("all"):
            frame = pd.DataFrame({"Year": list(prices), listed["header"].format(fuel=fuel): list(prices.values())})
            yield ProposedJoin(Source(f"EIA's US average {ROLES[role]}", frame), stands_in_for=role)
