"""The commands that ask how much of a result is the data, and how much the analyst's choices."""

from __future__ import annotations

import argparse
from dataclasses import replace

from macq.cli.options import AddCommand, add_analysis
from macq.cli.output import answer_study
from macq.errors import InputError


def add_commands(command: AddCommand) -> None:
    add = add_analysis(command("scenarios", scenarios)).add_argument
    add(
        "--scenario",
        action="append",
        metavar="NAME=DIRECTION",
        help="such as equal=1,1,1; repeat it for several",
    )
    add = add_analysis(command("sweep", sweep)).add_argument
    add("--steps", type=int, help="to a side of the lattice; default: 8, and 16 for bp")
    add = add_analysis(command("compare", compare)).add_argument
    add(
        "--grids",
        action="store_true",
        help="compare a coarse, the default and a fine grid, and not the technologies",
    )
    add = add_analysis(command("stability", stability)).add_argument
    add("--subsamples", type=int, default=100, metavar="N", help="default: 100")
    add("--share", type=float, default=0.8, help="of the plants in each; default: 0.8")
    add("--seed", type=int, default=0, help="default: 0")
    add_analysis(command("influence", influence))
    add_analysis(command("prices", prices))


def scenarios(args: argparse.Namespace) -> None:
    """Named directions, each against the baseline."""
    from macq.cli.inputs import estimated, pairs
    from macq.cli.progress import runner_from
    from macq.costs.estimation import estimate_with
    from macq.data.table import unique_name
    from macq.studies.scenarios import side_by_side

    named = pairs("--scenario", "NAME=DIRECTION", args.scenario)
    study, result = estimated(args)
    models = list(study.scenarios.items())
    models += [
        (name, replace(study.settings, direction=each)) for name, directions in named.items() for each in directions
    ]
    if not models:
        raise InputError("Name a direction to compare with the baseline, such as --scenario equal=1,1,1.")
    results = {"baseline": result}
    for name, settings in models:
        alike = replace(settings, per=study.settings.per, pollutant=study.settings.pollutant)
        results[unique_name(name, results)] = estimate_with(study.plants, alike, runner_from(args, name))
    summary, plants = side_by_side(results)
    answer_study(args, result, plants, {"scenarios": summary, "plants": plants}, summary.drop(columns="model"))


def sweep(args: argparse.Namespace) -> None:
    """The same model in every direction."""
    import macq
    from macq.cli.inputs import estimated
    from macq.cli.progress import runner_from

    _, result = estimated(args)
    found = macq.sweep(result, steps=args.steps, runner=runner_from(args, "Sweeping"))
    record = {"points": found.points, "spreads": found.spreads, "conclusion": found.conclusion}
    line = ["By-production ignores gx, so its directions form a line."] * found.is_line
    answer_study(args, result, found.points, record, *line, found.conclusion, found.spreads)


def compare(args: argparse.Namespace) -> None:
    """Every technology by the full frontier and by quantiles, or several grids."""
    import macq
    from macq.cli.inputs import estimated
    from macq.cli.progress import runner_from

    _, result = estimated(args)
    study = macq.compare_grids if args.grids else macq.compare_technologies
    found = study(result, runner=runner_from(args, "Comparing"))
    table = found.table
    record = {
        "models": table,
        "agreement": found.agreement.to_dict(),
        "profiles": found.profiles,
        "plants": found.plants,
    }
    cheap = ", ".join(found.plants["plant"][found.plants["cheap"]]) or "none"
    failed = [f"{model}: {error}" for model, error in zip(table["model"], table["error"], strict=True) if error]
    shown = table.filter(
        ["model", "mac_mean", "mac_median", "share_cut_output", "share_cut_fuel", "negative_output_cost"]
    )
    answer_study(args, result, table, record, *failed, f"In the cheaper half under every model: {cheap}.", shown)


def stability(args: argparse.Namespace) -> None:
    """Intervals from random subsamples of the fleet."""
    import macq
    from macq.cli.inputs import estimated
    from macq.cli.progress import runner_from

    _, result = estimated(args)
    runner = runner_from(args, "Subsampling")
    found = macq.stability(result, subsamples=args.subsamples, share=args.share, seed=args.seed, runner=runner)
    record = {"subsamples": found.subsamples, "failed": len(found.failures), "failures": found.failures}
    record |= {"fleet": found.fleet, "plants": found.plants}
    counted = f"{len(found.failures)} of {found.subsamples} subsamples could not be fitted."
    meaning = "Intervals hold the middle 90% of the subsamples, and are not confidence intervals."
    answer_study(args, result, found.plants, record, counted, *found.failures["error"].unique(), meaning, found.fleet)


def influence(args: argparse.Namespace) -> None:
    """Leave out each plant in turn, and see which ones move the rest."""
    import macq
    from macq.cli.inputs import estimated
    from macq.cli.progress import runner_from

    _, result = estimated(args)
    table = macq.influence(result, runner=runner_from(args, "Leaving out"))
    counted = f"{(table['error'] != '').sum()} of {len(table)} refits failed."
    answer_study(args, result, table, {"plants": table}, counted, table.drop(columns="error"))


def prices(args: argparse.Namespace) -> None:
    """The ratio of electricity to fuel price at which each plant changes lever."""
    import macq
    from macq.cli.inputs import estimated

    _, result = estimated(args)
    found = macq.price_sensitivity(result)
    answer_study(
        args,
        result,
        found.plants,
        {"unit": found.unit, "plants": found.plants, "shares": found.shares},
        found.plants,
    )
