"""Tasks on a Dask cluster. The scheduler hands a lost worker's tasks to the others."""

from __future__ import annotations

import multiprocessing
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeVar
from uuid import uuid4

from macq import __version__
from macq.errors import InputError, LostWorkError
from macq.execution import local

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
                # Every job's first tasks go before any job's later ones, so a study can't hold up a small job.
                wrapped = _Task(function, task)
                future = client.submit(_call, wrapped, key=wrapped.key, priority=-position)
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
                    raise LostWorkError(
                        f"The Dask scheduler at {address} has no workers. Start some.", fix="scheduler"
                    ) from None
                yield None
                continue
            last_sign_of_life = time.monotonic()
            yield running.pop(future), _result(future, address)


class _Task:
    """Opaque to Dask, which would otherwise search the arguments for tasks of its own."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments, self.version = function, arguments, __version__
        self.key = f"macq-{uuid4().hex}"


def _call(task: _Task) -> Any:
    """On a Dask worker. Dask can't stop a task that has started, so the task runs in a process that can be killed."""
    from distributed import get_client, get_worker

    if task.version != __version__:
        raise InputError(f"A Dask worker has macq {__version__}, and this is {task.version}. Install one version.")
    multiprocessing.current_process().daemon = False  # a daemon may not have children; ours leave with their parent
    with closing(local.run(task.function, [task.arguments], 1)) as events:
        for event in events:
            if event is not None:
                return event[1]
            # The scheduler lists a task until it is cancelled, or its client has gone.
            here = get_worker().address
            if task.key not in get_client().processing([here]).get(here, ()):
                break
    raise CancelledError


def _result(future: Any, address: str) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()
    except ImportError as error:
        raise InputError(f"The Dask workers at {address} can't load macq ({error}). Install it there.") from error
    except (KilledWorker, CancelledError, OSError) as error:
        raise LostWorkError(f"The Dask cluster at {address} was lost in mid-run ({error}).") from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A Dask scheduler needs the "cluster" extra: in macq\'s folder, run pip install ".[cluster]".'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Can't reach a Dask scheduler at {address}. Check the address (as in tcp://HOST:8786) and that "
            "the scheduler is running, or leave it out to use this machine's cores.",
            fix="scheduler",
        ) from error
