"""The flags that say which file to read, and how."""

from __future__ import annotations

import argparse
import sys

from macq.data.plants import Plants


def add_data_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table of plants")
    parser.add_argument("--electricity-price", type=float, metavar="PRICE", help="dollars a MWh")
    parser.add_argument("--fuel-price", type=float, metavar="PRICE", help="dollars a MMBtu")


def plants_from(args: argparse.Namespace) -> Plants:
    from macq.data.reader import read_plants

    plants = read_plants(args.file, electricity_price=args.electricity_price, fuel_price=args.fuel_price)
    for row in plants.left_out:
        print(f"Left out {row.plant}: {row.reason}", file=sys.stderr)
    return plants
