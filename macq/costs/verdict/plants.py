"""Weaknesses at some of a result's plants."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from macq.arrays import Mask
from macq.costs.levers import ADD_FUEL, FREE, NOT_PRICED
from macq.costs.tables import crossing
from macq.costs.verdict.finding import SERIOUS_SHARE, Finding
from macq.data.table import quoted
from macq.errors import Advice, Mend
from macq.wording import money

if TYPE_CHECKING:
    from macq.costs.result import Result

# Every fleet has unpinned plants at its edges, a quarter of a small one. They are marked, and kept out of the
# headlines, so they are serious only where they are most of the fleet, or where they multiply the mean by this.
_MOST, _MULTIPLIED = 0.5, 2.0


def plant_findings(result: Result) -> Iterator[Finding]:
    costs, rates, pins = result.costs, result.rates, result.pins
    has_by_production = result.data.fuels and not result.settings.entry.separates_emissions
    other = "by-production" if has_by_production else "another direction"

    def finding(
        key: str, at: Mask, fact: str, meaning: str, advice: str, cause: str, serious: bool | None = None
    ) -> list[Finding]:
        where = f"{at.sum():,} of {len(at):,} {result.data.row_noun}s"
        serious = bool(at.mean() >= SERIOUS_SHARE if serious is None else serious)
        return [Finding(key, serious, fact.replace("{}", where, 1), meaning, advice, cause)] if at.any() else []

    yield from _inflated_mean(result)
    refused = [part for part in result.shown_parts if part.refusal]
    yield from finding(
        "unpriced_groups",
        ~rates.is_fitted,
        f"No frontier could be fitted for {{}}, those of {quoted([str(part.group) for part in refused], most=60)}.",
        "They are not priced, and means and medians leave them out.",
        refused[0].refusal or "" if refused else "",
        "many plants have no frontier",
    )
    yield from finding(
        "unsolved",
        rates.is_unsolved,
        "The plant's own plane could not be solved at {}.",
        "They are not priced. The frontiers, and the other plants' costs, are unaffected.",
        "Try another direction.",
        "many plants could not be solved",
    )
    yield from finding(
        "negative",
        costs.outputs.costs.min(axis=1) < 0,
        "Cutting output has a negative cost at {}.",
        "There the model lets emissions fall with nothing given up, so the MAC is a formula and no trade-off.",
        Advice(f"Try {other}, or rule out negative emission slopes.", "nonnegative_emissions"),
        "the model finds no trade-off at many plants",
    )
    yield from finding(
        "not_priced",
        (costs.strategy == NOT_PRICED) & rates.is_fitted & ~rates.is_unsolved,
        "No lever has a price at {}.",
        "Their MAC is empty, and means and medians leave them out.",
        f"Try {other}, or more plants.",
        "many plants have no price",
    )
    yield from finding(
        "free",
        costs.strategy == FREE,
        "The MAC is 0 at {}.",
        "The frontier is flat in emissions there: the data show no trade-off, which does not make cuts free.",
        f"Try {other}.",
        "the model finds no trade-off at many plants",
    )
    mostly_unpinned = pins.unpinned.sum() > _MOST * np.isfinite(costs.mac).sum()
    yield from finding(
        "wide_ranges",
        pins.is_wide,
        "The MAC is not pinned at {}: its identified range is wider than half its value.",
        "Other planes fit just as well there, and macq's rule picks the flattest.",
        _or_constant_returns(result, "Quote the range for these plants."),
        "the data don't pin most of them down",
        mostly_unpinned,
    )
    yield from finding(
        "unsteady",
        pins.unpinned & ~pins.is_wide,
        "The MAC is not pinned at {}: it moves with a solver's last digits.",
        "Such plants nearly coincide with others, as very small ones do in a fleet with very large ones.",
        "Don't quote these plants, or estimate plants of like size together.",
        "the data don't pin most of them down",
        mostly_unpinned,
    )
    decisive = costs.set_by_direction & costs.by_output
    yield from finding(
        "set_by_direction",
        costs.set_by_direction,
        "The direction, and not the data, sets the cost of cutting output at {}.",
        f"That cost is the MAC at {decisive.sum() or 'none'} of them.",
        "Try other directions before you quote it.",
        "the direction sets many of them",
        decisive.mean() >= SERIOUS_SHARE,
    )
    yield from finding(
        "add_fuel",
        costs.strategy == ADD_FUEL,
        "The cheapest lever is to burn more fuel at {}.",
        "That is the slope of a fitted frontier, and hardly something a plant can do.",
        f"Try {other}, and check whether the fleet mixes fuels.",
        "many plants would have to burn more fuel",
    )
    yield from finding(
        "unpriced_lever",
        np.isinf([each.cost for each in costs.levers.values()]).any(axis=0) & (costs.strategy != NOT_PRICED),
        "One of the levers has no price at {}.",
        "The frontier is flat along it, so the MAC rests on what is left.",
        "Try another direction.",
        "",
        False,
    )
    yield from finding(
        "crossing",
        crossing(rates.residuals),
        "Frontiers cross at {}.",
        "Which frontiers are nearest is then a convention.",
        "Try a coarser grid" + (", or expectiles." if result.settings.estimator == "quantile" else "."),
        "the frontiers cross",
    )


def _or_constant_returns(result: Result, advice: str) -> str:
    """For a finding about the fleet's edges, where only a frontier with variable returns lacks a slope."""
    if result.settings.returns == "constant" or not result.settings.entry.has_planes:
        return advice
    offer = "Constant returns give the smallest and the largest plants slopes of their own, if size is no advantage."
    return Advice(f"{advice} {offer}", Mend("returns", "constant"))


def _inflated_mean(result: Result) -> Iterator[Finding]:
    summary, mac = result.summary, result.costs.mac
    if summary["mac_mean"] > _MULTIPLIED * summary["mac_mean_pinned"]:
        dearest = int(np.argmax(np.where(result.pins.unpinned, mac, -np.inf)))
        mean, pinned, median, most = (
            money(value, result.data.currency)
            for value in (summary["mac_mean"], summary["mac_mean_pinned"], summary["mac_median"], mac[dearest])
        )
        yield Finding(
            "inflated_mean",
            True,
            f"Unpinned plants more than double the mean: it is {mean} with them, and {pinned} without.",
            f"The dearest of them, {result.data.titles[dearest]} at {most}, has a cost that the data don't settle.",
            _or_constant_returns(result, f"Quote the median, {median}, and not the mean."),
            "unpinned plants drive the mean",
        )
