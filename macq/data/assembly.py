"""Rows of figures become Plants: complete, in working units, with whatever was left out listed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from macq.arrays import Floats, Mask
from macq.data.assumed import Measure
from macq.data.grouping import MIXED
from macq.data.heat_and_power import COMBINED
from macq.data.identity import usable_ids
from macq.data.measures import Measures
from macq.data.money import is_money
from macq.data.nouns import PLANT, PRODUCER, Noun, noun_in
from macq.data.plants import LeftOut, Plants, Variable
from macq.data.recipe import Recipe
from macq.data.roles import PRICE_OF, Roles, is_a_place, naming_column
from macq.data.rows import Rows, row_names
from macq.data.table import Table, folded, plain
from macq.errors import InputError, Suggestion

BY_YOU = "left out by you"
# How the reasons begin for leaving out a plant that did not run.
RAN_IDLE = _NO_OUTPUT, _NO_FUEL = "zero or negative", "burns no fuel"
DEFLATED = "Prices are deflated"


def with_prices_of_totals(rows: Rows, measures: Measures, table: Table) -> Rows:
    """A year's cost or revenue, over the quantity. A joined total is for all the rows that it was joined to."""
    figures = rows.figures.copy(deep=False)
    for role, price in PRICE_OF.items():
        for quantity, total in zip(measures.of(role), measures.of(price), strict=True):
            if total.is_total and total.header:
                amounts = figures[quantity.header]
                if key := table.joined_on.get(total.header):
                    amounts = amounts.groupby([table.text[key], figures[total.header]]).transform("sum")
                figures[total.header] = (figures[total.header] / amounts).mask(amounts == 0, 0)
    return replace(rows, figures=figures)


def usable_rows(rows: Rows, roles: Roles, *, summed: bool) -> Rows:
    gaps = rows.figures.isna()
    for header in roles["year"]:
        gaps[header] &= rows.figures[header].nunique() > 1
    incomplete = gaps.any(axis=1)
    listed = {
        row: ", ".join(gaps.columns[lacking])
        for row, lacking in zip(gaps.index[incomplete], gaps[incomplete].to_numpy(), strict=True)
    }
    reasons = "no value for " + pd.Series(listed, dtype="str") + (" in one or more of its rows" if summed else "")
    rows = rows.leave_out(incomplete.to_numpy(), reasons)
    outputs = rows.figures[roles.of("output")]
    idle = (outputs < 0).any(axis=1) | (outputs == 0).all(axis=1)
    rows = rows.leave_out(idle.to_numpy(), f"{_NO_OUTPUT} {', '.join(roles['output'])}")
    return rows.leave_out(
        (rows.figures[roles.of("fuel")] == 0).all(axis=1).to_numpy() & (not roles.lacks_fuel), _NO_FUEL
    )


def assemble(
    source: str, rows: Rows, roles: Roles, measures: Measures, recipe: Recipe, source_index: pd.Index | None
) -> Plants:
    if not len(rows):
        reasons = pd.Series([row.reason for row in rows.left_out], dtype="str").value_counts()
        reasons = reasons.head(3).rename(lambda reason: reason if reason == BY_YOU else f"with {reason}")
        why = "; ".join(f"{count:,} {reason}" for reason, count in reasons.items())
        raise InputError(f"No row of {source} can be used. Rows left out: {why or 'all, by the filters'}.")
    years = None
    if (header := roles.one("year")) and rows.figures[header].notna().any():
        years = tuple(rows.figures[header].ffill().bfill().astype(int).tolist())
    deflation, notes = _deflation(rows, roles, years, recipe.deflator)
    output = measures.of("output")[0]
    if len(set(years or ())) > 1 and is_money(output.unit, measures.currency):
        notes = [note for note in notes if note.startswith(DEFLATED)]
        notes.append(
            f'macq takes "{output.header}" to be in constant money. If it is not, inflation passes for growth.'
        )

    def variable(of: Measure, price: Measure | None, typed: float) -> Variable:
        if price is None:
            return Variable(of.name, of.unit, _values(rows, of), None, of.header or "")
        prices = _values(rows, price) if price.header else np.full(len(rows), typed * price.factor)
        return Variable(of.name, of.unit, _values(rows, of), prices * deflation, of.header or "", price.header or "")

    def variables(role: str) -> tuple[Variable, ...]:
        own = measures.of(role)
        if role not in PRICE_OF:
            return tuple(variable(each, measures.input_prices.get(each.header), 1.0) for each in own)
        typed = measures.typed.get(PRICE_OF[role])
        return tuple(map(variable, own, measures.of(PRICE_OF[role]), typed.values if typed else [1.0] * len(own)))

    ids = rows.words[header] if (header := roles.one("id")) and header in rows.words else None
    flag = next((header for header in rows.words.columns if folded(header) == "simulated"), None)
    # A place can still group the rows, though it stands in for their names.
    naming = [header for header in roles["plant"] if not is_a_place((header,))]
    labels = rows.words.drop(columns=[*naming, *roles["id"], flag], errors="ignore")
    if COMBINED in labels:  # a plant makes heat if any of its units does
        labels[COMBINED] = labels[COMBINED].replace(MIXED, "yes")
    emission_factors = _emission_factors(rows, roles, measures)
    return Plants(
        names=tuple(rows.names),
        inputs=variables("input"),
        fuels=variables("fuel"),
        outputs=variables("output"),
        emissions=variables("emissions"),
        currency=measures.currency,
        ids=None if ids is None or (ids == MIXED).any() else usable_ids(ids, rows.names),
        years=years,
        labels=labels.reset_index(drop=True),
        emission_factors=emission_factors,
        deflation=deflation if recipe.deflator or roles["deflator"] else None,
        left_out=rows.left_out,
        notes=(*rows.notes, *measures.notes, *notes),
        source=source,
        simulated=bool(flag and rows.words[flag].str.lower().isin(["yes", "true", "1"]).any()),
        source_index=source_index,
        rows=tuple(rows.names.index.tolist()),
        noun=_noun(rows.names, years, roles, output),
    )


