"""The cash model's findings and assumptions in words, the same in the terminal, the dashboard and the report."""

from __future__ import annotations

import math

from macq.costs.findings import describe_data
from macq.costs.units import TONNES
from macq.data.plants.regions import region_column
from macq.data.plants.subsets import BLANK
from macq.errors import Advice, Suggestion
from macq.studies.cash.assumptions import FALL_RANGE
from macq.studies.cash.fleet import CashFleet, is_wholesale, named
from macq.studies.cash.outcome import Outcome
from macq.studies.cash.response import DIRTIER_OVER, FALL, NO_CLEANER, RISES, ROOM
from macq.wording import amount, count, figure, money, percent

_SUGGESTIONS = {FALL: ["max_fall"], ROOM: ["max_load", "sources"], NO_CLEANER: ["sources"]}
# With less than this share of its emissions to cut at any price, a fleet can hardly move.
_HARDLY = 0.01
_MUCH = 0.05  # of emissions
_MANY = 0.25  # of the plants


def heading(fleet: CashFleet) -> str:
    year = (
        f", of which {count(len(fleet.data), 'plant')} in {fleet.data.years[0]}"
        if fleet.data.years and fleet.all_plants.is_panel
        else ""
    )
    return f"{describe_data(fleet.all_plants)}{year}"


def memo(found: Outcome, carbon_price: float) -> tuple[str, str, str]:
    """What is cut, what that costs, and who is exposed."""
    fleet, at, currency = found.fleet, found.at(carbon_price), found.fleet.data.currency
    price, tons = f"{money(carbon_price, currency)} a {fleet.ton}", at["abatement"]
    low, high = (_share(found, at[f"abatement_{end}"]) for end in ("low", "high"))
    falls = f"a dirtier plant can fall by {' to '.join(map(percent, FALL_RANGE))}"
    spread = f" ({' to '.join(dict.fromkeys((low, high)))} if {falls})" if at["abatement_high"] > 0 else ""
    bill = f"carbon bill of {money(at['bill'], currency)} a year is a transfer, and no cost to the economy."
    if tons > 0:
        is_all = math.isclose(tons, found.end["abatement"])
        cleaner = "power" if found.response.sources else "plants"
        return (
            f"At {price}, generation moves to cleaner {cleaner}, and "
            f"{fleet.pollutant} falls by {amount(tons)} {fleet.ton}s a year: {_share(found, tons)} of the fleet's "
            f"emissions{spread}{', and no higher price cuts more within these limits' if is_all else ''}.",
            f"The switch adds {money(at['cost'], currency)} a year to running costs, or "
            f"{money(at['cost'] / tons, currency)} for each {fleet.ton} cut; the {bill}",
            exposure(found, carbon_price),
        )
    beyond = " beyond what pays already" if found.response.order.at_zero.any() else ""
    lead = "This table alone can't say what a price would cut: at" if can_hardly_move(found) else "At"
    return (
        f"{lead} {price}, no generation moves{beyond}, so no {fleet.pollutant} is cut{spread}; the limit is "
        f"{at['limit']}.",
        f"Running costs stay as they are; the {bill}",
        exposure(found, carbon_price),
    )


def exposure(found: Outcome, carbon_price: float) -> str:
    fleet, at = found.fleet, found.at(carbon_price)
    sizes = [f"{at['uncovered_capacity']:,.0f} MW"] if fleet.capacity is not None else []
    sizes.append(f"{percent(at['uncovered_generation'] / fleet.generation.sum())} of generation")
    plants = f"{at['uncovered_plants']:,} of the {count(len(fleet.data), 'plant')}"
    if at["uncovered_plants"]:
        plants += f", with {' and '.join(sizes)},"
    price = "wholesale price" if is_wholesale(fleet.data, found.policy.wholesale_price) else "table's electricity price"
    costs = "running cost" if found.policy.further_cost else "fuel"
    return (
        f"If the {price} did not rise, {plants} would not cover their {costs} and carbon, against "
        f"{fleet.is_uncovered(0).sum():,} with no carbon price."
    )


def limit_at(found: Outcome, carbon_price: float) -> str:
    price = money(carbon_price, found.fleet.data.currency)
    return _with_limits(found, carbon_price, f"At {price}, the limit is")


def curve_end(found: Outcome) -> str:
    if (tons := found.end["abatement"]) > 0:
        return _with_limits(found, math.inf, f"No price cuts more than {_share(found, tons)}. The limit is")
    return _with_limits(found, math.inf, "No price cuts anything. The limit is")


def pays_already(found: Outcome) -> str:
    fleet, order, tons = found.fleet, found.response.order, found.pays_already
    if not order.at_zero.any():
        return "No move pays without a carbon price."
    saved = money(-float(order.at_zero @ order.running_cost), fleet.data.currency)
    return (
        f"Some moves pay already, and yet are not made: they would save {saved} and {'cut' if tons >= 0 else 'add'} "
        f"{amount(abs(tons))} {fleet.ton}s ({_share(found, abs(tons))}). The model knows no grid, contracts or hours "
        "of the day, so it credits none of that to the price."
    )


