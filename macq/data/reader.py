"""A file or a DataFrame becomes a checked Plants table."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from macq.arguments import listed, number, one_of, refusal, whole_number
from macq.data.agencies.catalogue import FUELS
from macq.data.agencies.proposal import propose
from macq.data.assembly import BY_YOU, assemble, usable_rows, with_prices_of_totals, without
from macq.data.files.source import Readable, load_all
from macq.data.filters import parse_filters
from macq.data.grouping import sum_to_plants
from macq.data.headers import KNOWN_POLLUTANTS
from macq.data.joins import unused_prices
from macq.data.limits import PART
from macq.data.measures import Measures
from macq.data.numbers import DECIMALS
from macq.data.plants import LeftOut, Plants
from macq.data.preparing import Prepared, header_or_role, prepare, unused_options
from macq.data.recipe import Join, Recipe
from macq.data.roles import NUMERIC, PRICE_OF, require_essentials, role_named
from macq.data.rows import read_rows
from macq.data.table import Table
from macq.data.totals import refuse_what_cannot_come_back, without_sum_of_the_rest
from macq.data.typed_prices import read_prices
from macq.errors import memory_explained

Texts = str | Sequence[str] | None


@memory_explained()
def read_plants(
    source: Readable | Sequence[Readable],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    fuel: str | None = None,
    year: int | None = None,
    decimal: str | None = None,
    columns: Mapping[str, Texts] | None = None,
    units: Mapping[str, Texts] | None = None,
    pollutant_names: Mapping[str, str] | None = None,
    where: Mapping[str, Any] | Iterable[str] | str | None = None,
    group_by: Texts = None,
    always_sum: Texts = None,
    join: Join | Readable | Sequence[Join] | None = None,
    electricity_price: float | Sequence[float] | None = None,
    fuel_price: float | Sequence[float] | None = None,
    input_price: Mapping[str, float | str] | None = None,
    heat_content: float | None = None,
    deflator: Mapping[int, float] | None = None,
    leave_out: Texts = None,
    put_back: Texts = None,
) -> Plants:
    """Read plants from a text, xlsx, xls, ods, Parquet or Stata file, or from a pandas or polars DataFrame.

    Of a list of them, those that are alike are stacked, and the others are joined.

    sheet       a workbook's sheet, by name or by number from 1, or "all"; by default the first with plants in it.
    encoding    of text files that are not in UTF-8, UTF-16 or Windows-1252, such as "gbk".
    fuel        "coal", "gas" or "oil": make a fleet of these plants from agencies' files.
    year        the year to keep, or that of a table which doesn't say.
    decimal     "point" or "comma", for a file in which 1,234 could be either.
    columns     roles to headers, where macq's guess is wrong: {"emissions": ["CO2", "SO2"], "input": None}.
    units       roles or headers to units: {"output": "GWh", "fuel_price": "€/GJ"}.
    pollutant_names
                what a column of emissions is, where its header doesn't tell macq: {"Ausstoß": "CO2"}.
    where       rows to keep: {"state": ["AL", "GA"]}, or conditions such as ["year=2022", "capacity>=200"].
    group_by    the header to sum rows by; `always_sum` names columns to sum even though they repeat.
    join        a second table, or `macq.Join`s, for hours, capacity or prices.
    electricity_price, fuel_price
                one price for all plants, per MWh and per MMBtu unless `units` says otherwise.
    input_price an input's header to its price, or to a column of prices: {"Labour": "Wage"}. It becomes a lever.
    heat_content
                the MMBtu in an Mcf or a ton of fuel, where only one of the fuel and its price is by heat.
    deflator    a price index for each year; prices become the last year's money.
    leave_out   plants, by name or id.
    put_back    rows that macq took for totals or estimates, by name or id.

    The result lists its assumptions in `notes`, and the rows that it can't use in `left_out`.

    >>> len(macq.read_plants("sample_data/simulated_coal.csv", where="capacity_mw>=1000"))
    41
    """
    recipe = make_recipe(
        encoding=encoding,
        year=year,
        decimal=decimal,
        columns=columns,
        units=units,
        pollutant_names=pollutant_names,
        where=where,
        group_by=group_by,
        always_sum=always_sum,
        join=join,
        electricity_price=electricity_price,
        fuel_price=fuel_price,
        input_price=input_price,
        heat_content=heat_content,
        deflator=deflator,
        leave_out=leave_out,
        put_back=put_back,
    )
    proposal = propose(load_all(source), sheet, recipe.encoding, fuel_named(fuel)).answered()
    recipe = proposal.under(recipe)
    return finish(prepare(proposal.table, recipe), recipe)[0]


def fuel_named(given: Any) -> str | None:
    return None if given is None else one_of("fuel", given, FUELS)


def make_recipe(**given: Any) -> Recipe:
    """A recipe from the loose forms that `read_plants` accepts."""
    decimal = given.get("decimal")
    columns: dict[str, tuple[str, ...]] = {}
    for name, headers in _entries("columns", given.get("columns")):
        named = tuple(header for header in _texts(headers) if header.strip().lower() not in ("", "none"))
        role = role_named(name, fix="columns")
        columns[role] = (*columns.get(role, ()), *named)
    joins = given.get("join")
    joins = joins if isinstance(joins, list | tuple) else [] if joins is None else [joins]
    prices = {role: _texts(given[role]) for role in PRICE_OF.values() if given.get(role) is not None}
    for role, texts in prices.items():
        read_prices(role, texts, None, None)
    return Recipe(
        encoding=_encoding(given.get("encoding")),
        year=None if given.get("year") is None else whole_number("year", given["year"], least=1, most=9999),
        heat_content=_heat_content(given.get("heat_content")),
        put_back=_texts(given.get("put_back")),
        decimal=None if decimal is None else one_of("decimal", decimal, DECIMALS, "decimal mark"),
        columns=columns,
        units={key: texts for key, units in _entries("units", given.get("units")) if (texts := _texts(units))},
        pollutant_names={
            key: _pollutant(name) for key, name in _entries("pollutant_names", given.get("pollutant_names"))
        },
        filters=parse_filters(given.get("where")),
        group_by=_texts(given.get("group_by")),
        always_sum=_texts(given.get("always_sum")),
        joins=tuple(each if isinstance(each, Join) else Join(each) for each in joins),
        prices=prices,
        input_price={key: _one_price(key, price) for key, price in _entries("input_price", given.get("input_price"))},
        deflator=_deflator(given.get("deflator")),
        leave_out=_texts(given.get("leave_out")),
    )


def finish(prepared: Prepared, recipe: Recipe) -> tuple[Plants, Measures]:
    table, roles = prepared.table, prepared.roles
    require_essentials(table, roles, recipe.prices)
    measures = Measures(table, roles, recipe)
    measured = roles.of(*(role for role in NUMERIC if role not in recipe.prices))
    notes = (*table.notes, *roles.notes, *unused_prices(table, roles, recipe.prices), *unused_options(prepared, recipe))
    rows = with_prices_of_totals(read_rows(table, roles, measured), measures, table)
    rows = replace(rows, left_out=(*prepared.left_out, *rows.left_out), notes=notes)
    rows = without_sum_of_the_rest(rows, roles, recipe.put_back)
    rows = rows.leave_out(rows.names.index.isin([row for each in recipe.excluded for row in each.rows]), BY_YOU)
    if recipe.group_by:
        keys = [header_or_role(table, roles, key, "group_by") for key in recipe.group_by]
        always_sum = [table.header(name, fix="always_sum") for name in recipe.always_sum]
        rows = sum_to_plants(rows, roles, keys, always_sum, table.joined_on)
        if recipe.excluded:
            rows = rows.noting("A row that you left out is in no sum.")
    for condition in prepared.size_filters:
        sizes = rows.figures[condition.header].to_numpy()
        kept = condition.holds_for(sizes)
        note = f"Kept {kept.sum():,} of {len(rows):,} sums with {condition}."
        rows = rows.keep(kept | np.isnan(sizes)).noting(note)  # a gap is listed next
    rows = usable_rows(rows, roles, summed=bool(recipe.group_by))
    refuse_what_cannot_come_back(prepared.whole, roles, rows.left_out, recipe.put_back)
    labels = None if recipe.group_by else table.labels_of(rows.names.index)  # a sum of rows has no one label
    plants = replace(assemble(table.name, rows, roles, measures, recipe, labels), decimal=table.decimal_of(measured))
    plants = without(plants, recipe.leave_out, prepared.whole, roles)
    header = roles.one("id") if plants.ids and plants.left_out else None
    ids = prepared.whole.words(header).to_dict() if header and header in prepared.whole.text else {}
    left_out = (_in_its_file(replace(each, plant_id=ids.get(each.row, "")), table) for each in plants.left_out)
    return replace(plants, left_out=tuple(left_out)), measures


def _in_its_file(left_out: LeftOut, table: Table) -> LeftOut:
    if not table.parts or left_out.row is None:
        return left_out
    return replace(left_out, row=left_out.row % PART, reason=f"{left_out.reason} ({table.part_of(left_out.row)})")


def _entries(name: str, given: Any) -> list[tuple[str, Any]]:
    if hasattr(given, "items"):
        return [(str(key), value) for key, value in given.items()]
    if any(_texts(given)):
        raise refusal(name, f"argument {name}", "be a dict, with roles or headers as its keys", given)
    return []


def _texts(given: Any) -> tuple[str, ...]:
    return () if given is None else tuple(map(str, listed(given)))


def _one_price(header: str, given: Any) -> str:
    if len(prices := set(_texts(given))) > 1:
        raise refusal("input_price", f'price of "{header}"', "be one number or column", ", ".join(_texts(given)))
    return "".join(prices).strip()


def _pollutant(given: Any) -> str:
    known = {name.lower(): name for name in KNOWN_POLLUTANTS}
    return known[one_of("pollutant_names", " ".join(_texts(given)), known, "name of a pollutant")]


def _encoding(given: Any) -> str | None:
    try:
        b"0".decode("ascii" if given is None else str(given), "ignore")
    except (LookupError, ValueError):
        raise refusal("encoding", "", "be the name of one, such as gbk, cp1251 or shift_jis", given) from None
    return None if given is None else str(given)


def _heat_content(given: Any) -> float | None:
    content = None if given is None else number("heat_content", given)
    if content is not None and not 0 < content < 100:
        raise refusal("heat_content", "", "be the MMBtu in an Mcf (about 1) or in a ton (about 20)", given)
    return content


def _deflator(given: Any) -> dict[int, float]:
    if not any(_texts(given)):
        return {}
    try:
        pairs = [part.split("=") for part in given.split(",")] if isinstance(given, str) else list(given.items())
        index = {int(year): float(value) for year, value in pairs}
    except (ValueError, TypeError, AttributeError):
        raise refusal("deflator", "", "give each year its index, such as 2021=100,2022=108", given) from None
    if len(index) < len(pairs):
        raise refusal("deflator", "", "give each year once", given)
    if not all(map(math.isfinite, index.values())):
        raise refusal("deflator", "deflator's values", "be finite", given)
    return index
