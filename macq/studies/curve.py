"""The abatement curve: plants in order of cost, each as wide as the tons that it is assumed able to cut."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macq.arguments import non_negative
from macq.arrays import Mask
from macq.costs.measures import MEASURES
from macq.costs.result import Result, check_result
from macq.costs.summaries import is_tied
from macq.costs.tables import identity_columns
from macq.costs.verdict.data import retail_caveat
from macq.data.plants import Plants
from macq.data.plants.subsets import rows_of_year
from macq.data.spelling.headers import pollutant_in
from macq.errors import InputError
from macq.studies.policy import Policy
from macq.wording import count, figure, money

_NEARLY_ALL = 0.99


@dataclass(frozen=True, eq=False)
class Curve:
    """`plants` runs from cheap to dear, and its `mac` is the chosen measure of cost. `unpriced` plants don't abate."""

    data: Plants
    # By position in `data`. Users get copies, so that nothing which they do to one changes `at_price`.
    priced_rows: pd.DataFrame
    unpriced_rows: pd.DataFrame
    notes: tuple[str, ...]
    measure: str

    @property
    def plants(self) -> pd.DataFrame:
        return self.data.indexed(self.priced_rows)

    @property
    def unpriced(self) -> pd.DataFrame:
        return self.data.indexed(self.unpriced_rows)

    def at_price(self, carbon_price: float | None = None) -> dict[str, float]:
        """The plants whose cost is at most this price, by default the median cost: their number, tons and cost."""
        priced = self.priced_rows
        if carbon_price is None:
            carbon_price = float(f"{max(0.0, priced['mac'].median()):.3g}")
        carbon_price = non_negative("carbon_price", carbon_price)
        abating = priced[self._abates(carbon_price)]
        tons = abating["abatable"].sum()
        return {
            "carbon_price": carbon_price,
            "plants": len(abating),
            "abatement": float(tons),
            "share_of_emissions": float(tons / self._emitted),
            "cost": float(abating["abatable"] @ abating["mac"]),
        }

    def plants_at(self, carbon_price: float) -> pd.DataFrame:
        """`plants`, and whether each `abates`."""
        return self.plants.assign(abates=self._abates(carbon_price))

    def headed(self, table: pd.DataFrame) -> pd.DataFrame:
        """For a reader, to whom a margin is no MAC."""
        return table.rename(columns={"mac": self.measure})

    def _abates(self, carbon_price: float) -> Mask:
        costs = self.priced_rows["mac"].to_numpy()
        return np.asarray((costs <= carbon_price) | is_tied(costs, carbon_price))

    @property
    def reach(self) -> float:
        """The largest share of the fleet's emissions that can be cut."""
        return float(self.priced_rows["abatable"].sum() / self._emitted)

    @property
    def _emitted(self) -> float:
        return float(self.priced_rows["emissions"].sum() + self.unpriced_rows["emissions"].sum())


def mac_curve(
    result: Result,
    *,
    max_abatement: float = Policy.max_abatement,
    measure: str = Policy.measure,
    year: int | None = None,
) -> Curve:
    """The plants from cheap to dear, each with the tons that it is assumed able to cut at its cost.

    max_abatement  the share of its emissions that a plant can cut.
    measure        the cost: "mac", or under by-production "margin".
    year           which of several; by default the last.

    Returns `plants`, those that are `unpriced`, `notes`, and `at_price(price)` for what a carbon price would cut.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.mac_curve(result).plants["mac"].is_monotonic_increasing
    True
    """
    check_result(result)
    policy = Policy(max_abatement=max_abatement, measure=measure, year=year)
    check_share("max_abatement", policy.max_abatement, "most that each can abate")
    notes = [
        f"A MAC prices the next ton only. Each {result.noun} is assumed able to cut "
        f"{100 * policy.max_abatement:g}% of its "
        "emissions at that cost.",
        *(MEASURES[policy.measure].notes if result.data.fuels else ["It is no forecast of who abates."]),
    ]
    if MEASURES[policy.measure].values_output and (retail := retail_caveat(result)):
        notes.append(retail)
    table = pd.DataFrame(identity_columns(result.data)).assign(
        emissions=result.emissions,
        mac=MEASURES[policy.measure].of(result),
        strategy=result.costs.strategy,
        pinned=result.pins.pinned,
    )
    table = table.iloc[rows_of_year(result.data, policy.year)]
    if result.data.is_panel:
        notes.append(f"The table has several years; this is {table['year'].iloc[0]}.")
    priced, unpriced = table[table["mac"].notna()].sort_values("mac", kind="stable"), table[table["mac"].isna()]
    if len(unpriced):
        notes.append(f"Not priced, and so not abating: {count(len(unpriced), 'plant')}.")
    if (priced["mac"] < 0).any():
        notes.append(
            f"At {count(int((priced['mac'] < 0).sum()), 'plant')} the fuel saved is worth more than the output lost."
        )
    abatable = priced["emissions"] * policy.max_abatement
    priced = priced.assign(abatable=abatable, cumulative=np.cumsum(abatable))
    if len(priced):
        flat_from = priced["mac"][priced["cumulative"] >= _NEARLY_ALL * abatable.sum()].iloc[0]
        notes.insert(
            1,
            f"No price cuts more than that: {money(flat_from, result.data.currency)} gets {_NEARLY_ALL:.0%} of "
            "those tons, and any higher price only repeats the assumption.",
        )
    return Curve(result.data, priced, unpriced, tuple(notes), policy.measure)


def check_share(name: str, share: float, what: str) -> None:
    """Only a share over 1 can be a percentage that was typed in its place."""
    if not 0 < share <= 1:
        hint = f" Write {share:g}% as {share / 100:g}." if share > 1 else ""
        raise InputError(f"The {what} must be above 0% and at most 100%; got {100 * share:g}%.{hint}", fix=name)


def price_name(result: Result) -> str:
    name = result.pollutant.name
    return f"{name} price" if pollutant_in(name) in ("SO2", "NOx") else "carbon price"


def describe_price(result: Result, outcome: dict[str, float]) -> str:
    currency = result.data.currency
    return (
        f"At {money(outcome['carbon_price'], currency)} a {result.ton}, "
        f"{count(int(outcome['plants']), result.noun)} would "
        f"abate {figure(outcome['abatement'])} {result.ton}s, "
        f"{outcome['share_of_emissions']:.1%} of the {result.noun.fleet}'s "
        f"emissions, at a cost of {money(outcome['cost'], currency)}."
    )
