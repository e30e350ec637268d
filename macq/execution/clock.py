"""A rough time left, from the pace so far."""

from __future__ import annotations

import time


class Clock:
    def __init__(self) -> None:
        self._started = self._expected_end = time.monotonic()
        self._done = 0

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def describe(self, done: int, total: int) -> str:
        if done and done != self._done:
            self._expected_end = self._started + self.elapsed * total / done
        self._done = done
        if not done:
            return f"{rough(self.elapsed)} so far"
        left = self._expected_end - time.monotonic()
        return f"{done / total:.0%} done" + (f", about {rough(left)} left" if left >= 1 else "")


def rough(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 90 else f"{seconds / 60:.0f} min"
