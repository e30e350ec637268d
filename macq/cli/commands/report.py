"""The command that writes a report. It stands alone, as its charts are slow to load."""

from __future__ import annotations

import argparse
import sys

from macq.cli.inputs import estimated
from macq.cli.output import save_if_asked, write
from macq.cli.streams import flag_for, say, with_flags
from macq.errors import InputError
from macq.export import report as html
from macq.studies.curve import mac_curve
from macq.studies.policy import IN_CASH
from macq.studies.trading import check_reach


def report(args: argparse.Namespace) -> None:
    if not args.out and sys.stdout.isatty():
        raise InputError("Name a file for the report: --out report.html.")
    study, result = estimated(args)
    try:
        check_reach(result, mac_curve(result, **study.policy.for_curve), study.policy)
    except InputError as error:
        if error.setting != "cut":
            raise
        say(f"Note: the report has no permit market. {with_flags(error.cause, args)}")
    for_cash = [name for name in IN_CASH if getattr(args, name) is not None]
    if for_cash and isinstance(lacking := html.in_cash(result, study.policy), str):
        for name in for_cash:
            say(f"Note: {flag_for(name)} goes unused. {lacking}")
    content = html.report(result, study.policy)
    save_if_asked(args, study)
    write(args, content)
