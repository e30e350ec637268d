"""The order in which visitors are served.

Pages share one interpreter. Drawn all at once, they would all end last; drawn in turn, half end in half the time.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from macq.execution.local import asked_at

# A first page goes ahead of those that were asked for up to this many seconds earlier.
_HEAD_START = 30
# A page that has been at work for longer keeps nobody waiting.
_LONGEST_TURN = 0.7


@dataclass(eq=False)
class _Run:
    place: float
    at_work_since: float | None = None
    is_away: bool = False

    def holds_up(self, other: _Run) -> bool:
        is_long = self.at_work_since is not None and time.monotonic() - self.at_work_since > _LONGEST_TURN
        return self.place < other.place and not (self.is_away or is_long)


class _Line:
    """Each thread has at most one run in it."""

    def __init__(self) -> None:
        self._runs: dict[int, _Run] = {}
        self._moved = threading.Condition()

    @property
    def is_empty(self) -> bool:
        return not self._runs

    @contextmanager
    def joined(self, *, is_first_page: bool) -> Iterator[None]:
        run = _Run(time.monotonic() - _HEAD_START * is_first_page)
        earlier = asked_at.set(run.place)
        try:
            with self._moved:
                self._runs[threading.get_ident()] = run
            self.wait_for_turn()
            yield
        finally:
            asked_at.reset(earlier)
            with self._moved:
                del self._runs[threading.get_ident()]
                self._moved.notify_all()

    @contextmanager
    def stepped_aside(self) -> Iterator[None]:
        """While the workers are at it. The run keeps its place."""
        run = self._runs.get(threading.get_ident()) or _Run(0)  # a download is made outside any run
        with self._moved:
            was_away, run.is_away = run.is_away, True
            self._moved.notify_all()
        try:
            yield
        finally:
            run.is_away, run.at_work_since = was_away, None
            self.wait_for_turn()

    def wait_for_turn(self) -> None:
        with self._moved:
            if (run := self._runs.get(threading.get_ident())) is None or run.is_away:
                return
            while any(other.holds_up(run) for other in self._runs.values()):
                run.at_work_since = None
                self._moved.wait(_LONGEST_TURN / 2)
            run.at_work_since = run.at_work_since or time.monotonic()


LINE = _Line()
