"""How far a result can be trusted, in plain words, from the result itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from macq.arrays import Mask
from macq.costs.levers import ADD_FUEL, FREE, NOT_PRICED, Costs
from macq.costs.rates import Fitted
from macq.costs.summaries import rank_correlation
from macq.costs.tables import crossing
from macq.data.plants import Variable
from macq.wording import count

# A finding is serious when it touches the MAC of at least this share of the plants.
_SERIOUS_SHARE = 0.25
_COLLINEAR = 0.95
_FOLLOWS_PRICE = 0.9
_PLANTS_PER_VARIABLE = 6
# A range is wide when it spans more than this share of the MAC.
WIDE_RANGE = 0.5


@dataclass(frozen=True)
class Finding:
    key: str
    serious: bool
    fact: str
    meaning: str
    advice: str

    def __str__(self) -> str:
        return f"{self.fact} {self.meaning} {self.advice}"


@dataclass(frozen=True)
class Verdict:
    findings: tuple[Finding, ...]

    @property
    def serious(self) -> bool:
        return any(finding.serious for finding in self.findings)

    @property
    def headline(self) -> str:
        if self.serious:
            return "Treat these costs with caution: the data do not support many of them."
        if self.findings:
            return f"These costs are usable, with {count(len(self.findings), 'caveat')}."
        return "None of macq's checks found a weakness."

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"- {finding}" for finding in self.findings)])


def judge(fitted: Fitted, costs: Costs, table: pd.DataFrame, pollutant: Variable) -> Verdict:
    findings = [*_plant_findings(fitted, costs, table), *_fleet_findings(fitted, costs, pollutant)]
    return Verdict(tuple(sorted(findings, key=lambda finding: not finding.serious)))


def wide_ranges(table: pd.DataFrame) -> Mask:
    width = table["mac_high"] - table["mac_low"]
    return np.asarray(width > np.maximum(WIDE_RANGE * table["mac"], 1e-3 * table["mac"].mean()))


def _plant_findings(fitted: Fitted, costs: Costs, table: pd.DataFrame) -> Iterator[Finding]:
    nobody = np.zeros(len(table), dtype=bool)
    other = "another direction" if fitted.model.technology.separates_emissions else "by-production"

    def finding(key: str, at: Mask, harmed: Mask | None, fact: str, meaning: str, advice: str) -> list[Finding]:
        serious = bool((at if harmed is None else harmed).mean() >= _SERIOUS_SHARE)
        where = f"{at.sum():,} of {len(table):,} plants"
        return [Finding(key, serious, fact.format(where), meaning, advice)] if at.any() else []

    yield from finding(
        "negative",
        costs.outputs.costs.min(axis=1) < 0,
        None,
        "Cutting output has a negative cost at {}.",
        "There the model lets emissions fall with nothing given up, so the MAC is a formula and no trade-off.",
        "Try by-production, or rule out negative emission slopes.",
    )
    yield from finding(
        "not_priced",
        costs.strategy == NOT_PRICED,
        None,
        "No lever has a price at {}.",
        "Their MAC is empty, and means and medians leave them out.",
        f"Try {other}, or more plants.",
    )
    yield from finding(
        "free",
        costs.strategy == FREE,
        None,
        "The MAC is 0 at {}.",
        "The frontier is flat in emissions there: the data show no trade-off, which does not make cuts free.",
        f"Try {other}.",
    )
    yield from finding(
        "wide_ranges",
        wide_ranges(table) if "mac_low" in table else nobody,
        None,
        "The MAC's identified range is wider than half its value at {}.",
        "Other planes fit just as well there, and macq's rule picks the flattest.",
        "Quote the range for these plants.",
    )
    decisive = costs.set_by_direction & costs.by_output
    yield from finding(
        "set_by_direction",
        costs.set_by_direction,
        decisive,
        "The direction, and not the data, sets the cost of cutting output at {}.",
        f"That cost is the MAC at {decisive.sum() or 'none'} of them.",
        "Try other directions before you quote it.",
    )
    yield from finding(
        "add_fuel",
        costs.strategy == ADD_FUEL,
        None,
        "The cheapest lever is to burn more fuel at {}.",
        "That is the slope of a fitted frontier, and hardly something a plant can do.",
        f"Try {other}, and check whether the fleet mixes fuels.",
    )
    one_unpriced = np.isinf(costs.outputs.cost) | np.isinf(costs.fuels.cost)
    yield from finding(
        "unpriced_lever",
        one_unpriced & (costs.strategy != NOT_PRICED),
        nobody,
        "One of the two levers has no price at {}.",
        "The frontier is flat along it, so the MAC rests on the other lever alone.",
        "Try another direction.",
    )
    yield from finding(
        "crossing",
        crossing(fitted),
        None,
        "Frontiers cross at {}.",
        "Which frontiers are nearest is then a convention.",
        "Try a coarser grid, or expectiles.",
    )


def _fleet_findings(fitted: Fitted, costs: Costs, pollutant: Variable) -> Iterator[Finding]:
    plants = fitted.model.plants
    is_separate = fitted.model.technology.separates_emissions
    fuels = np.column_stack([fitted.model.scaled.fuels.values, np.ones(len(plants))])
    unexplained = pollutant.values - fuels @ np.linalg.lstsq(fuels, pollutant.values)[0]
    correlation = np.sqrt(max(0.0, 1 - unexplained.var() / pollutant.values.var()))
    if correlation >= _COLLINEAR:
        yield Finding(
            "collinear",
            not is_separate,
            f"{pollutant.name} is almost proportional to fuel (r = {correlation:.3f}).",
            "By-production expects that, but its fuel rate is then little more than one over the emission factor."
            if is_separate
            else "This technology can hardly tell the effect of the one from that of the other.",
            "Compare the technologies." if is_separate else "Compare with by-production.",
        )
    follows = rank_correlation(costs.mac, np.asarray(plants.fuels[0].price))
    if follows >= _FOLLOWS_PRICE:
        yield Finding(
            "follows_price",
            False,
            f"The MAC mostly ranks plants by their fuel price (rank correlation {follows:.2f}).",
            "It is the market value of the fuel not burned, and no cash outlay.",
            "Check the fuel prices, and see the margin given up." if is_separate else "Check the fuel prices.",
        )
    smallest = min(len(fleet.rows) for fleet in fitted.model.fleets)
    variables = len(plants.variables)
    if smallest < _PLANTS_PER_VARIABLE * variables:
        yield Finding(
            "few_plants",
            False,
            f"A frontier rests on only {smallest} plants for {variables} variables.",
            "Single plants then shape it.",
            "Run the stability study, or add plants.",
        )
