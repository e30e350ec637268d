"""The `macq` command. Exit status: 0 done, 2 bad input, 1 a failed solve."""

from __future__ import annotations

import argparse
import os
import signal
import sys
from collections.abc import Callable, Sequence

from macq import __version__
from macq.cli import check, dashboard, estimate, policy, research, what_if
from macq.cli.output import say
from macq.errors import InputError, SolveError

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(arguments)
    run: Callable[[argparse.Namespace], None] = args.run
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        run(args)
    except (InputError, SolveError) as error:
        say(f"Error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        say("Stopped.")
        return _INTERRUPTED
    except BrokenPipeError:  # as under `| head`; Python would complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="macq",
        description="What it costs each power plant to cut one more ton. With no command, opens the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"macq {__version__}")
    dashboard.add_arguments(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, run: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=run.__doc__, description=run.__doc__, allow_abbrev=False)
        added.set_defaults(run=run)
        return added

    for module in (estimate, check, what_if, policy, research):
        module.add_commands(command)
    return parser
