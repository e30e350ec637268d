"""How far a result can be trusted, in plain words. What holds for every table is in the guide, and not here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from macq.costs.record import Estimate
from macq.costs.verdict.data import data_findings
from macq.costs.verdict.finding import Finding
from macq.costs.verdict.fleet import fleet_findings
from macq.costs.verdict.plants import plant_findings
from macq.errors import with_keywords


@dataclass(frozen=True)
class Verdict:
    """The serious findings come first, and then those that put the most MACs in doubt. The first is the headline's."""

    findings: tuple[Finding, ...]

    @property
    def serious(self) -> bool:
        return any(finding.serious for finding in self.findings)

    @property
    def judgement(self) -> str:
        if not self.findings:
            return "None of macq's checks found a weakness in these costs."
        return "Treat these costs with caution." if self.serious else "These costs are usable."

    @property
    def headline(self) -> str:
        return f"{self.judgement} {self.findings[0].fact}" if self.findings else self.judgement

    def lines(self, with_settings: Callable[[str], str]) -> list[str]:
        """The headline, what to do about it, and the other findings by name alone."""
        lines = [self.headline, *(with_settings(finding.remedy) for finding in self.findings[:1])]
        if others := list(dict.fromkeys(finding.topic for finding in self.findings[1:])):
            lines.append(f"Also found: {'; '.join(others)}.")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.lines(with_keywords))


def judge(result: Estimate) -> Verdict:
    findings = [*data_findings(result), *fleet_findings(result), *plant_findings(result)]
    findings.sort(key=lambda finding: (not finding.serious, -finding.share))
    return Verdict(tuple(findings))
