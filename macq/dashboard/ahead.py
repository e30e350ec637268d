"""Fits what a visitor may ask for next, while nobody is asking for anything."""

from __future__ import annotations

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from macq.costs.estimation import estimate_to_show, expected_seconds
from macq.costs.settings import Settings
from macq.dashboard.turns import LINE
from macq.data.plants import Plants
from macq.errors import MacqError
from macq.execution.local import POOL, SHORT, UNASKED, asked_at
from macq.execution.runner import Runner

# The browser may share this machine, and has a page to draw first.
_PAUSE = 0.4
_THREAD = ThreadPoolExecutor(1, initializer=asked_at.set, initargs=(UNASKED,))
_latest: Sequence[Settings] = ()


class _Outdated(Exception):
    pass


def fit_ahead(plants: Plants, likely: Sequence[Settings]) -> None:
    """The frontiers go to the shared memory. Only small fits are tried, on local workers, and any visitor ends them."""
    global _latest
    if POOL.is_warm:
        _latest = likely
        _THREAD.submit(_fit, plants, likely)


def _fit(plants: Plants, likely: Sequence[Settings]) -> None:
    def go_on(*_: int) -> None:
        if _latest is not likely or not LINE.is_empty:
            raise _Outdated

    time.sleep(_PAUSE * (_latest is likely))
    with suppress(_Outdated, MacqError):  # a visitor who does ask is told what failed
        for settings in likely:
            go_on()
            if expected_seconds(plants, settings) < SHORT:
                estimate_to_show(plants, settings, Runner(progress=go_on))