def _values(rows: Rows, measure: Measure) -> Floats:
    return rows.figures[measure.header].to_numpy() * measure.factor


def _noun(names: pd.Series, years: tuple[int, ...] | None, roles: Roles, output: Measure) -> Noun:
    """Power plants that have no names may be known by their states, several to each."""
    noun = noun_in(roles.one("plant") or roles.one("id") or "")
    if output.unit == "MWh":
        return noun if noun and not pd.DataFrame({"name": names, "year": years or 0}).duplicated().any() else PLANT
    return noun or (PRODUCER if roles.lacks_fuel else PLANT)


def _deflation(
    rows: Rows, roles: Roles, years: tuple[int, ...] | None, by_year: Mapping[int, float]
) -> tuple[Floats, list[str]]:
    """What turns each row's prices into the last year's money."""
    header = roles.one("deflator")
    if not header and not by_year:
        mixes_money = len(set(years or ())) > 1
        return np.ones(len(rows)), (
            ["Prices are in each year's own money: no deflator is applied."] if mixes_money else []
        )
    if years is None:
        raise InputError("A deflator needs a year column. Say which it is.", fix=naming_column("year"))
    if by_year and (lacking := sorted(set(years) - set(by_year))):
        raise InputError(f"The deflator has no value for {lacking[0]}. Give one for each year.", fix="deflator")
    index = np.array([by_year[year] for year in years]) if by_year else rows.figures[header].to_numpy()
    if not index.min() > 0:
        raise InputError(
            "A deflator is a price index, and must be above 0 in every year.",
            fix=Suggestion("columns", role="deflator") if not by_year else "deflator",
        )
    base = index[np.array(years) == max(years)].mean()
    return base / index, [f"{DEFLATED} to the money of {max(years)}."]


def _emission_factors(rows: Rows, roles: Roles, measures: Measures) -> Floats | None:
    headers, fuels, pollutants = roles.of("emission_factor"), measures.of("fuel"), measures.of("emissions")
    if not headers:
        return None
    if len(headers) != len(fuels) * len(pollutants):
        raise InputError(
            f"Emission factors need a column for each fuel and pollutant, fuel by fuel: "
            f"{len(fuels) * len(pollutants)} here; got {len(headers)}.",
            fix=naming_column("emission_factor"),
        )
    pairs = [(fuel, pollutant) for fuel in fuels for pollutant in pollutants]
    factors = [measures.emission_factor(header, *pair) for header, pair in zip(headers, pairs, strict=True)]
    return (rows.figures[headers].to_numpy() * factors).reshape(len(rows), len(fuels), len(pollutants))


def without(plants: Plants, unwanted: tuple[str, ...], whole: Table, roles: Roles) -> Plants:
    """Less the plants with these titles, names or ids. One of the `whole` table that is gone already is no error."""
    dropped = np.zeros(len(plants), dtype=bool)
    namings = (plants.titles, plants.names, plants.identities) if unwanted else ()
    for name in unwanted:
        wanted = plain(name, whole.kept_apart)
        for calls in namings:
            if (matches := np.array([plain(call, whole.kept_apart) == wanted for call in calls])).any():
                dropped |= matches | _under_other_names(plants, matches) if calls is plants.names else matches
                break
        else:
            known = [row.plant for row in plants.left_out] + row_names(whole, roles).tolist()
            known += [cell for header in roles.of("id") for cell in whole.text.get(header, ())]
            if wanted not in (plain(each, whole.kept_apart) for each in known):
                raise InputError(
                    f'There is no plant "{name}" to leave out. Give its name or id as in the table.',
                    fix="leave_out",
                )
    assert plants.rows is not None
    listed = [LeftOut(plants.names[at], plants.rows[at], BY_YOU) for at in np.flatnonzero(dropped)]
    left_out = sorted((*plants.left_out, *listed), key=lambda row: row.row or 0)
    return replace(plants.take(np.flatnonzero(~dropped)), left_out=tuple(left_out))


def _under_other_names(plants: Plants, named: Mask) -> Mask:
    """The rows of the same plants in the years when they were called something else."""
    who, years = np.array(plants.identities), np.array(plants.years or [0] * len(plants))
    return np.isin(who, who[named]) & ~np.isin(years, years[named])
