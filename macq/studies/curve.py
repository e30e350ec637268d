"""The abatement curve: plants in order of cost, each as wide as the tons that it is assumed able to cut."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from macq.costs.result import Result
from macq.costs.settings import non_negative, one_of
from macq.costs.tables import identity_columns
from macq.errors import InputError
from macq.wording import count, figure, money

MEASURES = {"mac": "MAC", "margin": "Margin given up"}
DEFAULT_MAX_ABATEMENT = 0.10


@dataclass(frozen=True, eq=False)
class Curve:
    """`plants` runs from cheap to dear, and its `mac` is the chosen measure of cost. `unpriced` plants don't abate."""

    plants: pd.DataFrame
    unpriced: pd.DataFrame
    notes: tuple[str, ...]

    def at_price(self, carbon_price: float | None = None) -> dict[str, float]:
        """The plants whose cost is at most this price, by default the median cost: their number, tons and cost."""
        if carbon_price is None:
            carbon_price = float(f"{max(0.0, self.plants['mac'].median()):.3g}")
        abating = self.plants[self.plants["mac"] <= non_negative("carbon price", carbon_price)]
        tons, emitted = (
            abating["abatable"].sum(),
            self.plants["emissions"].sum() + self.unpriced["emissions"].sum(),
        )
        return {
            "carbon_price": carbon_price,
            "plants": len(abating),
            "abatement": float(tons),
            "share_of_emissions": float(tons / emitted),
            "cost": float(abating["abatable"] @ abating["mac"]),
        }


def mac_curve(
    result: Result,
    *,
    max_abatement: float = DEFAULT_MAX_ABATEMENT,
    measure: str = "mac",
    year: int | None = None,
) -> Curve:
    """Each plant can cut a share `max_abatement` of its emissions at its MAC, or for "margin" at its margin given up.

    A table with several years gives one year's curve: the last, unless `year` says otherwise.
    """
    if not 0 < max_abatement <= 1:
        raise InputError(
            f"The most that a plant can abate (max-abatement) is a share above 0 and at most 1; got "
            f"{max_abatement:g}. Write 10% as 0.1."
        )
    notes = [
        f"A MAC prices the next ton only. Each plant is assumed able to cut {100 * max_abatement:g}% of its "
        "emissions at that cost."
    ]
    cost = result.costs.mac
    if one_of("measure of cost", measure, MEASURES) == "margin":
        if result.costs.margin is None:
            raise InputError("The margin given up is defined for by-production only. Choose that technology.")
        cost = result.costs.margin
        notes.append("Costs are the margin given up: lost output less the fuel saved. It is macq's own measure.")
    table = pd.DataFrame(identity_columns(result.data)).assign(
        emissions=result.emissions, mac=cost, strategy=result.costs.strategy
    )
    years = sorted(set(result.data.years or ()))
    if year is not None and year not in years:
        raise InputError(f"The table has no year {year}. It has: {', '.join(map(str, years)) or 'no year column'}.")
    if result.data.is_panel:
        table = table[table["year"] == (year or years[-1])]
        notes.append(f"The table has several years; this is {year or years[-1]}.")
    priced, unpriced = (
        table[table["mac"].notna()].sort_values("mac", kind="stable"),
        table[table["mac"].isna()],
    )
    if len(unpriced):
        notes.append(f"Not priced, and so not abating: {count(len(unpriced), 'plant')}.")
    if (priced["mac"] < 0).any():
        notes.append(
            f"At {count(int((priced['mac'] < 0).sum()), 'plant')} the fuel saved is worth more than the output lost."
        )
    abatable = priced["emissions"] * max_abatement
    return Curve(priced.assign(abatable=abatable, cumulative=np.cumsum(abatable)), unpriced, tuple(notes))


def describe_price(result: Result, outcome: dict[str, float]) -> str:
    currency = result.data.currency
    return (
        f"At {money(outcome['carbon_price'], currency)} a {result.ton}, {count(int(outcome['plants']), 'plant')} would "
        f"abate {figure(outcome['abatement'])} {result.ton}s, {outcome['share_of_emissions']:.1%} of the fleet's "
        f"emissions, at a cost of {money(outcome['cost'], currency)}."
    )
