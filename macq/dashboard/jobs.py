"""Long work in a page: progress, a way to stop it, and a short memory of what it gave."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st

from macq.costs.estimation import estimate_to_show, expected_seconds, with_ranges
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.messages import said
from macq.dashboard.turns import LINE
from macq.dashboard.visitor import state, visitor
from macq.data.table import unique_name
from macq.errors import LostWorkError, SolveError
from macq.execution.clock import Clock
from macq.execution.runner import Runner
from macq.paths import SCHEDULER_VARIABLE

T = TypeVar("T")

# A study of more plants than this waits to be asked for.
MOST_PLANTS_UNASKED = 150
_MOST_SECONDS_UNASKED = 10
_QUIET_SECONDS = 0.7
_MOST_LINES = 10


class Halt(Exception):
    """Ends a page early, once it has said why."""


def run(doing: str, key: Hashable, work: Callable[[Runner], T], *, start: str | None = None) -> T:
    """What `work` gives, computed once for this `key`. With `start`, it waits for a button of that name.

    Any click reruns the page, which ends this run at its next report of progress; the runner then stops the work.
    """
    current, key = visitor(), (doing, key)
    place = st.empty()
    if key not in current.remembered:
        if key in current.cancelled or start:
            with place.container():
                if key in current.cancelled:
                    st.info("Cancelled. Change a setting, or start again.")
                if not st.button(start or "Start again", type="primary", key=_widget_key("start", key)):
                    raise Halt
        current.cancelled.discard(key)
        try:
            with LINE.stepped_aside():
                current.remembered[key] = work(_runner(doing, key, place))
        except LostWorkError:
            raise
        except SolveError as error:  # the same fit would fail again, and as slowly
            current.remembered[key] = error.with_traceback(None)
        finally:
            place.empty()
    if isinstance(current.remembered[key], SolveError):
        raise current.remembered[key].with_traceback(None)
    remembered: T = current.remembered[key]
    return remembered


def result_for(settings: Settings, *, start_if_slow: str | None = None) -> Result:
    """With `start_if_slow`, a slow estimate waits for a button of that name."""
    plants, notice = state().plants, st.empty()
    doing, key = "Estimating", (plants, settings)
    # The guess builds the whole model, so it is made only for an estimate that is still to do.
    may_wait = start_if_slow and (doing, key) not in visitor().remembered
    start = start_if_slow if may_wait and expected_seconds(plants, settings) > _MOST_SECONDS_UNASKED else None

    def work(runner: Runner) -> Result:
        lines: list[str] = []

        def tell(line: str) -> None:
            lines.append(said(line))
            notice.container(key=_widget_key("running-notice", settings)).info("  \n".join(lines[-_MOST_LINES:]))

        try:
            return estimate_to_show(plants, settings, runner, tell)
        finally:
            notice.empty()

    return run(doing, key, work, start=start)


def current_result(*, ranges: bool) -> Result:
    result = result_for(state().model)
    if not (ranges or state().ranges):
        return result
    return run("Finding ranges", (result.all_plants, result.settings), lambda _: with_ranges(result))


def _widget_key(part: str, key: Hashable) -> str:
    """Two scenarios can be the same job, and each needs widgets of its own."""
    drawn = visitor().drawn
    drawn.add(name := unique_name(f"{part}-{hash(key)}", drawn))
    return name


def _runner(doing: str, key: Hashable, place: Any) -> Runner:
    clock, bar, due = Clock(), None, _QUIET_SECONDS

    def report(done: int, total: int) -> None:
        nonlocal bar, due
        current = visitor()  # touching the session also lets Streamlit end an outdated run
        if clock.elapsed < due:
            return
        due = clock.elapsed + 0.3
        if bar is None:
            box = place.container()
            running = box.container(key=_widget_key("running", key))
            wide, narrow = running.columns([6, 1], vertical_alignment="bottom")
            bar = wide.empty()
            narrow.button("Cancel", key=_widget_key("cancel", key), on_click=current.cancelled.add, args=(key,))
            stopped = box.container(key=_widget_key("stopped", key))
            stopped.button("Stopped. Start again", key=_widget_key("restart", key))
        bar.progress(done / total, f"{doing}: {clock.describe(done, total)}")

    return Runner(scheduler=os.environ.get(SCHEDULER_VARIABLE), progress=report)
