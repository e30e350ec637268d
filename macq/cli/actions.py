"""How a flag's values are kept, so that none is lost or given to another flag unannounced."""

from __future__ import annotations

import argparse
from typing import Any

from macq.cli.streams import flag_for, say
from macq.errors import InputError


class OneValue(argparse.Action):
    """What a flag does unless it says otherwise. As in any command, the last of several values counts."""

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        given = vars(args).setdefault("given", {})
        if (earlier := given.get(self.dest, value)) != value:
            say(f'Note: {flag} takes one value, so "{earlier}" goes unused.')
        given[self.dest] = value
        setattr(args, self.dest, value)


class OfAJoin(argparse.Action):
    """Keeps each value with the number of --join flags before it."""

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        setattr(args, self.dest, [*(getattr(args, self.dest) or ()), (len(args.join or ()), value)])


def for_each_join(args: argparse.Namespace, name: str) -> list[str | None]:
    """In order, if every join has one. Otherwise each is for the --join before it."""
    given, joins = getattr(args, name) or [], len(args.join or ())
    if len(given) == joins:
        return [value for _, value in given]
    if len(by_join := dict(given)) < len(given) or 0 in by_join:
        raise InputError(f"Each {flag_for(name)} needs a --join FILE of its own, just before it.")
    return [by_join.get(at + 1) for at in range(joins)]
