"""The commands that measure plants against best practice."""

from __future__ import annotations

import argparse

from macq.cli.inputs import announced, read, say_notes
from macq.cli.output import answer_study
from macq.cli.progress import runner_from
from macq.costs.estimation import estimate_with
from macq.costs.findings import describe_result
from macq.costs.result import Result
from macq.export.columns import describe_productivity
from macq.studies.efficiency import find_efficiency, without_grid
from macq.studies.productivity import check_years, find_productivity, pooled_full_frontier


def efficiency(args: argparse.Namespace) -> None:
    result = _estimated(args)
    found = find_efficiency(result, runner_from(args, "Finding peers"))
    peers = found.peers.assign(plant=[result.data.titles[at] for at in found.peers.index])
    record = {"totals": found.totals, "plants": found.plants, "peers": peers, "assumptions": found.notes}
    shown = found.plants.dropna(axis="columns", how="all").drop(columns="peers")
    shown = shown.sort_values("distance", ascending=False) if "distance" in shown else shown
    answer_study(args, result, found.plants, record, describe_result(result), found.headline, *found.notes, shown)


def productivity(args: argparse.Namespace) -> None:
    result = _estimated(args, needs_years=True)
    found = find_productivity(result, runner_from(args, "Estimating"))
    record = {"years": found.years, "plants": found.plants, "assumptions": found.notes}
    answer_study(
        args,
        result,
        found.plants,
        record,
        describe_result(result),
        found.headline,
        *found.notes,
        found.years,
        column_of=describe_productivity,
    )


def _estimated(args: argparse.Namespace, *, needs_years: bool = False) -> Result:
    study = announced(read(args)[0])
    if needs_years:
        check_years(study.plants)
    settings = pooled_full_frontier(study.settings) if needs_years else without_grid(study.settings)
    result = estimate_with(study.plants, settings, runner_from(args, "Estimating"))
    say_notes(args, study, result.notes)
    return result
