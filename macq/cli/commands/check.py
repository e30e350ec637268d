"""The command that reads a file and stops there."""

from __future__ import annotations

import argparse

from macq.cli.destinations import STANDARD_OUTPUT
from macq.cli.inputs import left_out_lines, read
from macq.cli.output import write
from macq.cli.streams import say, show, with_flags
from macq.data.checks import concerns
from macq.data.summary import summary_table
from macq.export.cleaned import cleaned_table
from macq.export.tables import to_csv
from macq.wording import count, figure


def check(args: argparse.Namespace) -> None:
    study, measures = read(args)
    plants = study.plants
    lines = [
        plants.worded(
            f"{plants.source}{' (simulated)' * plants.simulated}: {count(len(plants), 'plant')} can be used."
        ),
        "",
    ]
    for m in (*measures.quantities, *measures.prices, *measures.input_prices.values()) if measures else ():
        origin = f'the column "{m.header}"' if m.header else "typed"
        converted = f", converted to {m.unit}" * (m.factor != 1)
        lines.append(f"{m.role:>17}: {origin}{f', in {m.written}' * bool(m.written)}{converted}")
    lines += ["", summary_table(plants).to_string(index=False, float_format=figure), ""]
    lines += [f"Note: {with_flags(plants.worded(note), args)}" for note in plants.notes]
    lines += [f"Warning: {with_flags(plants.worded(concern.text), args)}" for concern in concerns(plants)] or [
        "The data check found nothing odd."
    ]
    lines += left_out_lines(plants)
    if args.out == STANDARD_OUTPUT:
        say("\n".join(lines))
    else:
        show(lines)
    if args.out:
        write(args, to_csv(cleaned_table(plants)))
