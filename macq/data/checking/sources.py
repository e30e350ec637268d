"""Figures that are not the plant's own, or not for its electricity alone."""

from __future__ import annotations

from collections.abc import Iterator

from macq.data.checking.concern import Concern, about
from macq.data.filtering.heat_and_power import COMBINED
from macq.data.joining.by_state import NATIONAL, WHOSE
from macq.data.plants import Plants
from macq.errors import Advice, Suggestion
from macq.wording import quoted


def heat_and_power(plants: Plants) -> Iterator[Concern]:
    if COMBINED in plants.labels and len(plants.outputs) == 1:
        problem = "Fuel and emissions include those for making heat (combined heat and power)"
        advice = Advice(
            "Leave them out, unless you mean to price their electricity so.", Suggestion("where", f"{COMBINED}=no")
        )
        yield from about(plants, "heat_and_power", (plants.labels[COMBINED] == "yes").to_numpy(), problem, advice)


def stand_in_prices(plants: Plants) -> Iterator[Concern]:
    advice = Advice(f"Join a table of prices by {plants.noun} or by state, if you have one.")
    if headers := [each.price_header for each in (*plants.outputs, *plants.fuels) if NATIONAL in each.price_header]:
        yield Concern("stand_in", f"{plants.noun.heading} have no price of their own in {quoted(headers)}.", advice)
    if WHOSE in plants.labels and (count := plants.labels[WHOSE].str.contains(NATIONAL).sum()):
        fact = f"The {NATIONAL} stands in for a state's withheld price, for all or part of the year, at {count:,} of "
        yield Concern("stand_in", f"{fact}{len(plants):,} {plants.row_noun.plural}.", advice)
