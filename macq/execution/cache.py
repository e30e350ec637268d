"""Outcomes that a server keeps, so that no frontier is fitted twice."""

from __future__ import annotations

import hashlib
import io
import pickle
import threading
from collections.abc import Callable, Generator, Mapping
from contextlib import closing
from typing import Any, NamedTuple, TypeVar

import cachetools

from macq.execution.runner import Runner, run_tasks

T = TypeVar("T")
_OBJECT_BYTES = 2000
_LOCK = threading.Lock()

# The library keeps nothing between calls. The dashboard puts a `new_cache` here.
outcomes: cachetools.LRUCache[str, Any] | None = None


class Task(NamedTuple):
    arguments: tuple[Any, ...]
    seconds: float  # a rough guess


def new_cache(max_bytes: int = 100_000_000) -> cachetools.LRUCache[str, Any]:
    return cachetools.LRUCache(max_bytes, lambda outcome: len(pickle.dumps(outcome)) + _OBJECT_BYTES)


def digest(value: object) -> str:
    """A hash of every field, however deep, so that a new one can't be forgotten."""
    pickler = pickle.Pickler(content := io.BytesIO(), protocol=4)
    pickler.fast = True  # or equal values would differ by which of them are one object
    pickler.dump(value)
    return hashlib.sha256(content.getvalue()).hexdigest()


def run_cached(
    runner: Runner | None, function: Callable[..., T], tasks: Mapping[str, Task]
) -> Generator[tuple[str, T], None, None]:
    """Each task's key and outcome, as it becomes known. A key is the digest of all that the outcome depends on."""
    known = _known(tasks)
    yield from known.items()
    left = [key for key in tasks if key not in known]
    arguments, seconds = [tasks[key].arguments for key in left], sum(tasks[key].seconds for key in left)
    with closing(run_tasks(runner, function, arguments, seconds=seconds)) as ended:
        for position, outcome in ended:
            if outcomes is not None:
                with _LOCK:
                    outcomes[left[position]] = outcome
            yield left[position], outcome


def seconds_left(tasks: Mapping[str, Task]) -> float:
    known = _known(tasks)
    return sum(task.seconds for key, task in tasks.items() if key not in known)


def _known(tasks: Mapping[str, Task]) -> dict[str, Any]:
    with _LOCK:
        return {key: outcomes[key] for key in tasks if outcomes and key in outcomes}
