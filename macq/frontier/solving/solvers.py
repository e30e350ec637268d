"""One convex programme in, a checked answer out, from the first solver that can give one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from macq.errors import SolveError, Try
from macq.frontier.solving.calls import PIQP_ATTEMPTS, exact_calls
from macq.frontier.solving.programme import Programme, Solution
from macq.frontier.solving.simplex import SIMPLEX, Simplex
from macq.frontier.tolerances import ACCEPTED_VIOLATION, DRAFT_VIOLATION

# Fastest first; benchmarks/ measures the order.
SOLVERS = ("piqp", "clarabel", "scs")


@dataclass(frozen=True)
class Solvers:
    """The solvers for one step of one frontier, in order. Every copy adds to the same record of `tries`."""

    order: tuple[str, ...]
    step: str = "loss"
    piqp_attempts: int = len(PIQP_ATTEMPTS)
    accepted_violation: float = ACCEPTED_VIOLATION
    tries: list[Try] = field(default_factory=list)

    @classmethod
    def preferring(cls, solver: str | None) -> Solvers:
        return cls(tuple(sorted(SOLVERS, key=lambda name: name != solver)))

    def for_step(self, step: str) -> Solvers:
        return replace(self, step=step)

    def first_only(self) -> Solvers:
        """For a solve that has a fallback of its own."""
        return replace(self, order=self.order[:1], piqp_attempts=2)

    def second_first(self) -> Solvers:
        return replace(self, order=(self.order[1], self.order[0], *self.order[2:]))

    def without(self, solver: str) -> Solvers:
        return replace(self, order=tuple(name for name in self.order if name != solver))

    def accept(self, solver: str, violation: float) -> None:
        """Record an answer that came from another solver than these."""
        self.tries.append(Try(self.step, solver, "optimal", violation, accepted=True))

    def failure(self, cause: str) -> SolveError:
        return SolveError(cause, tries=self.tries)

    def solve(self, programme: Programme) -> Solution:
        return next(solution for solution in self.answers(programme) if solution.converged)

    def answers(self, programme: Programme) -> Iterator[Solution]:
        """Any near misses, as drafts, and then the exact answer. A caller that can use a draft saves the rest."""
        for name in self.order:
            for status, solution in exact_calls(programme, name, self.piqp_attempts):
                violation = programme.violation(solution.x) if solution else math.nan
                accepted = bool(solution and solution.converged and violation <= self.accepted_violation)
                self.tries.append(Try(self.step, name, status, violation, accepted))
                if solution and violation <= DRAFT_VIOLATION:
                    yield replace(solution, converged=accepted)
                if accepted:
                    return
        # With no interior to the region, or no bound to the answers, those stall where the simplex method doesn't.
        if len(self.order) == len(SOLVERS):
            with suppress(SolveError):
                solution = Simplex(self.step).solve(programme)
                if solution and (violation := programme.violation(solution.x)) <= self.accepted_violation:
                    self.accept(SIMPLEX, violation)
                    yield solution
                    return
        raise self.failure(f"none of the solvers ({', '.join(self.order)}) reached an exact answer")
