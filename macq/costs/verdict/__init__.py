"""How far a result can be trusted, in plain words, from its data, its frontiers and its ranges."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from macq.costs.verdict.data import data_findings
from macq.costs.verdict.finding import Finding
from macq.costs.verdict.fleet import fleet_findings
from macq.costs.verdict.plants import plant_findings
from macq.wording import count

if TYPE_CHECKING:
    from macq.costs.result import Result


@dataclass(frozen=True)
class Verdict:
    """The serious findings come first. `definition` says what the costs are."""

    findings: tuple[Finding, ...]
    definition: str

    @property
    def serious(self) -> bool:
        return any(finding.serious for finding in self.findings)

    @property
    def judgement(self) -> str:
        if self.serious:
            causes = list(dict.fromkeys(finding.cause for finding in self.findings if finding.serious))
            return f"Treat these costs with caution: {', and '.join(causes[:2])}."
        if self.findings:
            return f"These costs are usable, with {count(len(self.findings), 'caveat')}."
        return "None of macq's checks found a weakness in these costs."

    @property
    def headline(self) -> str:
        return f"{self.judgement} {self.definition}"

    def __str__(self) -> str:
        return "\n".join([self.headline, *(f"- {finding}" for finding in self.findings)])


def judge(result: Result) -> Verdict:
    findings = [*data_findings(result), *plant_findings(result), *fleet_findings(result)]
    worded, costs = result.all_plants.worded, result.costs
    paid = f"the {costs.given_up.removeprefix('gives up ').replace('adds ', '')}"
    verb = "gives up or adds" if costs.inputs.variables else "gives up"
    return Verdict(
        tuple(each.in_words(worded) for each in sorted(findings, key=lambda finding: not finding.serious)),
        worded(
            f"Each is the value of {paid} that a plant {verb} to emit one {result.ton} less of {result.pollutant.name}."
        ),
    )
