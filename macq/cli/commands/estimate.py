"""The command that gives one result, as a table or a workbook."""

from __future__ import annotations

import argparse

from macq.cli.destinations import chosen_format
from macq.cli.inputs import estimated
from macq.cli.output import answer_study, save_if_asked, write
from macq.costs.findings import describe_result, findings, why_passed_over
from macq.errors import InputError
from macq.export.latex import latex
from macq.export.workbook import workbook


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
