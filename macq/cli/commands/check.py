"""The commands that get or read a file, and stop there."""

from __future__ import annotations

import argparse

from macq.cli.destinations import STANDARD_OUTPUT, check_destinations
from macq.cli.inputs import left_out_lines, read, reading_flags
from macq.cli.output import write
from macq.cli.streams import flag_for, say, show, with_flags
from macq.costs.findings import describe_source
from macq.data.agencies import fetching
from macq.data.checking.concerns import concerns
from macq.data.finding.proposal import FUEL
from macq.data.keywords import fuel_named
from macq.data.plants.summary import summary_table
from macq.errors import InputError
from macq.export.cleaned import cleaned_table
from macq.export.tables import to_csv
from macq.wording import count, figure


def check(args: argparse.Namespace) -> None:
    study, measures = read(args)
    plants = study.plants
    lines = [
        f"{describe_source(plants)}: {count(len(plants), plants.row_noun)} can be used.",
        "",
    ]
    for m in (*measures.quantities, *measures.prices, *measures.input_prices.values()) if measures else ():
        origin = f'the column "{m.header}"' if m.header else "typed"
        written = f", in {m.written}" if m.written else ""
        converted = f", converted to {m.unit}" if m.factor != 1 else ""
        lines.append(f"{m.role:>17}: {origin}{written}{converted}")
    lines += ["", summary_table(plants).to_string(index=False, float_format=figure), ""]
    lines += [f"Note: {with_flags(note, args)}" for note in plants.notes]
    lines += [f"Warning: {with_flags(concern.text, args)}" for concern in concerns(plants)] or [
        "The data check found nothing odd."
    ]
    lines += left_out_lines(plants)
    if args.out == STANDARD_OUTPUT:
        say("\n".join(lines))
    else:
        show(lines)
    if args.out:
        write(args, to_csv(cleaned_table(plants)))


def fetch(args: argparse.Namespace) -> None:
    if not fuel_named(args.fuel) and (given := reading_flags(args) or (["out"] if args.out else [])):
        raise InputError(f"{flag_for(given[0])} is for a fleet, and that needs a fuel.", fix=FUEL)
    check_destinations(args)
    args.files = [str(fetching.fetch(args.agency, args.year))]
    if args.fuel:
        say(f"The file is {args.files[0]}")
        check(args)
    else:
        show(args.files)
        say("Give that path to any command, with --fuel coal or --fuel gas.")
