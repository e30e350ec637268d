"""The assumptions behind an abatement curve and a permit market, as one value that can be saved."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from macq.costs.settings import non_negative, one_of
from macq.studies.curve import DEFAULT_MAX_ABATEMENT, MEASURES
from macq.studies.trading import ALLOCATIONS, DEFAULT_CUT


@dataclass(frozen=True, kw_only=True)
class Policy:
    """Without a `carbon_price`, the median cost stands in."""

    max_abatement: float = DEFAULT_MAX_ABATEMENT
    measure: str = "mac"
    year: int | None = None
    carbon_price: float | None = None
    cut: float = DEFAULT_CUT
    allocation: str = "emissions"

    def __post_init__(self) -> None:
        one_of("measure of cost", self.measure, MEASURES)
        one_of("allocation of permits", self.allocation, ALLOCATIONS)
        for name in ("max_abatement", "cut", "carbon_price", "year"):
            non_negative(name.replace("_", " "), getattr(self, name) or 0)

    @property
    def for_curve(self) -> dict[str, Any]:
        return {"max_abatement": self.max_abatement, "measure": self.measure, "year": self.year}

    @property
    def for_market(self) -> dict[str, Any]:
        return self.for_curve | {"cut": self.cut, "allocation": self.allocation}
