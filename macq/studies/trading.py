"""A permit market on the abatement curve."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from macq.arguments import only_known
from macq.costs.estimation import estimate_all
from macq.costs.parts import only_priced
from macq.costs.result import Result, check_result
from macq.costs.summaries import is_tied
from macq.errors import InputError, Suggestion
from macq.execution.runner import Runner
from macq.studies.comparison import compared
from macq.studies.curve import Curve, check_share, mac_curve
from macq.studies.policy import MARKET_CUT, Policy
from macq.technologies import TECHNOLOGIES
from macq.wording import figure, money, percent

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Market:
    """`uniform_cost` is that of the same tons cut in equal percentages.

    In `plants`, `permits_bought` is negative for a sale, and `gain` is what a plant saves against the equal cut.
    """

    price: float
    abatement: float
    total_cost: float
    uniform_cost: float
    plants: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def saving(self) -> float:
        return self.uniform_cost - self.total_cost

    @property
    def totals(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in ("price", "total_cost", "uniform_cost", "saving", "abatement")}


def trade(
    result: Result,
    cut: float = MARKET_CUT,
    *,
    max_abatement: float = Policy.max_abatement,
    allocation: str = Policy.allocation,
    measure: str = Policy.measure,
    year: int | None = None,
) -> Market:
    """A permit market that cuts the fleet's emissions by the share `cut`, beside equal percentage cuts.

    allocation                    what permits are handed out in proportion to: "emissions" or "output".
    max_abatement, measure, year  as for `mac_curve`.

    Returns the `price`, `total_cost`, `uniform_cost` and `saving`, each of the `plants`' trades, and `notes`.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> market = macq.trade(result, cut=0.05)
    >>> round(market.price), bool(market.total_cost < market.uniform_cost)
    (40, True)
    """
    policy = Policy(cut=cut, max_abatement=max_abatement, allocation=allocation, measure=measure, year=year)
    cut, max_abatement = policy.market_cut, policy.max_abatement
    check_share("cut", cut, "cut")
    curve = mac_curve(result, **policy.for_curve)
    _check_reach(result, curve, policy)
    table = pd.concat([curve.priced_rows, curve.unpriced_rows]).sort_index()
    emissions, abatable = table["emissions"], table["abatable"].fillna(0)
    target, reach = cut * emissions.sum(), abatable.sum()
    price = float(curve.priced_rows["mac"][curve.priced_rows["cumulative"] >= target * (1 - _ROUNDING)].iloc[0])
    # Plants at the margin are indifferent, and share what is left in proportion to their size.
    is_marginal = is_tied(table["mac"], price)
    cheaper, marginal = abatable * ((table["mac"] < price) & ~is_marginal), abatable * is_marginal
    abatement = cheaper + marginal * min(1.0, (target - cheaper.sum()) / marginal.sum())
    by_output = policy.allocation == "output"
    basis = result.data.outputs[0].values[table.index] if by_output else emissions
    permits = (emissions.sum() - target) * basis / np.sum(basis)
    bought = emissions - abatement - permits
    cost, uniform = abatement * table["mac"].fillna(0), abatable * target / reach * table["mac"].fillna(0)
    notes = list(curve.notes)
    if len(curve.unpriced_rows):
        notes.append(
            f"In the equal cut, the priced {result.noun.plural} each cut {target / reach * max_abatement:.2%} to make "
            "up for them."
        )
    plants = table.drop(columns=["abatable", "cumulative"]).assign(
        abatement=abatement,
        permits=permits,
        permits_bought=bought,
        abatement_cost=cost,
        gain=uniform - cost - price * bought,
    )
    return Market(
        price,
        float(target),
        float(cost.sum()),
        float(uniform.sum()),
        result.data.indexed(plants),
        tuple(notes),
    )


def largest_cut(curve: Curve) -> float:
    """Rounded down to a hundredth of a percent."""
    return math.floor(1e4 * curve.reach + 1e-8) / 1e4


def is_within_reach(curve: Curve, cut: float) -> bool:
    return cut <= curve.reach * (1 + _ROUNDING / 2)


def _check_reach(result: Result, curve: Curve, policy: Policy) -> None:
    if not is_within_reach(curve, policy.market_cut):
        most, tons = largest_cut(curve), curve.priced_rows["abatable"].sum()
        raise InputError(
            f"A cut of {100 * policy.market_cut:g}% is beyond reach. The most that can be had is {100 * most:g}%, or "
            f"{figure(tons)} {result.ton}s, when every priced {result.noun} cuts "
            f"{100 * policy.max_abatement:g}%. Lower the "
            f"cut, or let {result.noun.plural} abate more.",
            fix=[Suggestion("cut", f"{most:g}"), Suggestion("max_abatement")],
        )


def trade_by_technology(
    result: Result,
    cut: float = MARKET_CUT,
    *,
    technologies: Sequence[str] | str | None = None,
    runner: Runner | None = None,
    **market: Any,
) -> pd.DataFrame:
    """The same market under each technology: a row each, with its price and costs or its `error`.

    technologies  as for `compare_technologies`.
    market        the other options of `trade`.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> len(macq.trade_by_technology(result, technologies=["bp", "jd"]))
    2
    """
    check_result(result)
    only_known(market, Policy().for_market)
    options = Policy(cut=cut, **market).for_market
    keys = compared(result.all_plants, technologies)
    requests = [only_priced(result.all_plants, replace(result.settings, technology=key)) for key in keys]
    rows = []
    for key, outcome in zip(keys, estimate_all(requests, runner), strict=True):
        try:
            row = trade(outcome, **options).totals if isinstance(outcome, Result) else {"error": outcome.cause}
        except InputError as error:
            row = {"error": error.cause}
        negative = _negative_output_costs(outcome, options["year"]) if isinstance(outcome, Result) else np.nan
        rows.append({"technology": TECHNOLOGIES[key].label, "negative_output_cost": negative, "error": ""} | row)
    columns = ["technology", "price", "total_cost", "uniform_cost", "saving", "negative_output_cost", "error"]
    return pd.DataFrame(rows, columns=columns)


def _negative_output_costs(result: Result, year: int | None) -> int:
    """In the market's year."""
    years = np.array(result.data.years or [0] * len(result.data))
    return int(((result.costs.outputs.cost < 0) & (years == (year or years.max()))).sum())


def describe_terms(result: Result, policy: Policy, market: Market) -> str:
    handed_out = policy.in_words("allocation").lower()
    cut = f"The {result.noun.fleet} cuts {100 * policy.market_cut:g}%, and permits are handed out {handed_out}."
    return f"{cut} {describe_market(result, market)}"


def describe_market(result: Result, market: Market) -> str:
    currency = result.data.currency
    share = f" ({percent(market.saving / market.uniform_cost)})" if market.uniform_cost > 0 else ""
    return (
        f"Permits clear at {money(market.price, currency)} a {result.ton}. Cutting {figure(market.abatement)} "
        f"{result.ton}s costs {money(market.total_cost, currency)} with trading and "
        f"{money(market.uniform_cost, currency)} in equal percentages: "
        f"a saving of {money(market.saving, currency)}{share}."
    )
