"""What becomes of a policy's figures when the pollutant, the currency or the ton changes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from macq.costs.settings import Settings
from macq.costs.units import TONNES, pollutant_position, priced_ton
from macq.data.plants import Plants
from macq.errors import Advice
from macq.studies.cash.assumptions import Source
from macq.studies.policy import Policy
from macq.wording import in_a_list


class Pricing(NamedTuple):
    pollutant: str
    currency: str
    ton: str

    @classmethod
    def of(cls, plants: Plants, settings: Settings) -> Pricing:
        pollutant = plants.emissions[pollutant_position(plants, settings.pollutant)]
        return cls(pollutant.name, plants.currency, priced_ton(pollutant, settings.per)[0])


def repriced(policy: Policy, old: Pricing, new: Pricing) -> tuple[Policy, list[str]]:
    """With what to tell the user. A figure converts to another ton, and to nothing else."""
    if old == new:
        return policy, []
    changes: dict[str, Any] = {}
    said, ratio = [], TONNES[new.ton] / TONNES[old.ton] if {old.ton, new.ton} <= TONNES.keys() else None
    if policy.carbon_price is not None:
        was = f"The price of {_listed(policy.carbon_price)} {old.currency} a {old.ton} of {old.pollutant}"
        if ratio and old._replace(ton=new.ton) == new:
            changes["carbon_price"] = [_rounded(price * ratio) for price in policy.carbon_price]
            said.append(f"{was} is {_listed(changes['carbon_price'])} a {new.ton}.")
        else:
            changes["carbon_price"] = None
            said.append(Advice(f"{was} doesn't carry over. Set another.", "carbon_price"))
    if old.currency != new.currency:
        lost: dict[str, Any] = {"sources": ()} if policy.sources else {}
        lost |= {name: None for name in ("wholesale_price", "further_cost") if isinstance(getattr(policy, name), float)}
        changes |= lost
        said += [
            f'"{Policy.declarations()[name].label}" was in {old.currency}, and doesn\'t carry over.' for name in lost
        ]
    elif policy.sources and ratio and old.ton != new.ton:
        sources = map(Source.of, policy.sources)
        changes["sources"] = [str(each._replace(intensity=_rounded(each.intensity / ratio))) for each in sources]
        said.append(f"The sources' intensities are now in {new.ton}s.")
    return replace(policy, **changes), said


def _listed(prices: Iterable[float]) -> str:
    return in_a_list([f"{price:g}" for price in prices], "or")


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")
