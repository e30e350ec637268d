"""The cash model's findings at its first price, in the words that the terminal, the pages and the files share."""

from __future__ import annotations

import math

from macq.costs.findings import describe_data
from macq.errors import Advice
from macq.studies.cash.fleet import CashFleet
from macq.studies.cash.outcome import Outcome
from macq.studies.cash.plant_table import leaders
from macq.studies.cash.response import FALL, FALLS, NO_CLEANER, NO_DIRTIER, RISES, ROOM
from macq.studies.cash.sensitivity import ASSUMPTIONS
from macq.wording import amount, count, figure, in_a_list, money, percent

_SUGGESTIONS = {FALL: ["max_fall"], ROOM: ["max_load", "max_rise", "sources"], NO_CLEANER: ["sources"]}
# With less than this share of its emissions to cut at any price, a fleet can hardly move.
_HARDLY = 0.01


def heading(fleet: CashFleet) -> str:
    year = (
        f", of which {count(len(fleet.data), 'plant')} in {fleet.data.years[0]}"
        if fleet.data.years and fleet.all_plants.is_panel
        else ""
    )
    return f"{describe_data(fleet.all_plants)}{year}"


def memo(found: Outcome) -> tuple[str, str, str]:
    if can_hardly_move(found):
        return _bill(found), gains_and_losses(found), _joined(_why_little_moves(found), exposure(found))
    return _cut(found), _costs(found), _joined(movers(found), gains_and_losses(found), exposure(found))


def can_hardly_move(found: Outcome) -> bool:
    """For want of a cleaner or a dirtier plant, and not of a higher price. Its bill then leads."""
    end, most = found.end, found.answer["abatement_high"]
    is_little = max(end["abatement"], most) < _HARDLY * found.emitted
    return is_little and (end["limit"] == NO_DIRTIER or not found.response.sources)


def at_price(found: Outcome) -> str:
    return f"{_money(found, found.price)} a {found.fleet.ton}"


def _cut(found: Outcome) -> str:
    fleet, at = found.fleet, found.answer
    placeholders = [source.name for source in found.response.sources if source.placeholders]
    lead = f"At {at_price(found)}" + (f", on placeholder figures for {in_a_list(placeholders)}" if placeholders else "")
    if (tons := at["abatement"]) > 0:
        cut = f"{fleet.pollutant} falls by {share(found, tons)}, or {amount(tons)} {fleet.ton}s a year"
    else:
        beyond = " beyond what pays already" if found.response.order.at_zero.any() else ""
        cut = f"no generation moves{beyond}, so no {fleet.pollutant} is cut"
    if found.swings.empty:
        return f"{lead}, {cut}."
    low, high = (share(found, at[f"abatement_{end}"]) for end in ("low", "high"))
    most = ASSUMPTIONS[found.swings.index[0]].words
    return f"{lead}, {cut}. The range is {low} to {high}, and what matters most is {most}."


def _costs(found: Outcome) -> str:
    at = found.answer
    added = f"The plants' power costs {_money(found, at['added_per_mwh'])} more a MWh."
    bill = f"The carbon bill, a transfer, is {_money(found, at['bill'])} a year"
    if at["abatement"] <= 0:
        return f"{added} {bill}."
    each = f"{_money(found, at['cost'] / at['abatement'])} for each {found.fleet.ton} cut"
    return f"{added} {bill}, and switching costs {_money(found, at['cost'])}, or {each}."


def _bill(found: Outcome) -> str:
    at, added = found.answer, found.price * found.fleet.intensity[~found.fleet.is_implausible]
    ends = dict.fromkeys(_money(found, end) for end in (min(added, default=0), max(added, default=0)))
    by_plant = f", or {' to '.join(ends)} from plant to plant" if len(ends) > 1 else ""
    return (
        f"At {at_price(found)}, the carbon bill is {_money(found, at['bill'])} a year. "
        f"Power costs {_money(found, at['added_per_mwh'])} more a MWh{by_plant}."
    )


