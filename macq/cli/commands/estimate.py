"""The commands that give one result: as a table, a workbook, a report or a methods paragraph."""

from __future__ import annotations

import argparse
import sys

from macq.cli.destinations import chosen_format
from macq.cli.inputs import estimated
from macq.cli.output import answer_study, save_if_asked, write
from macq.cli.streams import flag_for, say, with_flags
from macq.costs.findings import describe_result, findings, why_passed_over
from macq.errors import InputError
from macq.export import report as html
from macq.export.latex import latex
from macq.export.workbook import workbook
from macq.studies.curve import mac_curve
from macq.studies.policy import IN_CASH
from macq.studies.trading import check_reach


def estimate(args: argparse.Namespace) -> None:
    if args.by and chosen_format(args) == "xlsx":
        raise InputError("--by gives one table, and no workbook. Leave one of the two out.")
    study, result = estimated(args)
    groups = {"groups": result.by(args.by)} if args.by else {}
    save_if_asked(args, study)
    if chosen_format(args) == "xlsx":
        write(args, workbook(result))
        return
    if chosen_format(args) == "tex":
        write(args, latex(result, args.by or None))
        return
    record = {"plants": result.plants, "frontiers": result.frontiers, "summary": result.summary}
    record |= {"extremes": result.extremes} | groups
    shown = [
        table[[table.columns[0], "plants", "mac_median", "mac_mean", "mac_mean_pinned"]] for table in groups.values()
    ]
    heading = describe_result(result)
    sentences = [heading, *findings(result), *why_passed_over(result)]
    answer_study(args, result, groups.get("groups", result.plants), record, *sentences, *shown)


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
