"""Progress on standard error: one line that is redrawn in a terminal, and a line now and then in a log."""

from __future__ import annotations

import argparse
import sys
import time

from macq.cli.streams import say
from macq.execution.clock import Clock
from macq.execution.runner import Runner


def runner_from(args: argparse.Namespace, doing: str) -> Runner:
    clock, in_terminal = Clock(), sys.stderr.isatty()
    due = time.monotonic() + (1 if in_terminal else 10)

    def report(done: int, total: int) -> None:
        nonlocal due
        text = f"{doing}: {clock.describe(done, total)}"
        if in_terminal and done == total:
            say(" " * 70, end="\r")
        elif time.monotonic() >= due:
            due = time.monotonic() + (0.2 if in_terminal else 10)
            say(text.ljust(70 if in_terminal else 0), end="\r" if in_terminal else "\n")

    return Runner(workers=getattr(args, "workers", None), scheduler=args.scheduler, progress=report)
