"""Weaknesses at some of a result's plants. Each such plant also has a note or a strategy that says so."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from macq.arrays import Mask
from macq.costs.levers import ADD_FUEL, FREE, NOT_PRICED
from macq.costs.record import Estimate
from macq.costs.tables import crossing
from macq.costs.verdict.finding import SERIOUS_SHARE, Finding
from macq.data.checking.fuel_mix import CO_FIRING
from macq.errors import Advice, Suggestion
from macq.technologies import takes
from macq.wording import count, money, percent, quoted

# An oddity at fewer plants than this is left to their own notes. A price that is lost or borrowed is always told.
_WORTH_TELLING = 0.1
# Every fleet has unpinned plants at its edges, a quarter of a small one. They are marked, and kept out of headlines.
_MANY_UNPINNED, _MOST = 1 / 3, 0.5


def plant_findings(result: Estimate) -> Iterator[Finding]:
    noun = result.noun
    costs, rates, settings = result.costs, result.rates, result.resolved
    other = "by-production" if result.data.fuels and not settings.entry.separates_emissions else "another direction"

    def finding(
        key: str, at: Mask, topic: str, fact: str, meaning: str, advice: str, least: float = 0
    ) -> Iterator[Finding]:
        if at.any() and (share := float(at.mean())) >= least:
            fact = fact.replace("{}", _so_many(result, at), 1)
            yield Finding(key, share >= SERIOUS_SHARE, share, topic, fact, meaning, advice)

    yield from _unpriced_groups(result)
    borrowed = np.isin(result.shown, [row for part in result.shown_parts if part.stands_in for row in part.served])
    small = [name for name, members in result.groups.items() if (members & borrowed).any()]
    yield from finding(
        "small_groups",
        borrowed & rates.is_fitted,
        "groups too small for their own frontiers",
        f"Wider frontiers give the rates of {{}}, as there are too few in {quoted(small, most=6)}.",
        f"Those {noun.plural} are priced among others that may be unlike them.",
        "Each one's notes say whose frontiers those are.",
    )
    yield from finding(
        "unsolved",
        rates.is_unsolved,
        "planes that could not be solved",
        f"The {noun}'s own plane could not be solved at {{}}.",
        f"They are not priced. The frontiers, and the other {noun.plural}' costs, are unaffected.",
        "Try another direction.",
    )
    yield from finding(
        "negative",
        costs.outputs.costs.min(axis=1) < 0,
        f"a negative output cost at {count(int(result.summary['negative_output_cost']), result.data.row_noun)}",
        "Cutting output has a negative cost at {}.",
        "There the model lets emissions fall with nothing given up, so the MAC is a formula and no trade-off.",
        Advice(f"Try {other}, or rule out negative emission slopes.", Suggestion("nonnegative_emissions", "true"))
        if takes(settings.entry, "nonnegative_emissions")
        else f"Try {other}.",
    )
    yield from finding(
        "not_priced",
        (costs.strategy == NOT_PRICED) & rates.is_fitted & ~rates.is_unsolved,
        f"{noun.plural} with no price",
        "No lever has a price at {}.",
        "Their MAC is empty, and means and medians leave them out.",
        f"Try {other}, or more {noun.plural}.",
    )
    yield from finding(
        "free",
        costs.strategy == FREE,
        "MACs of 0",
        "The MAC is 0 at {}.",
        "The frontier is flat in emissions there: the data show no trade-off, which does not make cuts free.",
        f"Try {other}.",
        _WORTH_TELLING,
    )
    yield from finding(
        "set_by_direction",
        costs.set_by_direction & costs.by_output,
        "MACs that the direction sets",
        "The direction, and not the data, sets the MAC at {}.",
        "Another direction would give them another cost.",
        "Try others before you quote it.",
        _WORTH_TELLING,
    )
    yield from finding(
        "add_fuel",
        costs.strategy == ADD_FUEL,
        "more fuel as the cheapest lever",
        "The cheapest lever is to burn more fuel at {}.",
        f"That is the slope of a fitted frontier, and hardly something a {noun} can do.",
        f"Try {other}.",
        _WORTH_TELLING,
    )
    yield from finding(
        "crossing",
        crossing(rates.residuals),
        "frontiers that cross",
        "Frontiers cross at {}.",
        "Which frontiers are nearest is then a convention.",
        "Try a coarser grid, or expectiles." if settings.estimator == "quantile" else "Try a coarser grid.",
        _WORTH_TELLING,
    )
    yield from finding(
        "co_firing",
        result.co_firing,
        f"{noun.plural} that co-fire",
        f"Co-firing is likely at {{}}, whose CO2 for a MMBtu is over {CO_FIRING:.0%} below the median.",
        "A coal plant that also burns gas looks cleaner than any that doesn't, and sets the others' frontier.",
        "Their notes name them. To see how far they move the costs, leave them out.",
        _WORTH_TELLING,
    )
    yield from finding(
        "coal_among_gas",
        result.coal_among_gas,
        "coal plants among gas plants",
        "Coal seems to be the fuel at {}, which share frontiers with gas plants.",
        "A ton of CO2 takes far more gas than coal, so their costs may be too high.",
        "Their notes name them. Estimate them among other coal plants.",
    )
    yield from _unpinned(result)


def _unpriced_groups(result: Estimate) -> Iterator[Finding]:
    """A few plants can have much of the emissions, so the greater share counts."""
    if not (refusals := {str(part.group): part.refusal for part in result.shown_parts if part.refusal}):
        return
    lost, advice = ~result.rates.is_fitted, next(iter(refusals.values()))
    of_emissions = float(result.emissions[lost].sum() / result.emissions.sum())
    if result.settings.skip_small_groups:
        advice = Advice("Let small groups take wider frontiers' rates.", Suggestion("skip_small_groups", "false"))
    share = max(float(lost.mean()), of_emissions)
    yield Finding(
        "unpriced_groups",
        share >= SERIOUS_SHARE,
        share,
        "groups with no frontier",
        f"No frontier could be fitted for {_so_many(result, lost)}, with {percent(of_emissions)} of the "
        f"{result.pollutant.name}: those of {quoted(list(refusals), most=6)}.",
        "They are not priced, and means and medians leave them out.",
        advice,
    )


def _unpinned(result: Estimate) -> Iterator[Finding]:
    pins, is_priced = result.pins, np.isfinite(result.costs.mac)
    if pins.unpinned.sum() <= _MANY_UNPINNED * is_priced.sum():
        return
    low, high = (float(np.median(pins.ranges[f"mac_{end}"][is_priced])) for end in ("low", "high"))
    start, end = (money(value, result.data.currency) for value in (low, high))
    allowed = f"from {start} to {end}" if np.isfinite(high) else f"from {start} up"
    advice = f"Quote the pinned {result.noun.plural}, or a {result.noun}'s range."
    if result.settings.returns == "variable" and result.settings.entry.has_planes:
        offer = "If size is no advantage, constant returns give the smallest and the largest slopes of their own."
        advice = Advice(f"{advice} {offer}", Suggestion("returns", "constant"))
    yield Finding(
        "unpinned",
        bool(pins.unpinned.sum() > _MOST * is_priced.sum()),
        float(pins.unpinned.mean()),
        "MACs that are not pinned",
        f"The data don't pin the MAC at {_so_many(result, pins.unpinned)}, and allow a median {allowed}.",
        "Other planes fit just as well there, and macq's rule picks the flattest.",
        advice,
    )


def _so_many(result: Estimate, at: Mask) -> str:
    return f"{at.sum():,} of {count(len(at), result.data.row_noun)}"
