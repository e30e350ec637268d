"""What the cash model assumed, and what a reader must know before quoting its figures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from macq.costs.units import TONNES
from macq.data.checking.concern import Concern
from macq.data.plants.subsets import BLANK
from macq.errors import Advice, Suggestion
from macq.studies.cash.fleet import BREAK_EVENS, named
from macq.studies.cash.outcome import Outcome
from macq.studies.cash.response import DIRTIER_OVER, FALLS, NO_CLEANER, RISES, ROOM, Response
from macq.studies.cash.sentences import can_hardly_move, pays_already, share
from macq.studies.policy import Policy
from macq.wording import count, figure, in_a_list, money, percent

_MUCH = 0.05  # of emissions
_SOME = 0.001  # likewise
_MANY = 0.25  # of the plants


def offer_of_a_source(found: Outcome) -> str:
    """Empty unless one would let the fleet move."""
    if not can_hardly_move(found) or found.end["limit"] not in (NO_CLEANER, ROOM):
        return ""
    return Advice("To see a cut, add a source of cleaner power.", Suggestion("sources", "NAME=COST,INTENSITY,SHARE"))


def warnings(found: Outcome) -> list[Concern]:
    """The gravest come first. A `fact` is for any reader, and its `advice` for whoever runs macq."""
    fleet, said = found.fleet, [*found.fleet.warnings, *_looser_than_the_defaults(found)]
    if abs(found.pays_already) >= _MUCH * found.emitted:
        advice = Advice("So much suggests a cost that is too low, or a limit that is too loose.")
        said.append(Concern("pays_already", pays_already(found), advice))
    if fleet.is_wholesale and (uncovered := fleet.is_uncovered(0)).mean() >= _MANY:
        fact = (
            f"With no carbon price, {uncovered.sum():,} of the {len(uncovered):,} plants would not cover their "
            "costs, and yet they ran. They may earn more than is assumed, as in peak hours, or pay less for fuel. "
            "Their break-evens are then too low."
        )
        said.append(Concern(BREAK_EVENS, fact, Advice("", "wholesale_price")))
    return sorted(said, key=lambda warning: (not warning.serious, warning.kind == BREAK_EVENS))


def _looser_than_the_defaults(found: Outcome) -> Iterator[Concern]:
    """As a study from an earlier release is."""
    policy, own = found.policy, share(found, found.answer["abatement"])
    if not policy.region:
        usual = Response.of(found.fleet, replace(policy, region=None))
        if (cut := share(found, usual.order.step(found.price).abatement)) != own:
            header = usual.policy.region
            fact = f'Power moves freely among all the plants. Within each "{header}", the cut would be {cut}.'
            yield Concern("region", fact, Advice("", Suggestion("region", header)))
    if policy.max_rise is None:
        usual = Response.of(found.fleet, replace(policy, max_rise=Policy.max_rise))
        if (cut := share(found, usual.order.step(found.price).abatement)) != own:
            fact = f"A peaking plant may run all year here. If no plant could more than double, the cut would be {cut}."
            yield Concern("max_rise", fact, Advice("", Suggestion("max_rise", f"{Policy.max_rise:g}")))


def about_sources(found: Outcome) -> str:
    """How much of the answer rests on power that is not in the table. Empty if there is none, or no move."""
    rises, parts = found.named.set_index("plant")["generation_change"].clip(lower=0), []
    if not rises.any():
        return ""
    for is_placeholder, figures in ((True, "placeholder"), (False, "assumed")):
        if sources := [each for each in found.response.sources if bool(each.placeholders) == is_placeholder]:
            part = rises[[each.title for each in sources]].sum() / rises.sum()
            parts.append(f"{percent(part)} is from {in_a_list([each.name for each in sources])}, on {figures} figures")
    return f"Of the power that takes over, {', and '.join(parts)}." if parts else ""


def held_plants(found: Outcome) -> str:
    """Empty if there are none."""
    fleet, is_held = found.fleet, found.fleet.is_implausible
    if not is_held.any():
        return ""
    return (
        f"Held as they are, for an implausible heat rate or emission factor: {count(int(is_held.sum()), 'plant')}, "
        f"{named(fleet.data, is_held)}, with {share(found, fleet.emissions[is_held].sum())} of emissions."
    )


def smaller_doubts(found: Outcome) -> Iterator[str]:
    """Each has its size, and none is worth a warning."""
    fleet = found.fleet
    if FALLS in found.response.roles and RISES not in found.response.roles:
        mean = figure(found.emitted / fleet.generation.sum(), 3)
        yield (
            f"The mean carbon cost is that of these plants alone, at {mean} {fleet.ton}s a MWh. Where cleaner plants "
            "make the last MWh, the power price rises less, and those that gain here may lose."
        )
    if _SOME <= abs(found.pays_already) / found.emitted < _MUCH:
        yield pays_already(found)
    if held := held_plants(found):
        yield held
    if BLANK in (regions := found.response.regions):
        is_blank = found.response.order.region[: len(fleet.data)] == regions.index(BLANK)
        yield (
            f'There is no "{found.policy.region}" for {count(int(is_blank.sum()), "plant")}, with '
            f"{share(found, fleet.emissions[is_blank].sum())} of emissions, and those are taken as one region."
        )


def assumptions(found: Outcome) -> list[str]:
    fleet, policy, response = found.fleet, found.policy, found.response
    regions = f'within each "{policy.region}" ({len(response.regions):,} in all)' if policy.region else "in one region"
    over = f"{figure(DIRTIER_OVER / TONNES[fleet.ton], 3)} {fleet.ton}s a MWh"
    adds = "" if policy.max_rise is None else f", and add at most {100 * policy.max_rise:g}% to their generation"
    rise = f"Others can run to {100 * policy.max_load:g}% of capacity{adds}."
    lines = [
        "It is one year, in the short run: no closures, new plants or change in demand.",
        f"Generation moves {regions}, and its total stays the same.",
        f"A dirtier plant, with over {over}, can fall by {100 * policy.max_fall:g}%. "
        + ("No other can rise, as the table has no capacity in MW." if fleet.capacity is None else rise),
        *(
            f"{each.name} costs {money(each.cost, fleet.data.currency)} and emits {figure(each.intensity)} "
            f"{fleet.ton}s a MWh, and can make {100 * each.share:g}% of a region's generation"
            + (f" (placeholder {in_a_list(each.placeholders)})." if each.placeholders else ".")
            for each in response.sources
        ),
        " ".join(fleet.notes),
        *([fleet.price_note] if fleet.is_wholesale else []),
        "Gains and losses are on generation as observed, and assume that the mean carbon cost is passed on in full. "
        "In a market, the marginal plant sets the price.",
    ]
    if fleet.is_more_than_shown:
        lines.append("All the plants count here, and not only those that are shown.")
    return lines
