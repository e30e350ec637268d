"""Work in a thread of its own, which goes on for as long as somebody waits for it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from macq.errors import LostWorkError, MacqError
from macq.execution.clock import Clock
from macq.execution.runner import Runner

# It gets a runner, and a function to call with each piece of news.
Work = Callable[[Runner, Callable[[Any], None]], Any]

# A page stops waiting while it is drawn again, so a job outlasts its last watcher by this many seconds.
_GRACE = 2.0


class _Unwatched(Exception):
    pass


def may_pass(error: MacqError) -> bool:
    """Whether another try might not meet it."""
    return isinstance(error, LostWorkError) or error.setting == "scheduler"


class Job:
    """It keeps its outcome, and any failure that would come again. After another failure, it starts afresh."""

    def __init__(self, scheduler: str | None = None) -> None:
        self.news: list[Any] = []
        self.progress, self.clock = (0, 1), Clock()
        self._runner = Runner(scheduler=scheduler, progress=self._report)
        self._outcome: Future[Any] | None = None
        self._watchers, self._last_watched = 0, 0.0
        self._lock = threading.Lock()

    @property
    def is_started(self) -> bool:
        return self._outcome is not None

    @contextmanager
    def watched(self, work: Work) -> Iterator[Future[Any]]:
        """The outcome to wait for. The first watcher's `work` is the one that runs."""
        with self._lock:
            self._watchers += 1
            if self._outcome is None:
                self._outcome, self.news, self.progress, self.clock = Future(), [], (0, 1), Clock()
                threading.Thread(target=self._do, args=(work, self._outcome), daemon=True).start()
            outcome = self._outcome
        try:
            yield outcome
        finally:
            with self._lock:
                self._watchers, self._last_watched = self._watchers - 1, time.monotonic()

    def _do(self, work: Work, outcome: Future[Any]) -> None:
        try:
            outcome.set_result(work(self._runner, self.news.append))
        except _Unwatched:
            pass
        except Exception as error:
            if not isinstance(error, MacqError) or may_pass(error):
                with self._lock:
                    self._outcome = None
            outcome.set_exception(error)

    def _report(self, done: int, total: int) -> None:
        with self._lock:
            if not self._watchers and time.monotonic() - self._last_watched > _GRACE:
                self._outcome = None
                raise _Unwatched
            self.progress = done, total
