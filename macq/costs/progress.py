"""What a user is told before and while a long fit runs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from macq.costs.settings import GRIDS, Settings
from macq.errors import InputError
from macq.frontier.form import Frontier
from macq.frontier.tolerances import ON_FRONTIER
from macq.wording import count, frontier_level, in_a_list

Tell = Callable[[str], None]

LONG_SECONDS = 60
# A change is offered if it leaves under this share of the time.
_QUICKER_SHARE = 0.7
_QUICKER: dict[str, dict[str, Any]] = {
    "without the plain model": {"plain": False},
    "with the default solver": {"solver": None},
    "with the default direction": {"direction": None, "physical_direction": False},
    "with expectiles": {"estimator": "expectile"},
    "with no smoothing": {"smoothing": 0.0},
    "with coal and gas apart": {"pool_fuels": False},
    "with the coarse grid": {"quantiles": GRIDS["coarse"]},
}


def long_run_notice(settings: Settings, expected_seconds: Callable[[Settings], float]) -> str:
    """How long the fit will take, and each change of one setting that would be much quicker."""
    seconds, quicker = expected_seconds(settings), []
    for words, change in _QUICKER.items():
        try:
            changed = expected_seconds(replace(settings, **change))
        except InputError:  # this table can't take that change
            continue
        if changed < _QUICKER_SHARE * seconds:
            quicker.append(f"{_minutes(changed)} {words}")
    notice = f"This fit is large: expect very roughly {_minutes(seconds)} of work, shared between the cores."
    return f"{notice} It would take {in_a_list(quicker, 'or')}." if quicker else notice


def frontier_ended(frontier: Frontier, done: int, total: int) -> str:
    """It gives no cost: a plant's comes from its nearest frontiers, which are known only when all are."""
    level = frontier_level(frontier.tau)
    inside = int((frontier.total > ON_FRONTIER).sum())
    return f"Frontier {done} of {total} ({level}) has {inside:,} of {len(frontier.total):,} inside it."


def _minutes(seconds: float) -> str:
    return "under a minute" if seconds < 45 else count(round(seconds / 60), "minute")
