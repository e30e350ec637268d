"""What a user is told while a long fit runs."""

from __future__ import annotations

from collections.abc import Callable

from macq.frontier.form import Frontier
from macq.frontier.tolerances import ON_FRONTIER
from macq.wording import frontier_level

Tell = Callable[[str], None]

_LONG_SECONDS = 60


def long_run_notice(seconds: float) -> str | None:
    if seconds < _LONG_SECONDS:
        return None
    return (
        f"This fit is large: expect very roughly {seconds / 60:,.0f} minutes of work, shared between the cores, "
        "though some settings take several times that. "
        "Fewer quantiles take less time, and the full frontier takes seconds. Smoothing seldom makes it faster. "
        "If a frontier can't be fitted exactly, macq stops and says so; it never changes the model unasked."
    )


def frontier_ended(frontier: Frontier, done: int, total: int) -> str:
    """It gives no cost: a plant's comes from its nearest frontiers, which are known only when all are."""
    level = frontier_level(frontier.tau)
    inside = int((frontier.total > ON_FRONTIER).sum())
    return f"Frontier {done} of {total} ({level}) has {inside:,} of {len(frontier.total):,} plants inside it."
