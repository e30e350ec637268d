"""Work that a server's visitors share: what one of them has had done, or is having done, isn't done again."""

from __future__ import annotations

import hashlib
import io
import pickle
import threading
from collections.abc import Callable, Generator, Mapping
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

import cachetools

from macq.execution.runner import Runner, or_default, run_tasks

T = TypeVar("T")
_OBJECT_BYTES = 2000


class Task(NamedTuple):
    arguments: tuple[Any, ...]
    seconds: float  # a rough guess


def digest(value: object) -> str:
    """Of every field, however deep, so that a new one can't be forgotten."""
    pickler = pickle.Pickler(content := io.BytesIO(), protocol=4)
    pickler.fast = True  # or equal values would differ by which of them are one object
    pickler.dump(value)
    return hashlib.sha256(content.getvalue()).hexdigest()


class Memory:
    """The most recently used outcomes, up to a number of bytes, and the jobs that are under way."""

    def __init__(self, max_bytes: int = 100_000_000) -> None:
        self.outcomes = cachetools.LRUCache[str, Any](max_bytes, lambda each: len(pickle.dumps(each)) + _OBJECT_BYTES)
        self._under_way: dict[frozenset[str], threading.Event] = {}
        self._lock = threading.Lock()

    def run(
        self, runner: Runner, function: Callable[..., T], tasks: Mapping[str, Task]
    ) -> Generator[tuple[str, T], None, None]:
        """Whoever asks first for these very tasks runs them. The others watch, and one takes over if that stops."""
        job, left, own = frozenset(tasks), dict(tasks), threading.Event()
        report = runner.progress or (lambda done, total: None)
        try:
            while True:
                with self._lock:
                    ends = self._under_way.setdefault(job, own)
                    known = [(key, self.outcomes[key]) for key in left if key in self.outcomes]
                for key, outcome in known:
                    del left[key]
                    yield key, outcome
                if ends is own or not left:
                    break
                report(len(tasks) - len(left), len(tasks))
                ends.wait(0.2)
            with closing(_run(runner, function, left)) as ended:
                for key, outcome in ended:
                    with self._lock:
                        self.outcomes[key] = outcome
                    yield key, outcome
        finally:
            with self._lock:
                if self._under_way.get(job) is own:
                    del self._under_way[job]
            own.set()


# The library keeps nothing between calls. The dashboard puts a memory here.
memory: Memory | None = None


def run_shared(
    runner: Runner | None, function: Callable[..., T], tasks: Mapping[str, Task]
) -> Generator[tuple[str, T], None, None]:
    """Each task's key and outcome, as it becomes known. A key is the digest of all that the outcome depends on."""
    return memory.run(or_default(runner), function, tasks) if memory else _run(runner, function, tasks)


def seconds_left(tasks: Mapping[str, Task]) -> float:
    return sum(task.seconds for key, task in tasks.items() if not (memory and key in memory.outcomes))


def _run(
    runner: Runner | None, function: Callable[..., T], tasks: Mapping[str, Task]
) -> Generator[tuple[str, T], None, None]:
    keys, seconds = list(tasks), sum(task.seconds for task in tasks.values())
    with closing(run_tasks(runner, function, [task.arguments for task in tasks.values()], seconds=seconds)) as ended:
        for position, outcome in ended:
            yield keys[position], outcome
