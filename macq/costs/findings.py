"""A result in a few sentences, the same in the terminal, the dashboard and the report."""

from __future__ import annotations

from macq.costs.levers import ADD_FUEL, CUT_FUEL, CUT_OUTPUT, FREE, NOT_PRICED, STRATEGIES
from macq.costs.result import Result
from macq.costs.settings import DIRECTIONS, ESTIMATORS
from macq.costs.summaries import extremes, share_key
from macq.data.plants import Plants
from macq.wording import count, money, percent

_BY = {
    CUT_OUTPUT: "Cutting output is cheapest",
    CUT_FUEL: "Cutting fuel is cheapest",
    ADD_FUEL: "Burning more fuel comes out cheapest",
    FREE: "The model finds no cost",
    NOT_PRICED: "No lever has a price",
}


def describe_model(result: Result) -> str:
    settings = result.settings
    frontiers = ESTIMATORS[settings.estimator].lower()
    if settings.estimator != "full":
        frontiers = count(len(settings.quantiles), frontiers.removesuffix("s"))
    named = f"{DIRECTIONS[settings.direction].lower()} " if isinstance(settings.direction, str) else ""
    direction = ", ".join(f"{entry:.2g}" for entry in result.direction)
    smoothing = f", smoothing λ = {settings.smoothing:g}" if settings.smoothing and settings.levels != (None,) else ""
    return f"{settings.entry}, {frontiers}, direction {named}({direction}){smoothing}"


def describe_data(plants: Plants) -> str:
    simulated = " (simulated)" * (plants.simulated and "simulated)" not in plants.source)
    left_out = f", {count(len(plants.left_out), 'row')} left out" * bool(plants.left_out)
    return f"{plants.source}{simulated}: {count(len(plants), 'plant-year' if plants.is_panel else 'plant')}{left_out}"


def main_strategy(result: Result) -> str:
    return max(STRATEGIES, key=lambda strategy: result.summary[share_key(strategy)])


def findings(result: Result) -> list[str]:
    summary, currency = result.summary, result.data.currency
    if not summary["mac_priced"]:
        return ["No plant has a price under this model."]
    median, mean, low, high = (money(summary[f"mac_{key}"], currency) for key in ("median", "mean", "p10", "p90"))
    strategies = sorted(STRATEGIES, key=lambda strategy: -summary[share_key(strategy)])
    lines = [
        f"Cutting one more {result.ton} of {result.pollutant.name} costs {median} at the median plant, and {mean} "
        f"on average. Four plants in five lie between {low} and {high}.",
        " ".join(
            f"{_BY[strategy]} at {percent(share)} of plants."
            for strategy in strategies
            if (share := summary[share_key(strategy)])
        ),
    ]
    ends = []
    for end, tied in zip(("cheapest", "dearest"), extremes(result.costs.mac), strict=True):
        tie = f", tied with {count(len(tied) - 1, 'other')}" * (len(tied) > 1)
        ends.append(f"The {end} is {result.data.titles[tied[0]]} at {money(result.costs.mac[tied[0]], currency)}{tie}.")
    negative = int(summary["negative_output_cost"])
    return [
        *lines,
        " ".join(ends),
        *[f"Cutting output has a negative cost at {count(negative, 'plant')}."] * bool(negative),
    ]
