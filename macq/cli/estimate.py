"""The commands that give one result: as a table, a workbook or a report."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

from macq.cli.options import AddCommand, add_analysis, add_policy
from macq.cli.output import answer_study, chosen_format, say, write
from macq.errors import InputError

if TYPE_CHECKING:
    from macq.export.study import Study


def add_commands(command: AddCommand) -> None:
    estimating = add_analysis(command("estimate", estimate), ("csv", "json", "xlsx"))
    estimating.add_argument(
        "--by", metavar="HEADER", help="a summary for each value of this column, in place of the plants"
    )
    reporting = add_analysis(command("report", report), ())
    add_policy(reporting, market=True, price=True)
    for parser in (estimating, reporting):
        parser.add_argument("--ranges", action="store_true", help="add how far the data pin each rate and MAC down")
        parser.add_argument("--save-study", metavar="PATH", help="also keep the data and settings in one file")


def estimate(args: argparse.Namespace) -> None:
    """Each plant's marginal abatement cost."""
    from macq.cli.inputs import estimated

    if args.by and chosen_format(args) == "xlsx":
        raise InputError("--by gives CSV or JSON, and no workbook. Leave one of the two out.")
    study, result = estimated(args)
    from macq.costs.findings import describe_data, describe_model, findings
    from macq.export.workbook import workbook

    groups = {"groups": result.by(args.by)} if args.by else {}
    _save(args, study)
    if chosen_format(args) == "xlsx":
        write(args, workbook(result))
        return
    record = {"plants": result.plants, "frontiers": result.frontiers, "summary": result.summary} | groups
    shown = [table[[table.columns[0], "plants", "mac_median", "mac_mean"]] for table in groups.values()]
    heading = f"{describe_data(result.data)}. {describe_model(result)}."
    answer_study(args, result, groups.get("groups", result.plants), record, heading, *findings(result), *shown)


def report(args: argparse.Namespace) -> None:
    """A self-contained HTML report."""
    from macq.cli.inputs import estimated
    from macq.export import report as html

    if not args.out and sys.stdout.isatty():
        raise InputError("Name a file for the report: --out report.html.")
    study, result = estimated(args)
    content = html.report(result, study.policy)
    _save(args, study)
    write(args, content)


def _save(args: argparse.Namespace, study: Study) -> None:
    from macq.export.study import study_text
    from macq.export.tables import write_whole

    if args.save_study:
        write_whole(args.save_study, study_text(study))
        say(f"Saved the study as {args.save_study}.")
