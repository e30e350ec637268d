"""Flags that would do nothing where they stand. Each is refused, or gets a note."""

from __future__ import annotations

import argparse
from typing import Any

from macq.cli.destinations import chosen_format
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


def check_flags(args: argparse.Namespace) -> None:
    """For what can be told before any file is read."""
    if args.command:
        for name in args.for_the_dashboard:
            if getattr(args, name) not in (None, False) and not (name == "scheduler" and "workers" in args):
                raise InputError(f"{flag_for(name)} is for the dashboard, and not for {args.command}. Leave it out.")
    if args.scheduler and getattr(args, "workers", None):
        say("Note: --workers goes unused: it counts local cores, and the fits run on the cluster.")
    if args.command == "compare" and args.technology and not args.grids:
        say("Note: --technology goes unused in the table, and sets only the verdict. Choose rows with --technologies.")
    if args.command == "simulate" and args.estimator:
        estimators = {part.strip().lower() for each in args.estimator for part in each.split(",")}
        for name, idle_under in (("tau", {"full", "stoned"}), ("smoothing", {"full"})):
            if getattr(args, name) and estimators <= idle_under:
                say(f"Note: {flag_for(name)} goes unused: it plays no part in these estimators.")
    is_summary = args.command == "estimate" and (args.by or chosen_format(args) == "tex")
    if is_summary and args.ranges and chosen_format(args) != "json":
        say("Note: --ranges goes unused in a summary. Only the table of plants has them.")
