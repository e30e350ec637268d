"""The command that reads a file and stops there."""

from __future__ import annotations

import argparse

from macq.cli.options import AddCommand, add_data, add_output
from macq.cli.output import chosen_format, show, write


def add_commands(command: AddCommand) -> None:
    parser = command("check", check)
    add_data(parser)
    add_output(parser, ())
    parser.set_defaults(formats=("csv",))


def check(args: argparse.Namespace) -> None:
    """Report what macq understands of a file, and write the cleaned table to --out."""
    from macq.cli.inputs import left_out_lines, read
    from macq.data.checks import concerns
    from macq.data.summary import summary_table
    from macq.export.cleaned import cleaned_table
    from macq.export.tables import to_csv
    from macq.wording import count, figure

    study, measures = read(args)
    plants = study.plants
    lines = [
        f"{plants.source}{' (simulated)' * plants.simulated}: {count(len(plants), 'plant')} can be used.",
        "",
    ]
    for m in (*measures.quantities, *measures.prices) if measures else ():
        origin = f'the column "{m.header}"' if m.header else "typed"
        converted = f", converted to {m.unit}" * (m.factor != 1)
        lines.append(f"{m.role:>17}: {origin}{f', in {m.written}' * bool(m.written)}{converted}")
    lines += ["", summary_table(plants).to_string(index=False, float_format=figure), ""]
    lines += [f"Note: {note}" for note in plants.notes]
    lines += [f"Warning: {concern.text}" for concern in concerns(plants)] or ["The data check found nothing odd."]
    show([*lines, *left_out_lines(plants)])
    if args.out and chosen_format(args):
        write(args, to_csv(cleaned_table(plants)))
