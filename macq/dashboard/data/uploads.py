"""What an uploaded file is to those that are open: a corrected copy, one more, or other plants altogether."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from macq.dashboard.data.draft import Draft
from macq.data.finding.recognition import recognise
from macq.data.finding.sheets import has_essentials, open_table
from macq.data.finding.stacking import shares_headers
from macq.data.opening.source import Source, load
from macq.data.recipe import Recipe
from macq.data.roles import INPUTS, PRICE_OF
from macq.data.spelling.years import bare_year
from macq.data.table import Table
from macq.errors import InputError


def with_files(draft: Draft | None, added: Sequence[Source], encoding: str | None) -> Draft:
    """The corrections stay, unless these are other plants."""
    afresh = Draft(tuple(added), Recipe(encoding=encoding))
    if draft is None or draft.sample:
        return afresh
    draft = draft.saying(encoding=encoding) if encoding else draft
    try:
        tables = [open_table(source, None, draft.own.encoding) for source in added]
    except InputError:  # as when they are in another encoding
        return afresh
    open_before = _open_files(draft)
    is_of_an_agency = any(recognise(table) for table in open_before.values())
    has_plants = not all(map(_is_to_be_joined, open_before.values()))
    for source, table in zip(added, tables, strict=True):
        originals = [old for old, its_table in open_before.items() if _is_a_copy(table, its_table)]
        original = next((old for old in originals if old.name == source.name), next(iter(originals), None))
        if original and (original.name == source.name or _years(table) == _years(open_before[original])):
            draft = _replaced(draft, original, source)
            del open_before[original]
        elif _is_to_be_joined(table) or (recognise(table) and is_of_an_agency) or not has_plants:
            draft = replace(draft, sources=(*draft.sources, source))
        else:  # the same plants in other years keep the corrections, and the tables that are joined to them
            joined = [old for old in draft.sources if old in open_before and _is_to_be_joined(open_before[old])]
            return replace(draft, sources=(*added, *joined)) if originals else afresh
    return draft


def without_file(draft: Draft, gone: Source) -> Draft:
    joins = tuple(each for each in draft.own.joins if each.source is not gone)
    declined = tuple(each for each in draft.own.declined if not each.startswith(f"{gone.name}\n"))
    draft = draft.saying(joins=joins, declined=declined)
    return replace(draft, sources=tuple(source for source in draft.sources if source is not gone))


def _open_files(draft: Draft) -> dict[Source, Table]:
    sources = [*draft.sources, *(load(each.source) for each in draft.own.joins)]
    return {source: open_table(source, None, draft.own.encoding) for source in sources}


def _is_to_be_joined(table: Table) -> bool:
    """Whether it has prices, hours or the like, and too few other figures to be a table of plants."""
    if kind := recognise(table):
        return not kind.base
    if has_essentials(table) or table.candidates("emissions"):
        return False
    prices = [header for role in PRICE_OF.values() for _, header in table.candidates(role)]
    keys = [header for role in ("id", "year") for _, header in table.candidates(role)]
    figures = [h for h in table.headers if h not in (*prices, *keys) and not bare_year(h) and table.has_number(h).any()]
    return len(figures) < (3 if prices or any(map(table.candidates, INPUTS)) else 2)


def _is_a_copy(new: Table, old: Table) -> bool:
    """Whether it has mostly the same headers and, under another name, mostly the same plants."""
    if not shares_headers(new, old):
        return False
    header = old.best_for("plant") or old.best_for("id")
    if new.name == old.name or header is None:
        return True
    return header in new.text and bool(new.text[header].isin(old.text[header]).mean() > 0.5)


def _years(table: Table) -> set[object]:
    header = table.best_for("year")
    return set(table.text[header]) if header else {table.stated_year()}


def _replaced(draft: Draft, old: Source, new: Source) -> Draft:
    def renamed(step: str) -> str:
        return new.name + step.removeprefix(old.name) if step.startswith(f"{old.name}\n") else step

    own = draft.own
    return replace(draft, sources=tuple(new if each is old else each for each in draft.sources)).saying(
        base=new.name if own.base == old.name else own.base,
        joins=tuple(replace(each, source=new) if each.source is old else each for each in own.joins),
        join_keys={renamed(step): key for step, key in own.join_keys.items()},
        declined=tuple(map(renamed, own.declined)),
    )
