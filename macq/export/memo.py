"""The memo's words, for the report's first two pages and the text to quote.

They are for a reader who doesn't run macq, so each states a fact and none gives an instruction.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from macq.costs.findings import describe_median, describe_model, describe_spread
from macq.costs.result import Result
from macq.data.plants.subsets import describe_subset
from macq.studies.cash import caveats, sentences
from macq.studies.cash.entry import Carbon, carbon_with
from macq.studies.cash.fleet import BREAK_EVENS, why_not_in_cash
from macq.studies.policy import Policy
from macq.wording import amount, count

_MOST_CAVEATS = 3
_WHY_HELD = ("heat_rate", "emission_factor")  # the verdict's findings that the held plants already cover


@dataclass(frozen=True, eq=False)
class Memo:
    """`cash` is None where there is no carbon price to speak of, and the MAC then leads."""

    result: Result
    policy: Policy
    cash: Carbon | None

    @classmethod
    def of(cls, result: Result, policy: Policy) -> Memo:
        """Assumptions in cash that can't be used are an error."""
        if why_not_in_cash(result.all_plants, result.settings):
            return cls(result, policy, None)
        cash = replace(carbon_with(result.all_plants, result.settings, policy), result=result)
        return cls(result, policy, cash if any(cash.carbon_prices) or cash.cap else None)

    @property
    def title(self) -> str:
        if self.cash:
            return self.policy.title or f"What a carbon price of {sentences.at_price(self.cash)} would do"
        return self.policy.title or f"What it costs to cut one more {self.result.ton} of {self.result.pollutant.name}"

    @property
    def question(self) -> str:
        result = self.result
        if not self.cash:
            return f"What does each {result.noun} give up to emit one {result.ton} less of {result.pollutant.name}?"
        fleet = self.cash.fleet
        when = f"in {fleet.data.years[0]}" if fleet.data.years else "in a year"
        return (
            f"What would a price on {fleet.pollutant} do to {count(len(fleet.data), 'power plant')} that emitted "
            f"{amount(self.cash.emitted)} {fleet.ton}s {when}?"
        )

    @cached_property
    def in_cash(self) -> tuple[str, ...]:
        """For the first price."""
        return sentences.memo(self.cash) if self.cash else ()

    @property
    def mac(self) -> str:
        result, shown = self.result, self.result.settings.show
        parts = [
            f"These are the {len(result.data):,} with {describe_subset(shown)}." if shown else "",
            describe_median(result),
            describe_spread(result),
            result.verdict.judgement if result.verdict.serious else "",
        ]
        return " ".join(filter(None, parts))

    @property
    def mac_against_cash(self) -> str:
        lead = "The marginal abatement cost (MAC) is the value of what is given up for the next ton, and no cash cost"
        if self.result.data.fuels:
            return f"{lead}: an owner saves the price of fuel not burned, so a MAC doesn't say who would cut first."
        return f"{lead}: nobody pays it, and it prices no deep cut."

    @property
    def caveats(self) -> list[str]:
        return self._every_caveat[:_MOST_CAVEATS]

    @property
    def further_caveats(self) -> list[str]:
        return self._every_caveat[_MOST_CAVEATS:]

    @property
    def data(self) -> str:
        plants = self.result.all_plants
        years = " to ".join(dict.fromkeys(str(end(plants.years)) for end in (min, max))) if plants.years else ""
        parts = [
            f"{(self.policy.data_source or plants.source).removesuffix('.')}.",
            f"It has {count(len(plants), plants.row_noun)}, for {years or 'a year that it does not state'}.",
            f"The appendix lists {count(len(plants.left_out), 'row')} left out." if plants.left_out else "",
            f"They are simulated, and describe no real {plants.noun}." if plants.simulated else "",
        ]
        return " ".join(filter(None, parts))

    @property
    def assumptions(self) -> list[str]:
        model = f"The MAC's model: {describe_model(self.result)}."
        if not self.cash:
            return [model]
        price = [] if self.policy.carbon_price else ["The carbon price is macq's default, and stands for no policy."]
        return [*price, *caveats.assumptions(self.cash), model]

    @property
    def to_quote(self) -> list[str]:
        return [*self.in_cash, self.mac, self.mac_against_cash, *self.caveats, f"Data: {self.data}"]

    @cached_property
    def _every_caveat(self) -> list[str]:
        """First what can make the answer wrong, and then what limits it."""
        findings, cash = self.result.verdict.findings, self.cash
        if not cash:
            return [f"{each.fact} {each.meaning}" for each in findings]
        warnings = caveats.warnings(cash)
        held = caveats.held_plants(cash)
        told = {each.fact for each in warnings}
        told |= {each.fact for each in findings if held and each.key in _WHY_HELD and not each.serious}
        serious, other = (
            [
                f"For the MACs: {each.fact} {each.meaning}"
                for each in findings
                if each.serious == wanted and each.fact not in told
            ]
            for wanted in (True, False)
        )
        every = [
            *(each.fact for each in warnings if each.kind != BREAK_EVENS),
            caveats.about_sources(cash),
            *serious,
            # With no wholesale price, the report has no break-even.
            *(each.fact for each in warnings if each.kind == BREAK_EVENS and cash.fleet.is_wholesale),
            *caveats.smaller_doubts(cash),
            *other,
        ]
        return list(filter(None, every))
