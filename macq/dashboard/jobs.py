"""Long work in a page: progress, a way to stop it, and a short memory of what it gave."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from macq.costs.estimation import estimate_to_show, long_run_notice, with_ranges
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.text import plain
from macq.dashboard.visitor import visitor
from macq.errors import MacqError
from macq.execution.clock import Clock
from macq.execution.runner import Runner
from macq.paths import SCHEDULER_VARIABLE

T = TypeVar("T")

# A study of more plants than this waits to be asked for.
MOST_PLANTS_UNASKED = 150
_QUIET_SECONDS = 0.7


class Halt(Exception):
    """Ends a page early, once it has said why."""


def run(doing: str, key: Hashable, work: Callable[[Runner], T], *, start: str | None = None) -> T:
    """What `work` gives, computed once for this `key`. With `start`, it waits for a button of that name.

    Any click reruns the page, which ends this run at its next report of progress; the runner then stops the work.
    """
    current, key = visitor(), (doing, key)
    place = st.empty()
    if key not in current.remembered:
        if current.cancelled == key or start:
            with place.container():
                if current.cancelled == key:
                    st.info("Cancelled. Change a setting, or start again.")
                if not st.button(start or "Start again", type="primary", key=f"start.{doing}"):
                    raise Halt
        current.cancelled = None
        try:
            outcome: T | MacqError = work(_runner(doing, key, place))
        except MacqError as error:
            place.empty()
            if os.environ.get(SCHEDULER_VARIABLE):  # the cluster may be back at the next try
                raise
            outcome = error.with_traceback(None)
        place.empty()
        current.remembered[key] = outcome
    if isinstance(current.remembered[key], MacqError):
        raise current.remembered[key].with_traceback(None)
    remembered: T = current.remembered[key]
    return remembered


def result_for(settings: Settings) -> Result:
    plants, notice = visitor().plants, st.empty()

    def work(runner: Runner) -> Result:
        if warning := long_run_notice(plants, settings):
            notice.info(plain(warning))
        result = estimate_to_show(plants, settings, runner)
        notice.empty()
        return result

    return run("Estimating", (plants, settings), work)


def current_result(*, ranges: bool) -> Result:
    result = result_for(visitor().settings)
    if not (ranges or visitor().ranges):
        return result
    return run("Finding ranges", (result.all_plants, result.settings), lambda _: with_ranges(result))


def _runner(doing: str, key: Hashable, place: Any) -> Runner:
    clock, bar, due = Clock(), None, _QUIET_SECONDS

    def report(done: int, total: int) -> None:
        nonlocal bar, due
        current = visitor()  # touching the session also lets Streamlit end an outdated run
        if clock.elapsed < due:
            return
        due = clock.elapsed + 0.3
        if bar is None:
            wide, narrow = place.container().columns([6, 1], vertical_alignment="bottom")
            bar = wide.empty()
            narrow.button("Cancel", key=f"cancel.{hash(key)}", on_click=setattr, args=(current, "cancelled", key))
        bar.progress(done / total, f"{doing}: {clock.describe(done, total)}")

    return Runner(scheduler=os.environ.get(SCHEDULER_VARIABLE), progress=report)
