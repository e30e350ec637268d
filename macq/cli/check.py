"""Report what macq understands of a file, and write the cleaned table."""

from __future__ import annotations

import argparse

from macq.cli.data_options import add_data_options, plants_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_options(parser)


def run(args: argparse.Namespace) -> None:
    from macq.data.summary import summary_table

    print(summary_table(plants_from(args)).to_string(index=False))
