"""Many visitors on one server: work is done once, and only while somebody waits for it."""

import threading

import pytest

from macq.errors import InputError, LostWorkError, SolveError
from macq.execution import job, local
from macq.execution.job import Job
from macq.execution.runner import run_tasks
from tests.helpers import wait_until


def endless(started, stopped, enough=lambda: False):
    def work(runner, tell):
        started.append(True)
        try:
            wait_until(lambda: runner.progress(0, 1) or enough())
        finally:
            stopped.set()
        return "done"

    return work


def test_a_job_goes_on_for_a_watcher_who_came_later(monkeypatch):
    monkeypatch.setattr(job, "_GRACE", 0)
    shared, started, stopped, enough = Job(), [], threading.Event(), threading.Event()
    work = endless(started, stopped, enough.is_set)
    (first := shared.watched(work)).__enter__()
    with shared.watched(work) as outcome:
        first.__exit__(None, None, None)
        assert not stopped.wait(0.5)
        enough.set()
        assert (outcome.result(60), len(started)) == ("done", 1)


def test_a_job_that_nobody_watches_stops_and_can_start_again(monkeypatch):
    monkeypatch.setattr(job, "_GRACE", 0)
    shared, stopped = Job(), threading.Event()
    with shared.watched(endless([], stopped)):
        pass
    assert stopped.wait(60)
    with shared.watched(lambda runner, tell: "again") as outcome:
        assert outcome.result(60) == "again"


@pytest.mark.parametrize(
    ("error", "is_kept"),
    [
        (SolveError("It stalled."), True),
        (InputError("Too few plants."), True),
        (LostWorkError("A worker died."), False),
        (InputError("No cluster.", fix="scheduler"), False),
        (ZeroDivisionError(), False),
    ],
)
def test_only_a_failure_that_would_come_again_is_kept(error, is_kept):
    def fail(runner, tell):
        raise error

    with (shared := Job()).watched(fail) as outcome:
        assert outcome.exception(60) is error
    assert shared.is_started == is_kept


def test_small_tasks_come_back_in_their_places_from_batches():
    local.POOL.warm_up()
    assert dict(run_tasks(None, abs, [(-number,) for number in range(7)], seconds=0)) == {n: n for n in range(7)}
