"""What an estimate returns."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from macq.arguments import instance
from macq.arrays import Floats
from macq.costs.bounds import Ends, range_columns
from macq.costs.levers import Costs, cheapest_levers
from macq.costs.measures import measures_for
from macq.costs.rates import Fitted, Rates, rates_on_frontiers
from macq.costs.settings import Settings
from macq.costs.summaries import by_label, summarise
from macq.costs.tables import frontier_table, multiplier_table, plant_table
from macq.costs.units import pollutant_position, priced_ton
from macq.costs.verdict import Verdict, judge
from macq.data.checks import concerns
from macq.data.plants import Plants, Variable


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Each plant's costs, and the frontiers behind them. docs/library.md lists the members that are public."""

    fitted: Fitted
    settings: Settings
    ends: Ends | None = None

    def __repr__(self) -> str:
        s = self.settings
        return f"<macq.Result: {len(self.data)} plants, {s.technology}, {s.estimator}, costs in {self.unit}>"

    # Each table is a copy, so that nothing which a user does to it reaches the result.

    @property
    def plants(self) -> pd.DataFrame:
        """A row a plant, in the file's order. Plants that were read from a DataFrame have its index."""
        return self.data.indexed(self._plants)

    @property
    def frontiers(self) -> pd.DataFrame:
        """A row a frontier. `share_below` is the share of plants strictly inside it."""
        return frontier_table(self.fitted)

    @property
    def multipliers(self) -> pd.DataFrame:
        """Each plant's plane on each frontier, in scaled units."""
        return multiplier_table(self.fitted)

    @property
    def summary(self) -> dict[str, float]:
        """The fleet's means, medians, strategy shares and counts."""
        return dict(self._summary)

    @cached_property
    def verdict(self) -> Verdict:
        """How far this result can be trusted."""
        return judge(self.fitted, self.costs, self._plants, self.pollutant)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What looks wrong in the data, and what was assumed in reading it and building the model."""
        warnings = [concern.text for concern in concerns(self.data) if concern.kind != "collinear"]
        return (*warnings, *self.data.notes, *self.fitted.model.notes)

    @property
    def unit(self) -> str:
        """The unit of every cost, such as "$/short ton"."""
        return f"{self.data.currency}/{self.ton}"

    @property
    def direction(self) -> tuple[float, ...]:
        """The direction that was used: fuels, pollutants, outputs, in scaled units."""
        return self.fitted.model.direction.entries

    def for_pollutant(self, name: str) -> Result:
        """The same frontiers, pricing another of the table's pollutants."""
        pollutant_position(self.data, name)
        return replace(self, settings=replace(self.settings, pollutant=name))

    def by(self, column: str) -> pd.DataFrame:
        """A summary for each value of one of the file's columns."""
        return by_label(self._plants, self.data.label(column), self.emissions)

    @property
    def data(self) -> Plants:
        return self.fitted.model.plants

    @property
    def pollutant(self) -> Variable:
        return self.data.emissions[self._picked]

    @property
    def ton(self) -> str:
        return self._ton[0]

    @property
    def emissions(self) -> Floats:
        """In the tons that costs are quoted per."""
        return self.pollutant.values / self._ton[1]

    @property
    def rates(self) -> Rates:
        return self._rates[self._picked]

    @property
    def costs(self) -> Costs:
        return self._costs[self._picked]

    @property
    def _picked(self) -> int:
        return pollutant_position(self.data, self.settings.pollutant)

    @property
    def _ton(self) -> tuple[str, float]:
        return priced_ton(self.pollutant, self.settings.per)

    @cached_property
    def _plants(self) -> pd.DataFrame:
        measures = {key: measure.cost(self) for key, measure in measures_for(self.settings.entry).items()}
        table = plant_table(self.fitted, self._costs, self._picked, measures)
        if self.ends is not None:
            columns = range_columns(self.fitted, self.ends, self._picked, self._ton[1], self.rates, self.costs)
            table = table.assign(**columns, notes=table.pop("notes"))
        return table

    @cached_property
    def _summary(self) -> dict[str, float]:
        return summarise(self._plants)

    @cached_property
    def _rates(self) -> list[Rates]:
        per, floor = self.settings.per, self.settings.floor_output_slope
        return [
            rates_on_frontiers(self.fitted, position, priced_ton(pollutant, per)[1], floor_output_slope=floor)
            for position, pollutant in enumerate(self.data.emissions)
        ]

    @cached_property
    def _costs(self) -> list[Costs]:
        return [cheapest_levers(self.fitted, rates) for rates in self._rates]


def check_result(given: object, name: str = "result") -> None:
    instance(name, given, Result, "a result from macq.estimate")
