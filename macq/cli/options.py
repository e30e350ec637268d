"""The flags that commands share. Nothing heavy is imported here, so that help is instant."""

from __future__ import annotations

import argparse
from collections.abc import Callable

from macq.costs.settings import DIRECTIONS, ESTIMATORS, SOLVER_NAMES, TECHNOLOGIES, TONS, YEARS

AddCommand = Callable[[str, Callable[[argparse.Namespace], None]], argparse.ArgumentParser]


def add_analysis(
    parser: argparse.ArgumentParser, formats: tuple[str, ...] = ("csv", "json")
) -> argparse.ArgumentParser:
    """Everything that a command needs to estimate a file."""
    add_data(parser)
    add_model(parser)
    add_running(parser)
    add_output(parser, formats)
    return parser


def add_data(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table of plants or a saved study; - for standard input")
    add = parser.add_argument_group("reading the file").add_argument
    add("--sheet", help="a workbook's sheet, by name or number")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 could be either")
    for flag, metavar, text in (
        (
            "--column",
            "ROLE=HEADER",
            "a column's role: plant, id, year, output, fuel, emissions, input, capacity, hours, "
            "electricity_price, fuel_price, emission_factor or deflator. "
            "Repeat a role for several columns; ROLE=none drops a guess",
        ),
        ("--unit", "ROLE=UNIT", "the unit of a role or header, such as output=GWh or fuel_price=EUR/GJ"),
        ("--where", "HEADER=VALUE", "keep these rows; also != >= <= > <. Values for one header are alternatives"),
        ("--group-by", "HEADER", "sum rows up to plants"),
        ("--always-sum", "HEADER", "sum this column even though it is the same in all of a plant's rows"),
        ("--join", "FILE", "add a second table's columns"),
        ("--join-key", "HEADER[=OTHER]", "what each --join matches on; by default the id, else the state"),
        ("--join-sheet", "SHEET", "the sheet of each --join"),
        ("--leave-out", "PLANT", "a plant's name or id"),
    ):
        add(flag, action="append", metavar=metavar, help=text)
    add("--electricity-price", metavar="PRICE", help="one price for all plants, in dollars a MWh")
    add("--fuel-price", metavar="PRICE", help="in dollars a MMBtu; with several fuels, one each: 2.5,6")
    add("--deflator", metavar="YEAR=INDEX,...", help="put prices in the last year's money")


def add_model(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the model").add_argument
    add(
        "--technology",
        type=str.lower,
        choices=TECHNOLOGIES,
        help="by-production (the default), or joint, weak G- or free disposability",
    )
    add("--estimator", type=str.lower, choices=ESTIMATORS, help="default: expectile")
    add(
        "--quantiles",
        metavar="0.2,0.5,0.8",
        help="the frontiers' levels, or coarse or fine; default: seven from 0.05 to 0.95",
    )
    add(
        "--direction",
        metavar="GX,GB,GY",
        help=f"weights on fuel, emissions and output, or one of: {', '.join(DIRECTIONS)}",
    )
    add("--solver", type=str.lower, choices=SOLVER_NAMES, help="default: piqp")
    add("--smoothing", metavar="L", help="a penalty on steep planes, which changes the estimate; default: 0")
    add("--per", choices=TONS, help="the ton that costs are for; default: the file's")
    add(
        "--pollutant",
        metavar="NAME",
        help="which of several to price in the plain columns; default: the first",
    )
    add("--years", choices=YEARS, help="a frontier for each year (the default), or one for all")
    add("--emission-factor", metavar="U", help="wgd: emissions per unit of fuel; default: each plant's own")
    add("--recuperation", metavar="R", help="wgd: emissions bound in a unit of output; default: 0")
    for flag, text in (
        ("--physical-direction", "the direction is in MMBtu, tons and MWh, and not in scaled units"),
        ("--nonnegative-emissions", "jd and wgd: rule out negative emission slopes"),
        ("--floor-output-slope", "set output slopes of 0 to 0.001, as the paper does"),
    ):
        add(flag, action="store_true", default=None, help=text)


def add_policy(parser: argparse.ArgumentParser, *, market: bool, price: bool) -> None:
    add = parser.add_argument_group("policy").add_argument
    add("--max-abatement", type=float, metavar="SHARE", help="the most that a plant can cut; default: 0.10")
    add(
        "--measure",
        choices=("mac", "margin"),
        help="the cost of a ton: the MAC (the default) or the margin given up",
    )
    add("--year", type=int, help="which of several years; default: the last")
    if price:
        add("--carbon-price", type=float, metavar="PRICE", help="for a ton; default: the median cost")
    if market:
        add("--cut", type=float, metavar="SHARE", help="of the fleet's emissions; default: 0.05")
        add(
            "--allocation",
            choices=("emissions", "output"),
            help="how permits are handed out; default: emissions",
        )


def add_running(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, metavar="N", help="the most local cores to use; default: all")
    add("--scheduler", metavar="ADDRESS", default=argparse.SUPPRESS, help="run on this Dask cluster")


def add_output(parser: argparse.ArgumentParser, formats: tuple[str, ...]) -> None:
    add = parser.add_argument_group("output").add_argument
    if formats:
        add(
            "--format",
            choices=formats,
            help=f"default: as --out's ending, else {formats[0]}; a terminal gets a summary",
        )
    add("--out", metavar="PATH", help="write here, whole or not at all")
    parser.set_defaults(formats=formats, format=None)
