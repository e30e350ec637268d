"""What the cash model, the paper's curve and market, and the report are given, as one value that can be saved."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

from macq.arguments import line_of_text, non_negative, non_negative_numbers, text, whole_number
from macq.costs.measures import DEFAULT_MEASURE, MEASURES
from macq.declared import Declared, choice, switch, typed
from macq.studies.cash import assumptions

# Those that only the cash model reads.
IN_CASH = ("region", "wholesale_price", "further_cost", "sources", "max_fall", "max_load", "max_rise")
# Those that only the paper's curve and market read.
ON_THE_CURVE = ("max_abatement", "measure", "allocation")
MARKET_CUT = 0.05


@dataclass(frozen=True, kw_only=True)
class Policy(Declared):
    """A new field also needs its line in export/study.schema.json.

    The curve and the market check a share's range themselves: a study can be saved with one that they refuse.
    """

    max_abatement: float = typed(
        0.10,
        non_negative,
        label="Most that each can cut",
        help="The part of its emissions that each is assumed able to cut. A MAC prices the next ton only.",
        what="most that each can abate",
        metavar="SHARE",
    )
    measure: str = choice(
        DEFAULT_MEASURE,
        MEASURES,
        label="Cost of a ton",
        help="The cost to rank by. Not every technology has every measure.",
        what="measure of cost",
    )
    year: int | None = typed(
        None, whole_number, label="Year", help="Which of several years.", unset="the last", metavar="YEAR"
    )
    carbon_price: tuple[float, ...] | None = typed(
        None,
        non_negative_numbers,
        label="Carbon price",
        help="For a ton. The cash model takes several.",
        unset=f"{assumptions.STARTING_PRICE:g} in cash, and the median cost on the curve",
        metavar="PRICE,...",
        repeats=True,
    )
    cut: float | None = typed(
        None,
        non_negative,
        label="Overall cut",
        help="A cap: the part of all emissions to cut, for which macq finds the price.",
        unset=f"none in cash, and {MARKET_CUT:g} in the paper's market",
        metavar="SHARE",
    )
    allocation: str = choice(
        "emissions",
        {"emissions": "By emissions", "output": "By output"},
        label="Permits handed out",
        help="What permits are in proportion to.",
        what="allocation of permits",
    )
    region: str | None = typed(
        None,
        lambda name, given, what: text(name, given, what).strip(),
        label="Regions",
        help="Generation moves only among plants that share this column's value. With none, the table is one region.",
        what="column of regions",
        unset='the table\'s balancing authority, region or state; "" names none',
        metavar="HEADER",
    )
    wholesale_price: float | str | None = typed(
        None,
        assumptions.price_or_header,
        label="Wholesale price",
        help="What a plant earns for a MWh. It sets each break-even, and has no part in who switches.",
        unset="the table's electricity price",
        metavar="PRICE|HEADER",
    )
    further_cost: float | str | None = typed(
        None,
        assumptions.price_or_header,
        label="Further cost",
        help="What a MWh costs besides its fuel, such as maintenance.",
        unset="none",
        metavar="COST|HEADER",
    )
    sources: tuple[str, ...] = typed(
        (),
        assumptions.sources,
        label="Other sources of power",
        help="Power from outside the table: the cost and the tons of a MWh, and the most that it can make of each "
        "region's generation. A figure that ends in ? is a placeholder.",
        unset="none",
        metavar="NAME=COST,INTENSITY,SHARE",
        repeats=True,
    )
    max_fall: float = typed(
        0.5,
        assumptions.share,
        label="Most a dirtier plant can fall",
        help="The part of its generation that a plant with over 0.55 tonnes a MWh can lose.",
        what="most that a plant can fall",
        metavar="SHARE",
    )
    max_load: float = typed(
        0.75,
        assumptions.share,
        label="Most a cleaner plant can run",
        help="The part of a year at full capacity that any other plant can rise to.",
        what="most that a plant can run",
        metavar="SHARE",
    )
    max_rise: float | None = typed(
        1.0,
        assumptions.multiple_or_none,
        label="Most a cleaner plant can add",
        help="As a part of its own generation. It keeps a peaking plant from running all year.",
        what="most that a plant can add",
        metavar="MULTIPLE|none",
    )
    title: str | None = typed(
        None,
        partial(line_of_text, most=120),
        label="Title",
        help="Of the report.",
        unset="macq's own",
        metavar="TEXT",
    )
    data_source: str | None = typed(
        None,
        partial(line_of_text, most=300),
        label="Source of the data",
        help="As the report is to credit them.",
        what="source of the data",
        unset="the file's name",
        metavar="TEXT",
    )
    curve: bool = switch(
        label="Append the paper's curve and market",
        help="Adds the paper's curve and market to the report's appendix. They answer another question.",
    )

    @property
    def first_price(self) -> float | None:
        """For the curve, and for a chart, which each have one price."""
        return self.carbon_price[0] if self.carbon_price else None

    @property
    def cash_price(self) -> float:
        return self.carbon_price[0] if self.carbon_price else assumptions.STARTING_PRICE

    @property
    def for_curve(self) -> dict[str, Any]:
        return {"max_abatement": self.max_abatement, "measure": self.measure, "year": self.year}

    @property
    def for_market(self) -> dict[str, Any]:
        return self.for_curve | {"cut": self.market_cut, "allocation": self.allocation}

    @property
    def market_cut(self) -> float:
        return MARKET_CUT if self.cut is None else self.cut
