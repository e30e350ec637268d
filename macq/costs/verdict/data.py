"""What the data check means for a result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from macq.costs.levers import cheapest_levers
from macq.costs.parts import plant_groups
from macq.costs.record import Estimate
from macq.costs.summaries import percentile
from macq.costs.verdict.finding import SERIOUS_SHARE, Finding
from macq.data.checking.concerns import concerns
from macq.data.checking.plausibility import retail_price
from macq.data.spelling.headers import CARBON, pollutant_in
from macq.errors import Advice, Suggestion
from macq.wording import money

_SLIP = "figures that don't fit their units", "A cost is off by as much as the figures that it rests on."
# For each kind of concern that the verdict reports, its topic and its meaning.
CONCERNS = {
    **dict.fromkeys(("heat_rate", "emission_factor", "price", "ratio", "jump", "over_capacity"), _SLIP),
    "zero": ("figures of 0", "Such a row looks the cheapest, and bends the frontier for the others."),
    "transformed": ("figures that are scaled or logged", "A cost is then in no money, and for no ton."),
    "aggregate": ("a total among the rows", "It counts the others twice, and sets the scale for them."),
    "part_year": ("a part of a year", "Such rows look small and idle beside the others."),
    "price_of_another_year": ("prices of another year", "A cost is in proportion to its price."),
    "shared_id": ("repeated rows", "Each such row counts by itself, and is priced against its own others."),
    "duplicates": ("repeated rows", "Copies weigh twice in a frontier and in the averages."),
    "price_of_another_fuel": ("the price of another fuel", "The cost of cutting fuel rests on it."),
    "heat_and_power": (
        "plants that also make heat",
        "They look wasteful beside plants that only make power, and cutting their fuel would also cut heat.",
    ),
    "stand_in": (
        "prices that stand in",
        "A cost is in proportion to its price, so a price for each would spread the costs more.",
    ),
    "outlier": ("a gross outlier", "It sets the scale, and with it the direction, for all the others."),
    "unknown_pollutant": ("an unknown pollutant", "The figures that are plausible depend on it."),
    "unchecked": ("units that can't be checked", "A slip of units would pass unseen."),
}
# A retail price is a finding where halving it moves the median by more than this share.
_MOVES_MEDIAN = 0.05


def data_findings(result: Estimate) -> Iterator[Finding]:
    yield from _from_the_check(result)
    name = result.pollutant.name
    if pollutant_in(name, result.pollutant.header) not in (None, *CARBON):
        yield Finding(
            "no_controls",
            True,
            1.0,
            "no scrubbers or burners in the model",
            f"Every MAC of {name} is only an upper bound, as the model knows no scrubbers or low-NOx burners.",
            "It is the cost of burning less, and a plant with such controls would pay less.",
            "Quote it beside an engineering estimate of the controls.",
        )
    yield from _retail_price(result)


def retail_caveat(result: Estimate) -> str:
    """For wherever output costs or margins show. Empty unless the electricity price looks like a retail one."""
    if (price := retail_price(result.data)) is None:
        return ""
    return (
        f"The electricity price looks like a retail one: its median is {money(price, result.data.currency)} a MWh. "
        "A plant earns the wholesale price, so the cost of cutting output and the margin would be overstated."
    )


def _retail_price(result: Estimate) -> Iterator[Finding]:
    if (price := retail_price(result.data)) is None:
        return
    outputs = tuple(replace(output, price=np.asarray(output.price) / 2) for output in result.data.outputs)
    mac, halved = result.costs.mac, cheapest_levers(replace(result.data, outputs=outputs), result.rates).mac
    if percentile(halved, 50) < (1 - _MOVES_MEDIAN) * percentile(mac, 50):
        now, then = (money(value, result.data.currency) for value in (price, percentile(halved, 50)))
        yield Finding(
            "retail_price",
            False,
            float(np.mean(halved < mac)),
            "a retail electricity price",
            f"The electricity price of {now} a MWh looks like a retail one, and at half that the median MAC is {then}.",
            "A plant earns the wholesale price, so the cost of cutting output would be overstated.",
            Advice(
                "If so, give the table a wholesale price. One that is for the cash model alone changes no MAC.",
                Suggestion("electricity_price", "PRICE"),
            ),
        )


def _from_the_check(result: Estimate) -> Iterator[Finding]:
    """Each of the user's own groups is checked as if it were the whole file. Of one kind, the worst group's stand."""
    plants = result.all_plants
    groups = plant_groups(plants, result.settings) if result.settings.frontier_by else {None: np.arange(len(plants))}
    by_kind: dict[str, dict[str | None, list[Finding]]] = {}
    for group, rows in groups.items():
        if not np.isin(rows, result.shown).any():
            continue
        for concern in concerns(plants if group is None else plants.take(rows)):
            if concern.kind in CONCERNS:
                touched = rows if concern.serious and not concern.plants else rows[list(concern.plants)]
                share = float(np.isin(result.shown, touched).mean())
                topic, meaning = CONCERNS[concern.kind]
                fact = concern.fact if group is None else f'In the group "{group}": {concern.fact}'
                serious = concern.serious or share >= SERIOUS_SHARE
                finding = Finding(concern.kind, serious, share, topic, fact, meaning, concern.advice)
                by_kind.setdefault(concern.kind, {}).setdefault(group, []).append(finding)
    for by_group in by_kind.values():
        worst = max(by_group.values(), key=lambda found: max((each.serious, each.share) for each in found))
        likewise = f" It is so in {len(by_group)} groups." if len(by_group) > 1 else ""
        yield from (replace(finding, meaning=finding.meaning + likewise) for finding in worst)
