"""The assumptions behind an abatement curve and a permit market, as one value that can be saved."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from macq.arguments import non_negative, whole_number
from macq.costs.measures import DEFAULT_MEASURE, MEASURES
from macq.declared import Declared, choice, typed


@dataclass(frozen=True, kw_only=True)
class Policy(Declared):
    """A new field also needs its line in export/study.schema.json.

    The curve and the market check a share's range themselves: a study can be saved with one that they refuse.
    """

    max_abatement: float = typed(
        0.10,
        non_negative,
        label="Most a plant can cut",
        help="The part of its emissions that a plant is assumed able to cut. A MAC prices the next ton only.",
        what="most that a plant can abate",
        metavar="SHARE",
    )
    measure: str = choice(
        DEFAULT_MEASURE,
        MEASURES,
        label="Cost of a ton",
        help="The cost that plants are ranked by. Not every technology has every measure.",
        what="measure of cost",
    )
    year: int | None = typed(
        None, whole_number, label="Year", help="Which of several years.", unset="the last", metavar="YEAR"
    )
    carbon_price: float | None = typed(
        None, non_negative, label="Carbon price", help="For a ton.", unset="the median cost", metavar="PRICE"
    )
    cut: float = typed(
        0.05, non_negative, label="Fleet-wide cut", help="The part of the fleet's emissions to cut.", metavar="SHARE"
    )
    allocation: str = choice(
        "emissions",
        {"emissions": "By emissions", "output": "By output"},
        label="Permits handed out",
        help="What each plant's permits are in proportion to.",
        what="allocation of permits",
    )

    @property
    def for_curve(self) -> dict[str, Any]:
        return {"max_abatement": self.max_abatement, "measure": self.measure, "year": self.year}

    @property
    def for_market(self) -> dict[str, Any]:
        return self.for_curve | {"cut": self.cut, "allocation": self.allocation}
