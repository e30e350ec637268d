"""The commands that take costs to policy."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from macq.cli.options import AddCommand, add_analysis, add_policy
from macq.cli.output import answer_study

if TYPE_CHECKING:
    import pandas as pd


def add_commands(command: AddCommand) -> None:
    add_policy(add_analysis(command("curve", curve)), market=False, price=True)
    trading = add_analysis(command("trade", trade))
    add_policy(trading, market=True, price=False)
    trading.add_argument("--by-technology", action="store_true", help="the price under each technology")
    add_analysis(command("trend", trend))


def curve(args: argparse.Namespace) -> None:
    """The abatement curve, and who abates at a carbon price."""
    from macq.cli.inputs import estimated
    from macq.studies.curve import describe_price, mac_curve

    study, result = estimated(args)
    found = mac_curve(result, **study.policy.for_curve)
    outcome = found.at_price(study.policy.carbon_price)
    table = found.plants.assign(abates=found.plants["mac"] <= outcome["carbon_price"])
    record = {"at_price": outcome, "plants": table, "unpriced": found.unpriced, "assumptions": found.notes}
    answer_study(
        args,
        result,
        table,
        record,
        *found.notes,
        *_unpriced(found.unpriced),
        describe_price(result, outcome),
        table,
    )


def trade(args: argparse.Namespace) -> None:
    """A permit market: its price, and what each plant abates, buys and gains."""
    from macq.cli.inputs import estimated
    from macq.cli.progress import runner_from
    from macq.studies import trading

    study, result = estimated(args)
    options = study.policy.for_market
    market = trading.trade(result, **options)
    unpriced = market.plants[market.plants["mac"].isna()]
    record = (
        market.totals
        | options
        | {"plants": market.plants, "unpriced": unpriced["plant"].tolist(), "assumptions": market.notes}
    )
    table, shown = (
        market.plants,
        market.plants[["plant", "mac", "abatement", "permits_bought", "gain"]].sort_values("mac"),
    )
    if args.by_technology:
        table = shown = trading.trade_by_technology(result, runner=runner_from(args, "Comparing"), **options)
        record["technologies"] = table
    answer_study(
        args,
        result,
        table,
        record,
        *market.notes,
        *_unpriced(unpriced),
        trading.describe_market(result, market),
        shown,
    )


def trend(args: argparse.Namespace) -> None:
    """The MAC from year to year, and each plant's path."""
    import macq
    from macq.cli.inputs import estimated

    _, result = estimated(args)
    found = macq.trend(result)
    shown = found.years[["year", "plants", "mac_median", "mac_mean", "mac_p10", "mac_p90"]]
    answer_study(args, result, found.years, {"years": found.years, "paths": found.paths}, shown)


def _unpriced(plants: pd.DataFrame) -> list[str]:
    return [f"Not priced: {', '.join(plants['plant'])}."] * bool(len(plants))