def cap(found: Outcome) -> str:
    met = found.cap
    assert met is not None
    fleet, currency = found.fleet, found.fleet.data.currency
    cut = f"a cut of {100 * met['cut']:g}% ({amount(met['abatement'])} {fleet.ton}s)"
    if met["carbon_price"] is None:
        most = math.floor(1e4 * found.end["share_of_emissions"] + 1e-8) / 100
        return f"No carbon price meets {cut}." + (f" The most that any price cuts is {most:g}%." if most > 0 else "")
    return (
        f"It takes {money(in_cents(met['carbon_price']), currency)} a {fleet.ton} to meet {cut}, as a tax or as the "
        f"price of a permit. That adds {money(met['cost'], currency)} to running costs, and the bill is "
        f"{money(met['bill'], currency)}."
    )


def in_cents(price: float) -> float:
    """Rounded up, so that it still meets its cap."""
    return math.ceil(100 * price - 1e-10) / 100


def can_hardly_move(found: Outcome) -> bool:
    """For want of anything cleaner, which a source would fix."""
    end = found.end
    return not found.response.sources and end["share_of_emissions"] < _HARDLY and end["limit"] in (NO_CLEANER, ROOM)


def warnings(found: Outcome) -> list[str]:
    """What a reader must know before quoting a figure."""
    fleet, said = found.fleet, list(found.fleet.warnings)
    if can_hardly_move(found):
        little = "Hardly anything" if found.end["abatement"] > 0 else "Nothing"
        lack = (
            "no capacity in MW, so no plant can rise" if fleet.capacity is None else "too few cleaner plants with room"
        )
        lack = lack if (found.response.roles == RISES).any() else "no cleaner plant to take over"
        text = f"{little} can move: the table has {lack}. Name a source of cleaner power."
        said.insert(0, Advice(text, Suggestion("sources", "NAME=COST,INTENSITY,SHARE")))
    if (uncovered := fleet.is_uncovered(0)).mean() >= _MANY:
        said.append(
            Advice(
                f"With no carbon price, {uncovered.sum():,} of the {len(uncovered):,} plants would not cover their "
                "costs, and yet they ran. They may earn more than is assumed, as in peak hours, or pay less for fuel. "
                "Their break-evens are then too low.",
                "wholesale_price",
            )
        )
    if abs(found.pays_already) >= _MUCH * found.emitted:
        said.append(
            f"Moves that pay with no carbon price would already {'cut' if found.pays_already > 0 else 'add'} "
            f"{_share(found, abs(found.pays_already))} of emissions, and are not counted. So much suggests a cost that "
            "is too low, or a limit that is too loose."
        )
    if header := unused_regions(found):
        text = f'Power moves freely among all the plants, though "{header}" has several values. That overstates a cut.'
        said.append(Advice(text, Suggestion("region", header)))
    return said


def unused_regions(found: Outcome) -> str | None:
    """A column that looks like regions, where plants take over from each other with no regard to it."""
    order, plants = found.response.order, found.fleet.data
    is_free = found.policy.region is None and (order.room * ~order.falls)[: len(plants)].any()
    return region_column(plants) if is_free and found.end["share_of_emissions"] >= _HARDLY else None


def assumptions(found: Outcome) -> list[str]:
    fleet, policy, response = found.fleet, found.policy, found.response
    regions = f'within each "{policy.region}" ({len(response.regions):,} in all)' if policy.region else "in one region"
    blank = " Plants that have none share one." if BLANK in response.regions else ""
    over = f"{figure(DIRTIER_OVER / TONNES[fleet.ton], 3)} {fleet.ton}s a MWh"
    rise = f"Others can rise to {100 * policy.max_load:g}% of capacity."
    lines = [
        f"Generation moves {regions}, and its total stays the same.{blank}",
        f"A dirtier plant, with over {over}, can fall by {100 * policy.max_fall:g}%. "
        + ("No other can rise, as the table has no capacity in MW." if fleet.capacity is None else rise),
        *(
            f'The source "{each.name}" costs {money(each.cost, fleet.data.currency)} and emits '
            f"{figure(each.intensity)} {fleet.ton}s a MWh, and can make {100 * each.share:g}% of a region's generation."
            for each in response.sources
        ),
        " ".join(fleet.notes),
    ]
    if held := int(fleet.is_implausible.sum()):
        which = f"{count(held, 'plant')}, {named(fleet.data, fleet.is_implausible)}"
        lines.append(f"Held as they are, for an implausible heat rate or emission factor: {which}.")
    if fleet.is_more_than_shown:
        lines.append("All the plants count here, and not only those that are shown.")
    return [*lines, "It is one year, in the short run: no closures, new plants or change in demand."]


def _share(found: Outcome, tons: float) -> str:
    share = tons / found.emitted
    return f"{share:z.1%}" if share >= 0.001 or tons <= 0 else f"{figure(100 * share, 1)}%"


def _with_limits(found: Outcome, carbon_price: float, lead: str) -> Advice:
    limits, emitted = found.response.limits(carbon_price), found.response.by_region(found.fleet.emissions)
    shares = {str(limit): emitted[limits == limit].sum() / found.emitted for limit in set(limits)}
    each = [
        f"{limit} in {count(int((limits == limit).sum()), 'region')} ({percent(shares[limit])} of emissions)"
        for limit in sorted(shares, key=lambda limit: (-shares[limit], limit))
    ]
    return Advice(
        f"{lead} {'; '.join(each if len(each) > 1 else shares)}.", _SUGGESTIONS.get(found.response.limit(carbon_price))
    )
