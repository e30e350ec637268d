"""A table's figures become Plants, in working units."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from macq.arrays import Floats
from macq.data.filtering.heat_and_power import COMBINED
from macq.data.measures import Measure
from macq.data.plants import Plants, Variable
from macq.data.recipe import Recipe
from macq.data.roles import PRICE_OF, Roles, naming_column
from macq.data.spelling.headers import is_a_place
from macq.data.spelling.money import is_money
from macq.data.spelling.nouns import PLANT, PRODUCER, Noun, noun_in
from macq.data.spelling.words import folded
from macq.data.table import MIXED, Table
from macq.errors import InputError, Suggestion

DEFLATED = "Prices are deflated"


def assemble(table: Table, recipe: Recipe) -> Plants:
    roles, measures, figures = table.roles, table.measures, table.figures
    years = None
    if (header := roles.one("year")) and figures[header].notna().any():
        years = tuple(figures[header].ffill().bfill().astype(int).tolist())
    deflation, notes = _deflation(table, years, recipe.deflator)
    output = measures.of("output")[0]
    if len(set(years or ())) > 1 and is_money(output.unit, measures.currency):
        notes = [note for note in notes if note.startswith(DEFLATED)]
        notes.append(
            f'macq takes "{output.header}" to be in constant money. If it is not, inflation passes for growth.'
        )

    def values(of: Measure) -> Floats:
        return (figures[of.header].to_numpy() if of.header else np.full(len(table), of.value)) * of.factor

    def variable(of: Measure, price: Measure | None) -> Variable:
        if price is None:
            return Variable(of.name, of.unit, values(of), None, of.header or "")
        return Variable(of.name, of.unit, values(of), values(price) * deflation, of.header or "", price.header or "")

    def variables(role: str) -> tuple[Variable, ...]:
        own = measures.of(role)
        prices = measures.of(PRICE_OF[role]) if role in PRICE_OF else [measures.input_prices.get(m.header) for m in own]
        return tuple(map(variable, own, prices))

    unit_columns = [units.column for units in table.row_units.values()]
    words = pd.DataFrame(
        {h: table.words(h) for h in table.headers if h not in (*figures, *unit_columns)}, figures.index
    )
    ids = words[header] if (header := roles.one("id")) and header in words else None
    flag = next((header for header in words.columns if folded(header) == "simulated"), None)
    # A place can still group the rows, though it stands in for their names.
    naming = [header for header in roles["plant"] if not is_a_place((header,))]
    labels = words.drop(columns=[*naming, *roles["id"], flag], errors="ignore")
    if COMBINED in labels:  # a plant makes heat if any of its units does
        labels[COMBINED] = labels[COMBINED].replace(MIXED, "yes")
    factors = None
    if measures.emission_factors:
        factors = figures[list(measures.emission_factors)].to_numpy() * list(measures.emission_factors.values())
        factors = factors.reshape(len(table), len(roles["fuel"]), -1)
    return Plants(
        names=tuple(table.names),
        inputs=variables("input"),
        fuels=variables("fuel"),
        outputs=variables("output"),
        emissions=variables("emissions"),
        currency=measures.currency,
        ids=None if ids is None or (ids == MIXED).any() else _usable_ids(ids, table.names),
        years=years,
        labels=labels.reset_index(drop=True),
        decimal=table.whole.decimal_of(
            [h for h in figures.columns if h in table.whole.text and h not in roles["year"]]
        ),
        emission_factors=factors,
        deflation=deflation if recipe.deflator or roles["deflator"] else None,
        left_out=table.left_out,
        notes=(*table.notes, *notes),
        source=table.name,
        simulated=bool(flag and words[flag].str.lower().isin(["yes", "true", "1"]).any()),
        source_index=table.labels_of(figures.index),
        rows=tuple(figures.index.tolist()),
        noun=_noun(table.names, years, roles, output),
    )


def _usable_ids(ids: pd.Series, names: pd.Series) -> tuple[str, ...] | None:
    """A plant with no id is known by its name. If that could be another plant, all are known by their names."""
    has_id = ids != ""
    is_unclear = names[~has_id].isin([*names[has_id], *ids]).any()
    return tuple(ids) if has_id.any() and not is_unclear else None


def _noun(names: pd.Series, years: tuple[int, ...] | None, roles: Roles, output: Measure) -> Noun:
    """Power plants that have no names may be known by their states, several to each."""
    noun = noun_in(roles.one("plant") or roles.one("id") or "")
    if output.unit == "MWh":
        return noun if noun and not pd.DataFrame({"name": names, "year": years or 0}).duplicated().any() else PLANT
    return noun or (PRODUCER if roles.lacks_fuel else PLANT)


def _deflation(table: Table, years: tuple[int, ...] | None, by_year: Mapping[int, float]) -> tuple[Floats, list[str]]:
    """What turns each row's prices into the last year's money."""
    header = table.roles.one("deflator")
    if not header and not by_year:
        mixes_money = len(set(years or ())) > 1
        return np.ones(len(table)), (
            ["Prices are in each year's own money: no deflator is applied."] if mixes_money else []
        )
    if years is None:
        raise InputError("A deflator needs a year column. Say which it is.", fix=naming_column("year"))
    if by_year and (lacking := sorted(set(years) - set(by_year))):
        raise InputError(f"The deflator has no value for {lacking[0]}. Give one for each year.", fix="deflator")
    index = np.array([by_year[year] for year in years]) if by_year else table.figures[header].to_numpy()
    if not index.min() > 0:
        raise InputError(
            "A deflator is a price index, and must be above 0 in every year.",
            fix=Suggestion("columns", role="deflator") if not by_year else "deflator",
        )
    base = index[np.array(years) == max(years)].mean()
    unused = [f'The column "{header}" goes unused: the price index is the typed one.'] if header and by_year else []
    return base / index, [f"{DEFLATED} to the money of {max(years)}.", *unused]
