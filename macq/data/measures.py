"""Each used column's name and unit, and the factor that takes its values to macq's working units."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from macq.data.headers import meanings, pollutant_in
from macq.data.numbers import currency_in
from macq.data.plants import UNSTATED_UNIT
from macq.data.recipe import Recipe
from macq.data.roles import PRICE_OF, ROLES, TAGGED, Roles, naming_column, role_named
from macq.data.table import Table, folded, unique_name
from macq.data.typed_prices import read_prices
from macq.data.units import (
    SIZES,
    PriceUnit,
    Unit,
    bracketed,
    multiple_in,
    parse_price_unit,
    parse_unit,
    price_unit_in_header,
    same_word,
    spaced,
    unit_in_header,
)
from macq.errors import InputError, Mend

_USUAL = {"output": "MWh", "fuel": "MMBtu", "emissions": "short ton"}


@dataclass(frozen=True)
class Measure:
    """`written` is the unit as read, and values times `factor` are in `unit`. A typed price has no `header`."""

    role: str
    header: str | None
    name: str
    written: str
    unit: str
    factor: float


class Measures:
    """Reads the units of a table's columns. Whatever it has to assume is in `notes`."""

    def __init__(self, table: Table, roles: Roles, recipe: Recipe) -> None:
        self._table, self._roles, prices = table, roles, recipe.prices
        self._named = {self._emissions_column(header): name for header, name in recipe.pollutant_names.items()}
        self.typed = {
            role: read_prices(role, texts, len(roles[_priced_by(role)]), recipe.decimal)
            for role, texts in prices.items()
        }
        self._given = self._units_by_column(recipe.units)
        self._given.update(recipe.column_units.items())
        self.notes: list[str] = []
        self.quantities: list[Measure] = []
        self.prices: list[Measure] = []
        self._is_metric = False
        for role in ("output", "fuel", "emissions", "input"):
            for header in roles[role]:
                self.quantities.append(self._quantity(role, header))
        priced = [
            (of, header, self._price_unit(price, header, at))
            for role, price in PRICE_OF.items()
            for at, (of, header) in enumerate(self._price_columns(role, price in prices))
        ]
        self.currency = self._currency([(header, unit) for _, header, unit in priced])
        self.prices = [self._price(of, header, unit) for of, header, unit in priced]

    def of(self, role: str) -> list[Measure]:
        return [measure for measure in (*self.quantities, *self.prices) if measure.role == role]

    def emission_factor(self, header: str, fuel: Measure, pollutant: Measure) -> float:
        """What takes a column of emission factors to working units."""
        stated = self._given.get(header) or "".join(bracketed(header)[-1:])
        parts = [parse_unit(part) for part in re.split(r"/| per ", stated)]
        working = [parse_unit(measure.unit) for measure in (pollutant, fuel)]
        if not stated:
            self.notes.append(f'"{header}" names no unit, so macq takes {pollutant.written} per {fuel.written}.')
            return pollutant.factor / fuel.factor
        pairs = list(zip(parts, working, strict=False))
        if len(parts) != 2 or not all(a.kind == b.kind and (a.kind or same_word(a.text, b.text)) for a, b in pairs):
            raise InputError(f'"{header}" is in {stated}, but must be in a unit like {pollutant.unit}/{fuel.unit}.')
        emitted, burned = (self._settled(a, f'"{header}"', b.family).size / b.size for a, b in pairs)
        return emitted / burned

    def _emissions_column(self, name: str) -> str:
        if (header := self._table.header(name, mend="pollutant_names")) not in self._roles["emissions"]:
            raise InputError(
                f'The column "{header}" is given a pollutant\'s name, but is not among the emissions. Make it one.',
                mend=naming_column("emissions"),
            )
        return header

    def _units_by_column(self, units: Mapping[str, tuple[str, ...]]) -> dict[str | tuple[str, int], str]:
        """A unit is given for a header, or for a role: one for all its columns, or one for each."""
        given: dict[str | tuple[str, int], str] = {}
        for key, texts in units.items():
            try:
                role = role_named(key, mend="units")
            except InputError:
                if (header := self._table.lookup(key)) is None:
                    raise
                given[header] = texts[-1]
                continue
            kind_of_input = [h for h in self._roles["input"] if role in meanings(self._table.names_of(h))]
            columns: list[str | tuple[str, int]] = list(self._roles[role] or kind_of_input)
            if len(texts) == 1 and (named := self._named_by_a_synonym(key, role)):
                columns = list(named)
            if role in self.typed:
                columns = [(role, at) for at in range(len(self._roles[_priced_by(role)]))]
            if columns and len(texts) not in (1, len(columns)):
                raise InputError(
                    f"There are {len(texts)} units for {len(columns)} {role} columns. Give one each.", mend="units"
                )
            given |= dict(zip(columns, texts * len(columns), strict=False))
        return given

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
        known = meanings(names)
        meaning = known.get("capacity") or known.get("hours") if role == "input" else known.get(role)
        tagged = TAGGED.fullmatch(header)
        own_name = re.sub(r"\s*\((?:[^()]|\([^()]*\))*\)$|\s*\[[^\[\]]*\]$", "", tagged[2] if tagged else header)
        name = meaning.name if meaning and not tagged else own_name or header
        if len(self._roles[role]) > 1 and name in ("Fuel", "Output", "Generation", "Emissions"):
            name = own_name
        name = self._named.get(header, name)
        taken = {spaced(measure.name) for measure in self.quantities}
        name = name if spaced(name) not in taken else unique_name(header, [m.name for m in self.quantities])

        stated = self._given.get(header) or (meaning.unit if meaning else "")
        unit = parse_unit(stated) if stated else next(filter(None, map(unit_in_header, names)), None)
        if role == "input":
            power = re.search(r"\b[mg]w$", spaced(unit.text if unit else header))
            text = power[0].upper() if power and (not unit or len(unit.text) == 2) else unit.text if unit else ""
            return Measure(role, header, name, text, text, 1.0)
        if unit is None:
            unit = self._assumed_unit(role, header, is_known=meaning is not None)
        self._is_metric |= unit.family == "metric"
        unit = self._settled(unit, f'"{header}"', "tonne" if self._is_metric else "short ton")
        working = _USUAL[role] if unit.kind == "energy" and role != "emissions" else unit.family or unit.text
        return Measure(role, header, name, unit.text, working, unit.size / SIZES[working] if unit.kind else 1.0)

    def _assumed_unit(self, role: str, header: str, *, is_known: bool) -> Unit:
        price = self._roles.one(PRICE_OF.get(role, ""))
        per = price_unit_in_header(price).per if price else None
        usual = "tonne" if role == "emissions" and self._is_metric else _USUAL[role]
        text = usual if is_known or role == "emissions" else per.text if per else UNSTATED_UNIT
        if (multiple := multiple_in(header)) != 1:
            text = f"{multiple:.0f} {text}"
        if text != UNSTATED_UNIT:
            self.notes.append(f'"{header}" names no unit, so macq assumes {text}. Set it if that is wrong.')
        return parse_unit(text)

    def _settled(self, unit: Unit, where: str, ton: str) -> Unit:
        """A unit with its doubts resolved, and said."""
        if unit.doubt:
            self.notes.append(f'In {where}, macq reads "{unit.text}" as {unit.doubt}. Set it if that is wrong.')
        if unit.kind == "mass" and not unit.family:
            self.notes.append(f'{where} says "tons", so macq assumes {ton}s. Set the unit if that is wrong.')
            return replace(unit, size=unit.size * SIZES[ton], family=ton)
        return unit

    def _price_columns(self, role: str, is_typed: bool) -> list[tuple[Measure, str | None]]:
        quantities, headers = self.of(role), self._roles[PRICE_OF[role]]
        if is_typed:
            if headers and headers[0] not in self._table.joined_on:  # a joined one has a note of its own
                self.notes.append(f'The typed {ROLES[PRICE_OF[role]]} is used, and not the column "{headers[0]}".')
            return [(quantity, None) for quantity in quantities]
        if len(headers) != len(quantities):
            raise InputError(
                f"Each {role} needs a price of its own: there are {len(quantities)} {role} columns and "
                f"{len(headers)} for the {ROLES[PRICE_OF[role]]}. Name one for each, in the same order.",
                mend=naming_column(PRICE_OF[role]),
            )
        return list(zip(quantities, headers, strict=True))

    def _price_unit(self, role: str, header: str | None, position: int) -> PriceUnit:
        given = self._given.get(header or (role, position))
        if header is None:
            unit = parse_price_unit(given) if given else PriceUnit()
            named = {parse_price_unit(sign).currency for sign in self.typed[role].signs} | {unit.currency}
            if len(named := named - {None}) > 1:
                raise InputError(f"The typed {ROLES[role]} and its unit are in different currencies.", mend=role)
            return replace(unit, currency=next(iter(named), None))
        read = [price_unit_in_header(name) for name in self._table.names_of(header)]
        unit = next((unit for unit in read if unit.per), read[0])
        if given:
            stated = parse_price_unit(given)
            keeps_money = stated.currency is None and stated.size == 1
            unit = replace(unit if keeps_money else stated, per=stated.per or unit.per)
        signs = {parse_price_unit(sign).currency for sign in currency_in(self._table.text[header])}
        if len(signs) > 1:
            raise InputError(f'The column "{header}" mixes currencies. Convert its prices to one.')
        return replace(unit, currency=unit.currency or next(iter(signs), None))

    def _currency(self, units: list[tuple[str | None, PriceUnit]]) -> str:
        named = sorted({unit.currency for _, unit in units if unit.currency})
        if len(named) > 1:
            raise InputError(
                f"The prices are in different currencies ({' and '.join(named)}), so the levers can't be "
                "compared. Convert them to one.",
                mend="units",
            )
        if named and named != ["$"] and any(unit.currency is None for _, unit in units):
            self.notes.append(f"One price names no currency, so macq assumes {named[0]}, as for the other.")
        return named[0] if named else "$"

    def _price(self, of: Measure, header: str | None, unit: PriceUnit) -> Measure:
        role = PRICE_OF[of.role]
        where = f'"{header}"' if header else f"The typed {ROLES[role]}"
        own = parse_unit(of.unit)
        per = unit.per or own
        if unit.per is None and (header or of.unit != _USUAL[of.role]):
            self.notes.append(f"{where} names no unit, so macq takes it as {self.currency} per {of.unit}.")
        if per.kind and per.kind == own.kind:
            per_ones = self._settled(per, where, of.unit).size / SIZES[of.unit]
        elif same_word(per.text, of.unit) or (of.unit == UNSTATED_UNIT and per.size == 1):
            per_ones = 1.0
        else:
            raise InputError(
                f'{where} is per {per.text}, but {of.name} ("{of.header}") is in {of.unit}, and macq can\'t convert '
                f"between them. Give both in the same kind of unit.",
                mend=Mend("units", f"{self.currency}/{of.unit}", role),
            )
        money = {1.0: self.currency, 0.01: "cents"}.get(unit.size, f"{unit.size:g} {self.currency}")
        working = f"{self.currency}/{of.unit}"
        return Measure(role, header, f"{of.name} price", f"{money}/{per.text}", working, unit.size / per_ones)


def _priced_by(price: str) -> str:
    return next(role for role, its_price in PRICE_OF.items() if its_price == price)
