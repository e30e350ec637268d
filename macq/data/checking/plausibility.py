"""Whether the figures fit their units. Each check follows a column's role, whatever its header says."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from macq.arrays import Floats, Mask
from macq.data.checking.concern import Concern, about
from macq.data.plants import UNSTATED_UNIT, Plants, Variable
from macq.data.spelling.headers import CARBON, KNOWN_POLLUTANTS, pollutant_in
from macq.data.spelling.money import LIKE_DOLLARS
from macq.data.spelling.units import SIZES
from macq.data.spelling.words import says
from macq.errors import Advice, Suggestion
from macq.wording import figure, quoted

# Wide bounds, which a slip of units leaves and real plants seldom do.
_HEAT_RATE = 4.5, 30.0  # MMBtu a MWh
_HEAT_RATE_WITH_HEAT = 3.0, 30.0  # of all outputs together: a MWh is 3.4 MMBtu
CO2_FACTOR = 0.03, 0.16  # short tons a MMBtu: gas is 0.058, lignite 0.11
_CO2_INTENSITY = 0.13, 4.8  # short tons a MWh, from those two
_OTHER_FACTOR = 0.0, 0.005  # short tons of SO2 or NOx a MMBtu, which is 10 lb
_PRICES = {"MWh": (5.0, 1000.0), "MMBtu": (0.2, 60.0)}
_PRICE_RATIO = 1.0, 500.0  # a MWh's price over a MMBtu's, in any currency
_INPUT_SHARE = 0.002, 3.0  # an input's cost over the value of output
# A MWh. The cheapest US states' retail prices start about here, and wholesale ones are mostly far below.
_RETAIL = 75.0


def heat_rate(plants: Plants) -> Iterator[Concern]:
    if not plants.fuels or plants.makes_money:
        return
    fuel, output = total(plants.fuels, "MMBtu"), total(plants.outputs, "MWh")
    if fuel is None or output is None:
        yield _unchecked("the heat rate", plants.fuels if fuel is None else plants.outputs, "energy")
        return
    bounds = _HEAT_RATE if len(plants.outputs) == 1 else _HEAT_RATE_WITH_HEAT
    advice = check_units(*plants.fuels, *plants.outputs)
    yield from implausible(plants, "heat_rate", "The heat rate", fuel / output, bounds, "MMBtu/MWh", advice)


def emission_factors(plants: Plants) -> Iterator[Concern]:
    for pollutant in plants.emissions:
        kind, tons = pollutant_in(pollutant.name, pollutant.header), short_tons(pollutant)
        found = []
        if tons is not None:
            found = list(_implausible_emissions(plants, pollutant, tons, is_carbon=kind in (None, *CARBON)))
        elif plants.fuels:
            yield _unchecked("the emission factor", [pollutant], "mass")
        if kind is not None:
            yield from found
            continue
        column = pollutant.header or pollutant.name
        fact, fixes = (
            f'macq can\'t tell which pollutant "{column}" is.',
            [Suggestion("pollutant_names", "|".join(KNOWN_POLLUTANTS), column)],
        )
        if slip := next((concern for concern in found if concern.serious), None):
            fact = f"{fact} If it is CO2, {slip.fact[0].lower()}{slip.fact[1:]}"
            advice = Advice(f"Which is it? Name it. {slip.advice}", [*fixes, *slip.advice.suggestions])
            yield Concern("emission_factor", fact, advice, serious=True)
        else:
            yield Concern(
                "unknown_pollutant", fact, Advice("Which is it? Until you name it, it is checked as CO2.", fixes)
            )
            yield from found


def prices(plants: Plants) -> Iterator[Concern]:
    power, fuels = (
        _prices(
            [each for each in plants.outputs if each.unit == "MWh" or (plants.fuels and not plants.makes_money)], "MWh"
        ),
        _prices(plants.fuels, "MMBtu"),
    )
    if plants.currency in LIKE_DOLLARS:
        for role, unit, its_prices in (("electricity_price", "MWh", power), ("fuel_price", "MMBtu", fuels)):
            name, per = role.replace("_", " "), f"{plants.currency}/{unit}"
            advice = Advice(f"Check the unit of the {name}.", Suggestion("units", "UNIT", role))
            for price in its_prices:
                yield from implausible(plants, "price", f"The {name}", price, _PRICES[unit], per, advice)
    elif power and fuels:
        what = "The ratio of the electricity price to the fuel price"
        advice = Advice("Check the units of both prices.", "units")
        yield from implausible(plants, "price", what, power[0] / fuels[0], _PRICE_RATIO, "MMBtu/MWh", advice)


def input_prices(plants: Plants) -> Iterator[Concern]:
    for each in plants.priced_inputs:
        share = _cost_share(plants, each)
        if not _INPUT_SHARE[0] <= share <= _INPUT_SHARE[1]:
            fact = (
                f"At its price, {each.name} costs the median {plants.noun} {figure(share, 2)} times the value "
                "of its output."
            )
            yield Concern("price", fact, Advice("Check the unit of that price.", "input_price"), serious=True)


def fuel_price_for_a_mwh(plants: Plants) -> Iterator[Concern]:
    """A price for a MWh generated, taken for one of fuel, makes fuel cost more than the output is worth."""
    for fuel in plants.fuels:
        header, share = fuel.price_header, _cost_share(plants, fuel)
        is_unsaid = not any(says(entry, header) for entry in ("of_fuel", "of_electricity", "a_cost"))
        if says("watt_hours", header) and is_unsaid and share > 1:
            fact = (
                f'At "{header}", fuel costs the median {plants.noun} {figure(share, 2)} times the value of its output.'
            )
            fix = Suggestion("units", f"{plants.currency}/MWh generated", header)
            yield Concern("price", fact, Advice("If that is for a MWh of electricity, say so.", fix), serious=True)


def zeros(plants: Plants) -> Iterator[Concern]:
    """Reading leaves such rows out, but one that was put back, or saved before, is still there."""
    advice = Advice("A 0 mostly stands for a missing figure, and makes a cut look free. Leave them out.")
    for each in plants.variables:
        if each.price is not None:
            is_free = (each.price == 0) & (each.values > 0)
            yield from about(plants, "zero", is_free, f"{each.price_name} is 0", advice, serious=True)
    for each in plants.emissions:
        if pollutant_in(each.name, each.header) in CARBON:
            yield from about(plants, "zero", each.values == 0, f"{each.name} is 0", advice, serious=True)


def retail_price(plants: Plants) -> float | None:
    """The median electricity price, if it looks like what customers pay and not what a plant earns."""
    if plants.simulated:  # its prices are no market's
        return None
    medians = [float(np.median(output.price)) for output in plants.outputs if output.unit == "MWh"]  # type: ignore[arg-type]
    is_like_dollars = plants.currency in LIKE_DOLLARS
    return next((price for price in medians if is_like_dollars and _RETAIL < price <= _PRICES["MWh"][1]), None)


def is_implausible_price(price: float, currency: str) -> bool:
    """Of a MWh."""
    return currency in LIKE_DOLLARS and not _PRICES["MWh"][0] <= price <= _PRICES["MWh"][1]


def implausible_plants(plants: Plants, carbon: Variable) -> Mask:
    """Those whose heat rate or CO2 for a MMBtu is out of bounds; if fuel is in no unit of heat, their CO2 for a MWh."""
    fuel, output, tons = total(plants.fuels, "MMBtu"), plants.outputs[0].values, np.asarray(short_tons(carbon))
    ratios = (
        [(tons / output, _CO2_INTENSITY)] if fuel is None else [(fuel / output, _HEAT_RATE), (tons / fuel, CO2_FACTOR)]
    )
    return np.any([(ratio < low) | (ratio > high) for ratio, (low, high) in ratios], axis=0)


def total(variables: Sequence[Variable], unit: str) -> Floats | None:
    """Their sum, if all are in this unit. A column that states none is checked as if it were."""
    if not variables or any(variable.unit not in (unit, UNSTATED_UNIT) for variable in variables):
        return None
    return np.asarray(np.sum([variable.values for variable in variables], axis=0))


def revenue(plants: Plants) -> Floats:
    return np.asarray(np.sum([each.values * np.asarray(each.price) for each in plants.outputs], axis=0))


def _cost_share(plants: Plants, bought: Variable) -> float:
    """What it costs the median plant, over the value of its output."""
    return float(np.median(bought.values * np.asarray(bought.price) / revenue(plants)))


def short_tons(pollutant: Variable) -> Floats | None:
    is_mass = pollutant.unit in ("tonne", "short ton")
    return pollutant.values * SIZES[pollutant.unit] / SIZES["short ton"] if is_mass else None


def _implausible_emissions(plants: Plants, pollutant: Variable, tons: Floats, *, is_carbon: bool) -> Iterator[Concern]:
    what = "The emission factor" if len(plants.emissions) == 1 else f"The emission factor of {pollutant.name}"
    if (fuel := total(plants.fuels, "MMBtu")) is not None:
        bounds, advice = CO2_FACTOR if is_carbon else _OTHER_FACTOR, check_units(pollutant, *plants.fuels)
        yield from implausible(plants, "emission_factor", what, tons / fuel, bounds, "short tons/MMBtu", advice)
    elif is_carbon and [output.unit for output in plants.outputs] == ["MWh"]:
        advice, intensity = check_units(pollutant, *plants.outputs), tons / plants.outputs[0].values
        yield from implausible(plants, "emission_factor", what, intensity, _CO2_INTENSITY, "short tons/MWh", advice)


def implausible(
    plants: Plants, kind: str, what: str, values: Floats, bounds: tuple[float, float], unit: str, advice: Advice
) -> Iterator[Concern]:
    low, high = bounds
    usual, median = f"{low:g} to {high:g} {unit}", float(np.median(values))
    if low <= median <= high:
        problem = f"{what} is implausible (outside {usual})"
        yield from about(plants, kind, (values < low) | (values > high), problem, Advice("Check their figures."))
    else:
        fact = f"{what} is implausible: its median is {figure(median)}, where {usual} is usual."
        yield Concern(kind, fact, advice, serious=True)


def _prices(variables: Sequence[Variable], unit: str) -> list[Floats]:
    return [np.asarray(variable.price) for variable in variables if variable.unit in (unit, UNSTATED_UNIT)]


def check_units(*variables: Variable) -> Advice:
    unstated = [variable.header or variable.name for variable in variables if variable.unit == UNSTATED_UNIT]
    if unstated:
        return Advice(f"Give the unit of {quoted(unstated)}, which the header does not state.", "units")
    return Advice(
        f"Check the units of {quoted([variable.header or variable.name for variable in variables])}.", "units"
    )


def _unchecked(what: str, variables: Sequence[Variable], kind: str) -> Concern:
    odd = next((each for each in variables if each.unit not in ("MWh", "MMBtu", UNSTATED_UNIT)), variables[0])
    fact = f'macq can\'t check {what}: {odd.described} is in "{odd.unit}", which it does not know as a unit of {kind}.'
    return Concern("unchecked", fact, Advice("Make sure of the units yourself."))
