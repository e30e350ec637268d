"""One year's plants in cash: what a MWh costs, emits and earns at each, and whether the figures can be believed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from macq.arrays import Floats, Mask, Positions
from macq.costs.settings import Settings
from macq.costs.units import TONNES, pollutant_position, priced_ton
from macq.data.checking.assembly import DEFLATED
from macq.data.checking.concern import Concern
from macq.data.checking.concerns import concerns
from macq.data.checking.plausibility import implausible_plants, is_implausible_price, retail_price
from macq.data.plants import Plants, Variable
from macq.data.plants.other_columns import HOURS, capacity_mw, money_per_mwh, price_column
from macq.data.plants.subsets import rows_of_year
from macq.data.spelling.headers import CARBON, pollutant_in
from macq.errors import Advice, InputError, Suggestion
from macq.studies.policy import Policy
from macq.wording import count, figure, money, quoted

_PLAUSIBLE_LOAD = 0.005, 1.0  # of the median plant
# Of the data check, besides all that is serious. A few plants with odd figures are held instead.
_HEEDED = ("price", "shared_id", "duplicates", "unknown_pollutant", "unchecked")
BREAK_EVENS = "break_evens"  # the kind of a warning that bears on nothing else


@dataclass(frozen=True, eq=False)
class CashFleet:
    """`rows` are the plants' positions in `all_plants`. Money is for a MWh, and tons are those that are priced."""

    all_plants: Plants
    rows: Positions
    data: Plants
    pollutant: str
    ton: str
    emissions: Floats
    fuel_cost: Floats
    further_cost: Floats | float
    wholesale_price: Floats  # NaN where a plant has none
    is_wholesale: bool  # by the user's word, or by the header of the table's own price
    price_note: str
    capacity: Floats | None  # MW
    is_implausible: Mask
    notes: tuple[str, ...]  # what was assumed
    is_more_than_shown: bool
    warnings: tuple[Concern, ...]  # what makes a figure wrong, if it is so

    @property
    def unit(self) -> str:
        return f"{self.data.currency}/{self.ton}"

    @property
    def generation(self) -> Floats:
        return self.data.outputs[0].values

    @property
    def running_cost(self) -> Floats:
        return self.fuel_cost + self.further_cost

    @property
    def intensity(self) -> Floats:
        return self.emissions / self.generation

    @property
    def break_even(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return (self.wholesale_price - self.running_cost) / self.intensity

    @property
    def capacity_factor(self) -> Floats:
        capacity = np.zeros(len(self.data)) if self.capacity is None else self.capacity
        return self.generation / np.where(capacity > 0, capacity * HOURS, np.nan)

    def is_uncovered(self, carbon_price: float) -> Mask:
        """At its break-even price a plant still just covers its costs."""
        cost = self.running_cost + carbon_price * self.intensity
        return np.asarray((cost > self.wholesale_price) & ~np.isclose(cost, self.wholesale_price, rtol=1e-10, atol=0))


def _carbon_of(plants: Plants, pollutant: str | None) -> Variable:
    """The emissions to price, or an error that says why the model is not for this table."""
    emitted, output = plants.emissions[pollutant_position(plants, pollutant)], plants.outputs[0]
    if not plants.fuels:
        raise InputError(
            "The cash model weighs the cost of fuel against the price of power, and this table has no fuel."
        )
    if pollutant_in(emitted.name, emitted.header) not in (None, *CARBON):
        raise InputError(
            f"The cash model is for CO2, and not {emitted.name}: it knows no scrubbers or burners. Price CO2.",
            fix="pollutant" if len(plants.emissions) > 1 else Suggestion("columns", "HEADER", "emissions"),
        )
    for variable, role, units in ((output, "output", ("MWh",)), (emitted, "emissions", tuple(TONNES))):
        if variable.unit not in units:
            raise InputError(
                f'The cash model is for power plants, and {variable.described} is in "{variable.unit}". '
                f"It needs a unit that converts to {units[0]}s.",
                fix=Suggestion("units", "UNIT", role),
            )
    if (idle := output.values <= 0).any():
        raise InputError(
            f"{output.described} is 0 at {named(plants, idle)}, so a MWh has no "
            "cost there. Make electricity the first output, or leave such plants out.",
            fix="leave_out",
        )
    if not emitted.values.any():
        raise InputError(f"{emitted.described} is 0 at every plant, so there is nothing to price.", fix="columns")
    return emitted


def why_not_in_cash(plants: Plants, settings: Settings) -> str | None:
    try:
        _carbon_of(plants, settings.pollutant)
    except InputError as error:
        return error.cause
    return None


def cash_fleet(all_plants: Plants, settings: Settings, policy: Policy) -> CashFleet:
    if not len(all_plants):
        raise InputError("No plant is left. Leave out fewer.")
    rows = rows_of_year(all_plants, policy.year)
    plants = all_plants.take(rows)
    emitted = _carbon_of(plants, settings.pollutant)
    ton, ton_size = priced_ton(emitted, settings.per)
    fuel_bill = sum(fuel.values * np.asarray(fuel.price) for fuel in plants.fuels)
    further, further_note = _further_cost(plants, policy.further_cost)
    wholesale, wholesale_note = _wholesale_price(plants, policy.wholesale_price)
    capacity, capacity_notes = capacity_mw(plants)
    return CashFleet(
        all_plants,
        rows,
        plants,
        emitted.name,
        ton,
        emissions=emitted.values / ton_size,
        fuel_cost=fuel_bill / plants.outputs[0].values,
        further_cost=further,
        wholesale_price=wholesale,
        is_wholesale=_is_wholesale(plants, policy.wholesale_price),
        price_note=wholesale_note,
        capacity=capacity,
        is_implausible=implausible_plants(plants, emitted),
        notes=(further_note, *_about_deflation(all_plants, plants), *capacity_notes),
        is_more_than_shown=bool(settings.show),
        warnings=(*_about_the_data(plants, capacity), *_about_prices(all_plants, plants, policy, wholesale)),
    )


def named(plants: Plants, which: Mask) -> str:
    return quoted(np.array(plants.titles)[which].tolist(), most=3)


def _further_cost(plants: Plants, given: float | str | None) -> tuple[Floats | float, str]:
    if not given:
        return 0.0, "Running cost is fuel alone."
    if not isinstance(given, str):
        values = _deflated(plants, given)
        return values, f"Running cost is fuel, and {_span(values, plants.currency)} a MWh more."
    header = price_column(plants, given, "further_cost")
    values = _deflated(plants, header, "further_cost")
    if (lacking := ~(values >= 0)).any():
        raise InputError(
            f'The column "{header}" is empty or negative at {named(plants, lacking)}. '
            "Give every plant a further cost of 0 or more.",
            fix="further_cost",
        )
    return values, f'Running cost is fuel, and "{header}": {_span(values, plants.currency)} a MWh.'


def _wholesale_price(plants: Plants, given: float | str | None) -> tuple[Floats, str]:
    if isinstance(given, str):
        header = price_column(plants, given, "wholesale_price")
        values, origin = _deflated(plants, header, "wholesale_price"), f', from "{header}"'
        if np.isnan(values).all():
            raise InputError(f'The column "{header}" has no price for any of these plants.', fix="wholesale_price")
    elif given is None:
        kind = "wholesale" if _is_wholesale(plants, given) else "electricity"
        values, origin = np.asarray(plants.outputs[0].price), f", the table's {kind} price"
    elif given > 0:
        values, origin = _deflated(plants, given), ""
    else:
        raise InputError("The wholesale price must be above 0.", fix="wholesale_price")
    is_open = not _is_wholesale(plants, given) and retail_price(plants) is None  # a likely one gets a warning
    caveat = " If that is a retail price, it overstates every break-even." if is_open else ""
    return values, f"Plants earn {_span(values, plants.currency)} a MWh{origin}.{caveat}"


def _deflated(plants: Plants, given: float | str, fix: str = "") -> Floats:
    """A number or a column for each plant, in the same money as the table's own prices."""
    values = money_per_mwh(plants, given, fix) if isinstance(given, str) else np.full(len(plants), given)
    is_the_tables_own = isinstance(given, str) and given not in plants.labels
    return values if plants.deflation is None or is_the_tables_own else values * plants.deflation


def _about_deflation(all_plants: Plants, plants: Plants) -> Iterator[str]:
    if plants.years and plants.deflation is not None and (plants.deflation != 1).any():
        yield (
            f"All money is that of {max(all_plants.years or ())}. A wholesale price or a further cost is taken as of "
            f"{plants.years[0]} and deflated, as the table's prices are. A carbon price and a source's cost are not."
        )


def _is_wholesale(plants: Plants, given: float | str | None) -> bool:
    return given is not None or "wholesale" in plants.outputs[0].price_header.lower()


def _span(values: Floats, currency: str) -> str:
    return " to ".join(dict.fromkeys(money(end(values), currency) for end in (np.nanmin, np.nanmax)))


def _about_the_data(plants: Plants, capacity: Floats | None) -> Iterator[Concern]:
    yield from (concern for concern in concerns(plants) if concern.serious or concern.kind in _HEEDED)
    if len(plants.outputs) > 1:
        fact = (
            f"All fuel and emissions are charged to {plants.outputs[0].name}, which is 1 of {len(plants.outputs)} "
            "outputs. That overstates running costs and intensities."
        )
        yield Concern("outputs", fact, Advice(""))
    if capacity is not None and (capacity > 0).any():
        load = float(np.median(plants.outputs[0].values[capacity > 0] / capacity[capacity > 0])) / HOURS
        if not _PLAUSIBLE_LOAD[0] <= load <= _PLAUSIBLE_LOAD[1]:
            fact = (
                f"The median plant makes {figure(100 * load, 3)}% of what its capacity can in a year, so the room to "
                "rise is implausible."
            )
            advice = "Check the unit of capacity, and that the figures are for a year."
            yield Concern("load", fact, Advice(advice, Suggestion("units", "UNIT", "capacity")), serious=True)


def _about_prices(all_plants: Plants, plants: Plants, policy: Policy, wholesale: Floats) -> Iterator[Concern]:
    median = float(np.nanmedian(wholesale))
    is_at = f"its median is {money(median, plants.currency)} a MWh"
    if not _is_wholesale(plants, policy.wholesale_price) and retail_price(plants):
        fact = f"The table's electricity price looks like a retail one: {is_at}. That overstates every break-even."
        yield Concern(BREAK_EVENS, fact, Advice("Give a wholesale price.", "wholesale_price"))
    if policy.wholesale_price is not None and is_implausible_price(median, plants.currency):
        fact = f"The wholesale price is implausible: {is_at}."
        yield Concern(BREAK_EVENS, fact, Advice("Check its unit.", "wholesale_price"))
    if lacking := int(np.isnan(wholesale).sum()):
        fact = f"No wholesale price, and so no break-even, for {count(lacking, 'plant')}. None counts as exposed."
        yield Concern(BREAK_EVENS, fact, Advice(""))
    lacks_its_deflator = plants.deflation is None and any(note.startswith(DEFLATED) for note in plants.notes)
    if lacks_its_deflator and plants.years and plants.years[0] != max(all_plants.years or ()):
        for name in ("wholesale_price", "further_cost"):
            given = getattr(policy, name)
            if price_column(plants, given, name) in plants.labels if isinstance(given, str) else given:
                fact = (
                    f"The {name.replace('_', ' ')} is taken as it stands, though the table's prices are deflated: a "
                    "study from macq 0.1 doesn't keep its deflator."
                )
                yield Concern("deflator", fact, Advice("Read the table again."))
