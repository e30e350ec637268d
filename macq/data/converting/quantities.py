"""Each quantity's name and unit, and the factor that takes its values to macq's working units."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from macq.data.converting.assumed import Assumptions
from macq.data.converting.input_prices import input_price
from macq.data.converting.prices import PriceMeasures, role_priced_by
from macq.data.measures import Measure, Measures
from macq.data.plants import UNSTATED_UNIT
from macq.data.recipe import Recipe
from macq.data.roles import ESSENTIAL, NUMERIC, PRICE_OF, ROLES, TAGGED, naming_column, role_called, role_named
from macq.data.spelling.headers import KINDS, PERIODS, Meaning, divisor_in, is_no_amount, meanings, pollutant_in
from macq.data.spelling.money import money_among, price_unit_in_header, quantity_unit_in_header
from macq.data.spelling.units import (
    AMOUNTS,
    SIZES,
    WORKING,
    Unit,
    after_slash,
    multiple_beside,
    parse_unit,
    times,
    unit_in_header,
)
from macq.data.spelling.words import bracketed, folded, same_word, spaced
from macq.data.table import Table
from macq.errors import Advice, InputError, NotInTableError, Suggestion
from macq.wording import count, quoted, unique_name

_BRACKETS_AT_THE_END = re.compile(r"\s*\((?:[^()]|\([^()]*\))*\)$|\s*\[[^\[\]]*\]$|\s*（[^（）]*）$")


def read_measures(table: Table, recipe: Recipe) -> tuple[Measures, list[str]]:
    """With a note of whatever had to be assumed, and of each thing that was said in vain."""
    roles, assumed = table.roles, Assumptions()
    own = _Quantities(table, recipe, assumed)
    priced = PriceMeasures(table, roles, recipe, own.quantities, own.given, assumed)
    measures = Measures(tuple(own.quantities), tuple(priced.measures), priced.currency)
    input_prices = {
        of.header: input_price(of, price, table, priced.currency, own.given.get(price), assumed)
        for of in measures.of("input")
        if (price := roles.input_prices.get(of.header or ""))
    }
    headers, pairs = roles["emission_factor"], list(product(measures.of("fuel"), measures.of("emissions")))
    if headers and len(headers) != len(pairs):
        raise InputError(
            f"Emission factors need a column for each fuel and pollutant, fuel by fuel: {len(pairs)} here; got "
            f"{len(headers)}.",
            fix=naming_column("emission_factor"),
        )
    factors = {header: own.emission_factor(header, *pair) for header, pair in zip(headers, pairs, strict=False)}
    return replace(measures, input_prices=input_prices, emission_factors=factors), assumed.notes


def _refuse_what_is_no_amount(table: Table) -> None:
    """A frontier is of totals, all for the same period."""
    periods = {}
    for role in (*ESSENTIAL, "input") if not table.roles.are_tagged else ():
        for header in table.roles[role]:
            divisor = divisor_in(table.names_of(header)[0], role)
            if role != "input":
                periods[header] = divisor if divisor in PERIODS else None
            if divisor in ("head", "MW") or (role != "input" and divisor not in (None, *PERIODS)):
                what = f"is a figure for each {divisor}"
            elif role != "input" and is_no_amount(header):
                what = "is a ratio, an index or a logarithm, by its header"
            else:
                continue
            raise InputError(
                f'"{header}" {what}, and the {ROLES[role]} must be each row\'s total. Use a column of totals, or work '
                "one out in the file.",
                fix=naming_column(role),
            )
    if len(set(periods.values())) > 1:
        header = next(header for header, period in periods.items() if period)
        raise InputError(
            f'"{header}" is for each {periods[header]}, and the other figures are not. Give all for the same period.',
            fix="columns",
        )


class _Quantities:
    def __init__(self, table: Table, recipe: Recipe, assumed: Assumptions) -> None:
        roles = table.roles
        self._table, self._roles, self._assumed, self.notes = table, roles, assumed, assumed.notes
        _refuse_what_is_no_amount(table)
        self._named = {self._emissions_column(header): name for header, name in recipe.pollutant_names.items()}
        # A header that has changed at all may now state another unit.
        if lacking := [header for header in recipe.column_units if header not in table.text]:
            raise NotInTableError(f"{table.name} has no column {quoted(lacking, 'or')}.", lacking, "units")
        self.given = self._units_by_column(recipe) | dict(recipe.column_units.items())
        self.quantities: list[Measure] = []
        # Outside power plants, a ton is a tonne, and a column that names no unit may be in any.
        outputs = (meanings(table.names_of(header)).get("output") for header in roles["output"])
        self._is_economy = roles.lacks_fuel and not any(each and each.name != "Output" for each in outputs)
        self._is_metric = self._is_economy
        for role in ("output", "fuel", "emissions", "input"):
            for header in roles[role]:
                self.quantities.append(self._quantity(role, header))

    def emission_factor(self, header: str, fuel: Measure, pollutant: Measure) -> float:
        """What takes a column of emission factors to working units."""
        stated = self.given.get(header) or "".join(bracketed(header)[-1:])
        parts = [parse_unit(part) for part in re.split(r"/| per ", stated)]
        working = [parse_unit(measure.unit) for measure in (pollutant, fuel)]
        if not stated:
            self.notes.append(f'"{header}" names no unit, so macq takes {pollutant.written} per {fuel.written}.')
            return pollutant.factor / fuel.factor
        pairs = list(zip(parts, working, strict=False))
        if len(parts) != 2 or not all(a.kind == b.kind and (a.kind or same_word(a.text, b.text)) for a, b in pairs):
            raise InputError(f'"{header}" is in {stated}, but must be in a unit like {pollutant.unit}/{fuel.unit}.')
        emitted, burned = (self._assumed.settled(a, f'"{header}"', b.family).size / b.size for a, b in pairs)
        return emitted / burned

    def _emissions_column(self, name: str) -> str:
        if (header := self._table.header(name, fix="pollutant_names")) not in self._roles["emissions"]:
            cause = f'The column "{header}" is given a pollutant\'s name, but is not among the emissions. Make it one.'
            raise NotInTableError(cause, [name], naming_column("emissions"))
        return header

    def _units_by_column(self, recipe: Recipe) -> dict[str | tuple[str, int], str]:
        """A role has one unit for all its columns, or one for each. A column's own unit goes before its role's."""
        measured = self._roles.of(*(role for role in NUMERIC if role not in ("deflator", *recipe.prices)))
        columns_of = {key: self._columns_named(key, len(texts), recipe) for key, texts in recipe.units.items()}
        given: dict[str | tuple[str, int], str] = {}
        for key, columns in sorted(columns_of.items(), key=lambda named: -len(named[1])):
            texts = recipe.units[key]
            if columns and len(set(texts)) > 1 and len(texts) != len(columns):
                raise InputError(
                    f'There are {len(texts)} units for {count(len(columns), "column")} of "{key}". Give one each.',
                    fix="units",
                )
            given |= dict(zip(columns, texts * len(columns), strict=False))
        for key, columns in columns_of.items():
            used = {given[column] for column in columns if isinstance(column, tuple) or column in measured}
            if idle := [text for text in recipe.units[key] if text not in used]:
                why = "another is given" if used else "that is no column which macq converts, so its header decides"
                why = why if columns else "no column has that role"
                self.notes.append(Advice(f'The unit "{idle[0]}" for "{key}" goes unused: {why}.', "units"))
        return given

    def _columns_named(self, key: str, units: int, recipe: Recipe) -> Sequence[str | tuple[str, int]]:
        """By a header or a role. A typed price has no column, and is known by its role and its position."""
        if not role_called(key) and (header := self._table.lookup(key)):
            return [header]
        role = role_named(key, fix="units")
        if role in recipe.prices:
            return [(role, at) for at in range(len(self._roles[role_priced_by(role)]))]
        if units == 1 and (named := self._named_by_a_synonym(key, role)):
            return named
        return self._roles[role] or [h for h in self._roles["input"] if role in meanings(self._table.names_of(h))]

    def _named_by_a_synonym(self, key: str, role: str) -> list[str]:
        """A word such as "CO2" stands for a whole role only where it names none of that role's columns."""
        if spaced(key).removesuffix("s") == spaced(role).removesuffix("s"):
            return []
        headers = self._roles[role]
        pollutants = {
            header: self._named.get(header) or pollutant_in(*self._table.names_of(header)) for header in headers
        }
        return [h for h in headers if h == self._table.lookup(key) or folded(pollutants[h] or "") == folded(key)]

    def _quantity(self, role: str, header: str) -> Measure:
        names = self._table.names_of(header)
        known_as = next((kind for kind in ("capacity", "hours") if kind in meanings(names)), "")
        known_as = known_as if role == "input" else role
        meaning = meanings(names).get(known_as)
        name, given = self._name(role, header, meaning), self.given.get(header)
        unit = parse_unit(given) if given else self._stated_unit(role, header, known_as, meaning)
        if not given and not TAGGED.fullmatch(header) and (meaning or role != "input"):
            self._assumed.report_words(header, names, known_as, unit.text if unit and not unit.kind else None)
        if role == "input":
            text = re.sub(r"\b[mg]w\b", lambda power: power[0].upper(), unit.text) if unit else ""
            return Measure(role, header, name, text, text, 1.0)
        unit = unit or self._assumed_unit(role, header, is_known=meaning is not None)
        if unit.kind == "power" or (role == "emissions" and unit.kind == "energy"):
            unit = Unit(unit.text)  # no amount of it, so the data check says that it can't be checked
        self._is_metric |= unit.family == "metric"
        unit = self._assumed.settled(unit, f'"{header}"', "tonne" if self._is_metric else "short ton")
        working = WORKING[role] if unit.kind == "energy" else unit.family or unit.text
        return Measure(role, header, name, unit.text, working, unit.size / SIZES[working] if unit.kind else 1.0)

    def _name(self, role: str, header: str, meaning: Meaning | None) -> str:
        tagged = TAGGED.fullmatch(header)
        own_name = _BRACKETS_AT_THE_END.sub("", tagged[2] if tagged else header)
        if not tagged and (slashed := after_slash(own_name)) and parse_unit(slashed[1]).kind:
            own_name = slashed[0]
        name = meaning.name if meaning and not tagged else own_name or header
        if len(self._roles[role]) > 1 and name in ("Fuel", "Output", "Generation", "Emissions"):
            name = own_name
        name, taken = self._named.get(header, name), [measure.name for measure in self.quantities]
        return name if spaced(name) not in map(spaced, taken) else unique_name(header, taken)

    def _stated_unit(self, role: str, header: str, known_as: str, meaning: Meaning | None) -> Unit | None:
        """By any of the column's names. Failing that, or for bare "tons", it is what the agency means."""
        if TAGGED.fullmatch(header) and (stated := _BRACKETS_AT_THE_END.search(header)):
            return unit_in_header(stated[0])  # a name such as gdp_million has no more to say of the unit
        kinds = ("power",) if role == "input" else KINDS[role] if role == "emissions" else AMOUNTS
        found = [unit for name in self._table.names_of(header) if (unit := quantity_unit_in_header(name, kinds))]
        unit = next((unit for unit in found if unit.kind), next(iter(found), None))
        if meaning and meaning.unit:
            is_bare = unit is not None and unit.kind == "mass" and not unit.family and unit.size == 1
            if unit is None and meaning.doubt:
                note = f'"{header}" names no unit, so macq assumes {meaning.unit}, as in {meaning.source}.'
                self.notes.append(Advice(f"{note} {meaning.doubt}", Suggestion("units", "UNIT", role)))
            if unit is None or is_bare or (known_as == "hours" and multiple_beside(header) == 1):
                return times(parse_unit(meaning.unit), multiple_beside(header))
        if unit is None and role in PRICE_OF and (money := money_among(header)):
            return Unit(money)
        return unit

    def _assumed_unit(self, role: str, header: str, *, is_known: bool) -> Unit:
        if (role == "emissions" and self._is_economy) or (role == "output" and self._table.is_value(header)):
            note = f'"{header}" names no unit, so costs are {"in" if role == "output" else "for one of"} its own units.'
            self.notes.append(Advice(note, Suggestion("units", "UNIT", role)))
            return Unit(UNSTATED_UNIT)
        price = self._roles.one(PRICE_OF.get(role, ""))
        per = price_unit_in_header(price).per if price else None
        usual = "tonne" if role == "emissions" and self._is_metric else WORKING[role]
        text = (
            usual if (is_known and not self._is_economy) or role == "emissions" else per.text if per else UNSTATED_UNIT
        )
        unit = times(parse_unit(text), multiple_beside(header))
        if unit.text != UNSTATED_UNIT:
            self.notes.append(Advice(f'"{header}" names no unit, so macq assumes {unit.text}.', "units"))
        return unit
