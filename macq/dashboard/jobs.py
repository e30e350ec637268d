"""Long work in a page: its progress, a way to stop it, and one job for all who ask for the same."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from typing import Any, TypeVar

import streamlit as st

from macq.costs.estimation import estimate_to_show, expected_seconds, with_ranges
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.text import plain
from macq.dashboard.visitor import state, visitor
from macq.data.plants import Plants
from macq.execution.cache import digest
from macq.execution.job import Job, Work
from macq.execution.runner import Runner
from macq.paths import SCHEDULER_VARIABLE
from macq.wording import unique_name

T = TypeVar("T")

# A study of more plants than this, or a fit of more seconds, waits to be asked for.
MOST_PLANTS_UNASKED = 150
_MOST_SECONDS_UNASKED = 10
_QUIET_SECONDS = 0.7
_MOST_LINES = 10


class Halt(Exception):
    """Ends a page early, once it has said why."""


def run(doing: str, key: Sequence[object], work: Callable[[Runner], T], *, start: str | None = None) -> T:
    """What `work` gives, computed once for this `key`. With `start`, it waits for a button of that name."""
    outcome: T = follow(doing, key, lambda runner, _: work(runner), lambda _: None, start=start)
    return outcome


def follow(
    doing: str, key: Sequence[object], work: Work, show: Callable[[list[Any]], object], *, start: str | None = None
) -> Any:
    """As `run`. Meanwhile, `show` gets all the work's news whenever there is more."""
    current, job_id = visitor(), _id_of(doing, key)
    job, place = _job(job_id), st.empty()
    # Two scenarios can be the same job, and each needs buttons of its own.
    current.drawn.add(name := unique_name(job_id, current.drawn))
    if (is_cancelled := job_id in current.cancelled) or (start and not job.is_started):
        with place.container():
            if is_cancelled:
                st.info("Cancelled. Change a setting, or start again.")
            if not st.button(start or "Start again", f"start {name}", type="primary"):
                raise Halt
        current.cancelled.discard(job_id)
    bar, shown = None, 0
    with job.watched(work) as outcome:
        while wait([outcome], 0.2).not_done:
            if bar is None and job.clock.elapsed > _QUIET_SECONDS:
                wide, narrow = place.columns([6, 1], vertical_alignment="bottom")
                narrow.button("Cancel", f"cancel {name}", on_click=current.cancelled.add, args=(job_id,))
                bar = wide.empty()
            if bar is not None:  # drawing it also lets Streamlit end a run that is out of date
                done, total = job.progress
                bar.progress(done / total, f"{doing}: {job.clock.describe(done, total)}")
            if len(news := job.news[:]) > shown:
                shown = len(news)
                show(news)
    place.empty()
    if error := outcome.exception():
        raise error.with_traceback(None) if job.is_started else error  # a kept one's would grow at every run
    return outcome.result()


def result_for(settings: Settings, *, start_if_slow: str | None = None, every_pollutant: bool = False) -> Result:
    """With `start_if_slow`, a slow estimate waits for a button of that name."""
    plants, notice = state().plants, st.empty()
    priced_only = not every_pollutant and len(plants.emissions) > 1
    is_slow = start_if_slow and expected_seconds(plants, settings) > _MOST_SECONDS_UNASKED
    result: Result = follow(
        "Estimating",
        (plants, settings, priced_only),
        lambda runner, tell: estimate_to_show(plants, settings, runner, tell, priced_only=priced_only),
        lambda lines: notice.info("  \n".join(map(plain, lines[-_MOST_LINES:]))),
        start=start_if_slow if is_slow else None,
    )
    notice.empty()
    return result


def current_result(*, ranges: bool = False, every_pollutant: bool = False) -> Result:
    result = result_for(state().model, every_pollutant=every_pollutant)
    if not (ranges or state().ranges):
        return result
    return run("Finding ranges", (result.all_plants, result.settings, every_pollutant), lambda _: with_ranges(result))


def _id_of(doing: str, key: Sequence[object]) -> str:
    return digest([doing, *(each.digest if isinstance(each, Plants) else each for each in key)])


# The id is a hash of the whole table, so a visitor only ever gets what they would have computed themselves.
@st.cache_resource(max_entries=100, show_spinner=False)
def _job(job_id: str) -> Job:
    return Job(os.environ.get(SCHEDULER_VARIABLE))
