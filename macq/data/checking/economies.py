"""Whether the figures of countries, provinces or firms are plausible."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from macq.data.checking.concern import Concern, about
from macq.data.checking.plausibility import check_units, implausible, revenue, short_tons
from macq.data.plants import Plants, Variable
from macq.data.spelling.headers import CARBON, meanings, pollutant_in
from macq.data.spelling.money import TO_THE_DOLLAR, money_in
from macq.data.spelling.units import TONNES_PER_SHORT_TON, multiple_in
from macq.data.spelling.words import says
from macq.errors import Advice
from macq.wording import quoted

# Wide bounds, for places and then for firms. Countries emit about 0.05 to 3 kg for a dollar.
_CO2_FOR_A_DOLLAR = (0.01, 10.0), (0.0005, 50.0)  # kg
_CO2_FOR_A_WORKER = (0.05, 300.0), (0.05, 50_000.0)  # tonnes
_CAPITAL_FOR_OUTPUT = (0.05, 50.0), (0.01, 100.0)
_HOURS_A_WORKER = 1800
_FAR = 100.0  # times the median row's ratio
_JUMP = 10.0  # from one year to the next
_LARGEST_LOG = 35.0  # that of the world's GDP in dollars is 32


def slips(plants: Plants) -> Iterator[Concern]:
    """One slip shows in many ways, so a row is named only by the first check that finds it."""
    if not plants.makes_money and (plants.fuels or plants.outputs[0].unit == "MWh"):
        return
    named = set[int]()
    for check in (_transformed, _jumps, _far_from_the_others, _ratios):
        for concern in check(plants):
            if not (rows := set(concern.plants or range(len(plants)))) <= named:
                named |= rows if concern.serious else set()
                yield concern


def _ratios(plants: Plants) -> Iterator[Concern]:
    """Where the units are known."""
    kind, output = int(not plants.noun.is_a_place), plants.outputs[0]
    value = revenue(plants)
    rate = TO_THE_DOLLAR.get(plants.currency) if plants.makes_money else None
    for carbon in (each for each in plants.emissions if pollutant_in(each.name, each.header) in CARBON):
        if (tons := short_tons(carbon)) is None:
            continue
        tonnes = tons * TONNES_PER_SHORT_TON
        if rate:
            what, advice = f"{carbon.name} for a dollar of output", check_units(carbon, output)
            yield from implausible(
                plants, "ratio", what, 1000 * tonnes * rate / value, _CO2_FOR_A_DOLLAR[kind], "kg", advice
            )
        for labour in (each for each in plants.inputs if "labour" in meanings((each.name,))):
            if says("heads", labour.unit) or says("hour", labour.unit):
                workers = (
                    labour.values * multiple_in(labour.unit) / (_HOURS_A_WORKER if says("hour", labour.unit) else 1)
                )
                what, advice = f"{carbon.name} for a worker", check_units(carbon, labour)
                yield from implausible(
                    plants, "ratio", what, tonnes / workers, _CO2_FOR_A_WORKER[kind], "tonnes", advice
                )
    for capital in (each for each in plants.inputs if "capital" in meanings((each.name,))):
        if (worth := money_in(capital.unit)) and worth.currency == plants.currency:
            what, advice = f"{capital.name} over the value of output", check_units(capital, output)
            years = capital.values * worth.size / value
            yield from implausible(plants, "ratio", what, years, _CAPITAL_FOR_OUTPUT[kind], "times", advice)


def _far_from_the_others(plants: Plants) -> Iterator[Concern]:
    """In any units. Firms can differ so much, and places don't."""
    output, advice = plants.outputs[0], Advice("Check that their figures are in the same units as the others'.")
    for each in (each for each in plants.variables if each is not output):
        ratio = np.where(each.values > 0, each.values, np.nan) / output.values
        is_far = np.abs(np.log(ratio / np.nanmedian(ratio))) > np.log(_FAR)
        problem = f"{each.name} for a unit of {output.name} is over {_FAR:g} times the median, or as far below it,"
        yield from about(plants, "ratio", is_far, problem, advice, serious=plants.noun.is_a_place)


def _jumps(plants: Plants) -> Iterator[Concern]:
    """Of the two years on either side of a jump, it names the one that is further from the row's usual figure."""
    if not plants.is_panel:
        return
    order = np.argsort(plants.years or (), kind="stable")
    who = pd.Series(plants.identities)[order]
    for each in plants.variables:
        logs = pd.Series(np.log(np.where(each.values > 0, each.values, np.nan)))[order]
        away = (logs - logs.groupby(who).transform("median")).abs()
        steps = [
            (logs - logs.groupby(who).shift(by)).abs().where(away >= away.groupby(who).shift(by), 0) for by in (1, -1)
        ]
        step = pd.concat(steps, axis=1).max(axis=1).sort_index().to_numpy()
        problem = f"{each.name} is over {_JUMP:g} times that of the next or the last year, or as far below it,"
        serious = plants.noun.is_a_place or bool((step > np.log(_FAR)).any())
        yield from about(plants, "jump", step > np.log(_JUMP), problem, Advice("Check their units."), serious=serious)


def as_large_as_the_rest(plants: Plants) -> Iterator[Concern]:
    figures = pd.DataFrame({at: each.values for at, each in enumerate(plants.variables)})
    of_the_year = figures.groupby(np.array(plants.years or [0] * len(plants)))
    is_whole = (2 * figures >= 0.99 * of_the_year.transform("sum")).all(axis=1) & (
        of_the_year[0].transform("size") > 10
    )
    advice = Advice("If it is their total, leave it out.")
    problem = "Every figure is as large as all the other rows' together"
    yield from about(plants, "aggregate", is_whole.to_numpy(), problem, advice, serious=True)


def _transformed(plants: Plants) -> Iterator[Concern]:
    """Columns that were prepared for another model."""
    if len(plants) < 10:
        return
    advice = Advice("macq needs the figures themselves, and scales them for itself.")
    ending_at_1 = [each for each in plants.variables if abs(each.values.max() - 1) < 0.002]
    if len(ending_at_1) > 1 or any(each.values.min() < 0.002 for each in ending_at_1):
        fact = f"The figures in {_headers(ending_at_1)} look as if they were put on a scale from 0 to 1."
        yield Concern("transformed", fact, advice, serious=True)
    elif logged := _logged(plants.variables):
        fact = f"The figures in {_headers(logged)} look like logarithms: they are small, and they hardly differ."
        yield Concern("transformed", fact, advice, serious=True)


def _logged(variables: Sequence[Variable]) -> list[Variable]:
    """Rows' sizes differ by a factor, and their logarithms by little. Both still rise and fall together."""
    spreads = [float(np.std(each.values) / np.mean(each.values)) for each in variables]
    widest = variables[int(np.argmax(spreads))].values
    small = [
        (each, spread)
        for each, spread in zip(variables, spreads, strict=True)
        if each.values.max() < _LARGEST_LOG and np.corrcoef(each.values, np.log1p(widest))[0, 1] > 0.6
    ]
    if len(small) == len(variables) and np.median(spreads) < 0.25:
        return list(variables)
    return [each for each, spread in small if spread < 0.3 * np.std(np.log(widest[widest > 0]))]


def _headers(variables: Sequence[Variable]) -> str:
    return quoted([each.header or each.name for each in variables], most=4)
