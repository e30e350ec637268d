"""What the data check means for a result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from macq.costs.verdict.finding import SERIOUS_SHARE, Finding
from macq.data.checks import concerns
from macq.data.checks.plausibility import retail_price
from macq.data.headers import CARBON, pollutant_in
from macq.data.table import quoted
from macq.errors import Advice, Mend
from macq.wording import money

if TYPE_CHECKING:
    from macq.costs.result import Result

_SLIP = "the figures don't fit their units", "A cost is off by as much as the figures that it rests on."
# For each kind of concern, its cause and its meaning. The verdict has findings of its own for the other kinds.
CONCERNS = {
    **dict.fromkeys(("heat_rate", "emission_factor", "price"), _SLIP),
    "shared_id": ("rows repeat a plant", "Each such row counts as a plant, and is priced against its own others."),
    "duplicates": ("rows repeat a plant", "Copies weigh twice in a frontier and in the averages."),
    "mixed_fuels": (
        "the fleet mixes fuels",
        "Plants that burn different fuels don't share an emissions frontier, so one frontier misprices them.",
    ),
    "price_of_another_fuel": ("the fuel price is another fuel's", "The cost of cutting fuel rests on it."),
    "heat_and_power": (
        "many plants also make heat",
        "They look wasteful beside plants that only make power, and cutting their fuel would also cut heat.",
    ),
    "stand_in": ("", "A cost is in proportion to its price, so the plants' own prices would spread the costs more."),
    "outlier": ("a few plants dwarf the rest", "It sets the scale, and with it the direction, for every other plant."),
    "unknown_pollutant": ("", "The figures that are plausible depend on it."),
    "unchecked": ("", "A slip of units would pass unseen."),
}


def data_findings(result: Result) -> Iterator[Finding]:
    yield from _from_the_check(result)
    name = result.pollutant.name
    if pollutant_in(name, result.pollutant.header) not in (None, *CARBON):
        yield Finding(
            "no_controls",
            True,
            f"The MAC of {name} knows no scrubbers or low-NOx burners.",
            "It is the cost of burning less, and so only an upper bound on what a plant with such controls would pay.",
            "Quote it as an upper bound, beside an engineering estimate of the controls.",
            f"they are only upper bounds for {name}",
        )
    if retail := retail_finding(result):
        yield retail


def retail_finding(result: Result) -> Finding | None:
    """It also stands wherever output costs or margins show."""
    if (price := retail_price(result.data)) is None:
        return None
    return Finding(
        "retail_price",
        False,
        f"The electricity price looks like a retail one: its median is {money(price, result.data.currency)} a MWh.",
        "A plant earns the wholesale price, so the cost of cutting output and the margin would be overstated.",
        Advice(
            "If so, give the table a wholesale price. One that is for the cash model alone changes no MAC.",
            Mend("electricity_price", "PRICE"),
        ),
    )


def _from_the_check(result: Result) -> Iterator[Finding]:
    """Each group is checked as if it were the whole file. Of one kind, the worst group speaks for the others."""
    by_kind: dict[str, list[tuple[str | None, Finding]]] = {}
    for part in result.shown_parts:
        for concern in concerns(part.model.plants) if part.model else ():
            if concern.kind in CONCERNS:
                cause, meaning = CONCERNS[concern.kind]
                touched = np.isin(result.shown, part.rows[list(concern.plants)]).mean()
                serious = concern.serious or bool(touched >= SERIOUS_SHARE)
                finding = Finding(concern.kind, serious, concern.fact, meaning, concern.advice, cause)
                by_kind.setdefault(concern.kind, []).append((part.group, finding))
    for found in by_kind.values():
        worst = max(found, key=lambda each: each[1].serious)[0]
        others = list(dict.fromkeys(group for group, _ in found if group is not None and group != worst))
        likewise = f" The same goes for {quoted(others, most=3)}." if others else ""
        for finding in (finding for group, finding in found if group == worst):
            yield (
                finding if worst is None else replace(finding, fact=f'In the group "{worst}": {finding.fact}{likewise}')
            )
