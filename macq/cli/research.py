"""The commands that test the method itself."""

from __future__ import annotations

import argparse
import hashlib
from dataclasses import fields
from pathlib import Path

from macq.cli.options import AddCommand, add_data, add_output, add_running
from macq.cli.output import answer, chosen_format, refuse_to_overwrite, say, write


def add_commands(command: AddCommand) -> None:
    parser = command("simulate", simulate)
    add = parser.add_argument_group("the design (with no flags, the paper's)").add_argument
    for flag, metavar, text in (
        ("--scenario", "1,2", "1 and 2 score the frontier, and 3 the MAC itself"),
        ("--technology", "bp,jd,wgd", "also fd"),
        ("--estimator", "full,expectile", "also quantile"),
        ("--sigma", "0.3,0.8,1.3", "the spread of inefficiency"),
        ("--tau", "0.65,0.8,0.95", "the frontiers' levels; scenario 3 takes the default grid"),
        ("--smoothing", "0", "one λ or several"),
        ("--planes", "flattest", "also raw, as the solver leaves them"),
    ):
        add(flag, metavar=metavar, help=text, nargs="+", action="extend")
    add("--plants", type=int, metavar="100")
    add("--replications", type=int, metavar="100")
    add("--seed", type=int, metavar="0")
    add(
        "--noise",
        type=float,
        metavar="0",
        help="the standard deviation of errors in log output and emissions",
    )
    add("--outliers", type=float, metavar="0", help="the share of plants that report three times their output")
    add(
        "--checkpoint",
        metavar="PATH",
        help="keep finished replications here; by default, in your cache until the end",
    )
    add_running(parser)
    add_output(parser, ("csv", "json"))

    parser = command("replicate", replicate)
    add_data(parser)
    add_running(parser)
    add_output(parser, ("markdown", "json"))


def simulate(args: argparse.Namespace) -> None:
    """A Monte Carlo study of the estimators. Run it again after an interruption, and it resumes."""
    from macq.cli.progress import runner_from
    from macq.studies.simulation.checkpoint import Checkpoint
    from macq.studies.simulation.design import Design
    from macq.studies.simulation.study import run_design

    refuse_to_overwrite(args)
    given = {field.name: value for field in fields(Design) if (value := getattr(args, field.name)) is not None}
    design = Design(**{name: ",".join(value) if isinstance(value, list) else value for name, value in given.items()})  # type: ignore[arg-type]
    path = Path(args.checkpoint) if args.checkpoint else _cached(repr(design))
    checkpoint = Checkpoint(path) if path else None
    if checkpoint and checkpoint.finished:
        say(f"Resuming: {len(checkpoint.finished):,} finished parts are in {path}.")
    table = run_design(design, checkpoint, runner_from(args, "Simulating"))
    say(f"{table['failed'].sum():,} of {(table['fitted'] + table['failed']).sum():,} fits of simulated fleets failed.")
    for note in filter(None, table["notes"].unique()):
        say(f"Note: {note}.")
    shown = table[
        [name for name in table.columns if not name.endswith("_standard_error") and name not in ("notes", "fitted")]
    ]
    answer(args, table, table, lambda: [shown.to_string(index=False, float_format="{:.4g}".format, na_rep="")])
    if path and not args.checkpoint:
        path.unlink(missing_ok=True)


def replicate(args: argparse.Namespace) -> None:
    """The paper's Table 3, direction, Table 4 and Figure 1 on a file, beside the published figures."""
    import macq
    from macq.cli.inputs import left_out_lines, read
    from macq.cli.progress import runner_from
    from macq.export.records import to_json
    from macq.export.tables import to_markdown

    plants = read(args)[0].plants
    for line in (*left_out_lines(plants), *(f"Note: {note}" for note in plants.notes)):
        say(line)
    found = macq.replicate(plants, runner=runner_from(args, "Replicating"))
    if chosen_format(args) == "json":
        write(args, to_json(vars(found)))
        return
    parts = {
        "Table 3: the data": found.table_3,
        "The direction, by the median rule": found.direction,
        "Table 4: costs, in dollars per 1000 short tons": found.table_4,
        "Figure 1: the plants with the lowest and the highest MAC": found.figure_1,
    }
    simulated = "These plants are simulated.\n\n" * plants.simulated
    write(args, simulated + "\n".join(f"## {title}\n\n{to_markdown(table)}" for title, table in parts.items()))


def _cached(design: str) -> Path | None:
    import platformdirs

    try:
        folder = platformdirs.user_cache_path("macq", ensure_exists=True)
        path = folder / f"simulation-{hashlib.sha256(design.encode()).hexdigest()[:16]}.jsonl"
        path.touch()
    except OSError:
        say("Your cache folder can't be written, so this run can't be resumed. Name a file with --checkpoint.")
        return None
    return path