def _why_little_moves(found: Outcome) -> str:
    roles, tons = found.response.roles, found.answer["abatement"]
    if not (roles == FALLS).any():
        lack = "no dirtier plant to replace"
    elif not (roles == RISES).any():
        lack = "no cleaner plant to take over"
    elif found.fleet.capacity is None:
        lack = "no capacity in MW, so no plant can rise"
    elif found.pays_already >= _HARDLY * found.emitted:
        lack = "few moves but those that pay already"
    else:
        lack = "little room to switch, within the regions and limits that are assumed"
    cut = f"{found.fleet.pollutant} falls by only {share(found, tons)}" if tons > 0 else "No cut is counted"
    return f"{cut}, as the table has {lack}."


def movers(found: Outcome) -> str:
    falling, rising = leaders(found.named, "generation_change")
    if falling.empty or rising.empty:
        return ""
    (falls, fall), (rises, rise) = (rows[["plant", "generation_change"]].iloc[0] for rows in (falling, rising))
    return f"{falls} falls most, by {amount(-fall)} MWh, and {rises} rises most, by {amount(rise)} MWh."


def gains_and_losses(found: Outcome) -> str:
    losing, gaining = leaders(found.named, "margin_a_year")
    whose = "each region's" if len(found.response.regions) > 1 else "the"
    lead = f"If the power price rises by {whose} mean carbon cost"
    if losing.empty or gaining.empty:
        return f"{lead}, no plant gains at another's expense."
    (loses, loss), (gains, gain) = (rows[["plant", "margin_a_year"]].iloc[0] for rows in (losing, gaining))
    return f"{lead}, {gains} gains most, {_money(found, gain)} a year, and {loses} loses most, {_money(found, -loss)}."


def exposure(found: Outcome) -> str:
    """Empty with no wholesale price, as a retail one would hide who is exposed."""
    fleet, at = found.fleet, found.answer
    if not fleet.is_wholesale:
        return ""
    sizes = [f"{at['uncovered_capacity']:,.0f} MW"] if fleet.capacity is not None else []
    sizes.append(f"{percent(at['uncovered_generation'] / fleet.generation.sum())} of generation")
    plants = f"{at['uncovered_plants']:,} of the {count(len(fleet.data), 'plant')}"
    if at["uncovered_plants"]:
        plants += f", with {' and '.join(sizes)},"
    costs = "running cost" if found.policy.further_cost else "fuel"
    return (
        f"If the wholesale price did not rise, {plants} would not cover their {costs} and carbon, against "
        f"{fleet.is_uncovered(0).sum():,} with no carbon price; that is no forecast of closures."
    )


def limit(found: Outcome) -> str:
    return _with_limits(found, found.price, f"At {_money(found, found.price)}, the limit is")


def curve_end(found: Outcome) -> str:
    if (tons := found.end["abatement"]) > 0:
        return _with_limits(found, math.inf, f"As assumed, no price cuts more than {share(found, tons)}. The limit is")
    return _with_limits(found, math.inf, "No price cuts anything. The limit is")


def pays_already(found: Outcome) -> str:
    fleet, order, tons = found.fleet, found.response.order, found.pays_already
    saved = money(-float(order.at_zero @ order.running_cost), fleet.data.currency)
    return (
        f"Some moves pay with no carbon price, and yet are not made: they would save {saved} a year, and "
        f"{'cut' if tons >= 0 else 'add'} {share(found, abs(tons))} of emissions. The model knows no grid, contracts "
        "or hours of the day, so it credits none of that to the price."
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


def share(found: Outcome, tons: float) -> str:
    """Of the fleet's emissions."""
    part = tons / found.emitted
    return f"{part:z.1%}" if part >= 0.001 or tons <= 0 else f"{figure(100 * part, 1)}%"


def _money(found: Outcome, value: float) -> str:
    return money(value, found.fleet.data.currency)


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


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
