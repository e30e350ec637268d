"""Timing, memory and tables, for every benchmark."""

import platform
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import loky
import psutil

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def seconds(work, *, budget=4.0, most=7):
    """The best of as many runs as fit in the budget, since noise only ever adds time."""
    times = []
    while len(times) < most and sum(times) < budget:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


@contextmanager
def peak_memory(pid=None):
    """The peak of a process's resident memory and its workers', in GB, as `peak[0]`."""
    process, peak, stop = psutil.Process(pid), [0.0], threading.Event()

    def watch():
        while not stop.is_set():
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak[0] = max(peak[0], sum(member.memory_info().rss for member in family) / 1e9)
            stop.wait(0.1)

    (watcher := threading.Thread(target=watch)).start()
    try:
        yield peak
    finally:
        stop.set()
        watcher.join()


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(title, *headings):
    print(f"\n## {title}\n")
    row(*headings)
    row(*["---"] * len(headings))


def machine():
    memory = psutil.virtual_memory().total / 2**30
    return f"{loky.cpu_count()} cores, {platform.machine()}, {memory:.0f} GB, Python {platform.python_version()}"
