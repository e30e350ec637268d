"""The `macq` command. Exit status: 0 done, 2 bad input, 1 a failed solve, 130 interrupted."""

from __future__ import annotations

import os
import pkgutil
import signal
from collections.abc import Sequence

from macq.cli.streams import prepare_streams, say, with_flags
from macq.errors import InputError, MacqError, SolveError, memory_explained

_INTERRUPTED = 130
_TRIES_SHOWN = 8


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    # A library that is interrupted as it loads raises all kinds of errors, and there is nothing to clean up yet.
    stops = [each for each in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(each) != signal.SIG_IGN]
    for each in stops:
        signal.signal(each, _leave_at_once)
    args = None
    try:
        with memory_explained():
            try:
                args = pkgutil.resolve_name("macq.cli.parser:build_parser")().parse_args(arguments)
                check_flags = pkgutil.resolve_name("macq.cli.unused:check_flags")
                run = pkgutil.resolve_name(f"macq.cli.commands.{args.run}")
            finally:
                for each in stops:
                    signal.signal(each, signal.default_int_handler)
            check_flags(args)
            run(args)
    except MacqError as error:
        say(f"Error: {with_flags(error.cause, args)}")
        for attempt in error.tries[-_TRIES_SHOWN:] if isinstance(error, SolveError) else ():
            say(f"  {attempt}")
        return 2 if isinstance(error, InputError) else 1
    except OSError as error:  # such as no room for the workers' pipes
        say(f"Error: the system refused a request: {error.strerror or error}.")
        return 1
    except ImportError as error:
        say(f"Error: a library can't be loaded: {error}. Either memory is short, or macq needs installing again.")
        return 1
    except KeyboardInterrupt:
        say("Stopped.")
        return _INTERRUPTED
    return 0


def _leave_at_once(*_: object) -> None:
    say("Stopped.")
    os._exit(_INTERRUPTED)
