"""Tasks on a Dask cluster. The scheduler hands a lost worker's tasks to the others."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Generator, Sequence
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from macq import __version__
from macq.errors import InputError, SolveError

T = TypeVar("T")

_CONNECT_SECONDS = 5
_WORKERLESS_SECONDS = 60
# Tasks handed over at a time, which bounds the memory that a large study takes on the scheduler.
_IN_FLIGHT = 512


def run(
    address: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]
) -> Generator[tuple[int, T] | None, None, None]:
    """Each task's position and result as it ends, and None while none does."""
    with _connect(address) as client:
        pending = enumerate(tasks)
        running: dict[Any, int] = {}
        ended: SimpleQueue[Any] = SimpleQueue()
        last_sign_of_life = time.monotonic()
        while True:
            for position, task in islice(pending, _IN_FLIGHT - len(running)):
                future = client.submit(_call, _Task(function, task), pure=False)
                future.add_done_callback(ended.put)
                running[future] = position
            if not running:
                return
            try:
                future = ended.get(timeout=0.2)
            except Empty:
                if client.status == "running" and client.nthreads():
                    last_sign_of_life = time.monotonic()
                elif time.monotonic() - last_sign_of_life > _WORKERLESS_SECONDS:
                    raise SolveError(f"The Dask scheduler at {address} has no workers. Start some.") from None
                yield None
                continue
            last_sign_of_life = time.monotonic()
            yield running.pop(future), _result(future, address)


class _Task:
    """Opaque to Dask, which would otherwise search the arguments for tasks of its own."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments, self.version = function, arguments, __version__


def _call(task: _Task) -> Any:
    if task.version != __version__:
        raise InputError(f"A Dask worker has macq {__version__}, and this is {task.version}. Install one version.")
    return task.function(*task.arguments)


def _result(future: Any, address: str) -> Any:
    from concurrent.futures import CancelledError

    from distributed import KilledWorker

    try:
        return future.result()
    except ImportError as error:
        raise InputError(f"The Dask workers at {address} can't load macq ({error}). Install it there.") from error
    except (KilledWorker, CancelledError, OSError) as error:
        raise SolveError(f"The Dask cluster at {address} was lost in mid-run ({error}).") from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A Dask scheduler needs the "cluster" extra: in macq\'s folder, run pip install ".[cluster]".'
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # the errors here say it once
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Can't reach a Dask scheduler at {address}. Check the address (as in tcp://HOST:8786) and that "
            "the scheduler is running, or leave it out to use this machine's cores."
        ) from error
