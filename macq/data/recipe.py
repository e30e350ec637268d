"""Everything that a user can say about how to read a file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from macq.arguments import text
from macq.data.files.source import Readable, Source
from macq.data.filters import Filter
from macq.data.table import Table


@dataclass(frozen=True, eq=False)
class Join:
    """A second table whose columns are added to the plants'.

    source  anything that `read_plants` takes.
    key     the header to match on: "State", or "HEADER=OTHER HEADER" where the tables name it differently. Without
            one, macq matches on the plant's id, else its state, else its name, else the year.
    sheet   of a workbook, by name or by number from 1.

    >>> import pandas as pd
    >>> table = pd.read_csv("sample_data/simulated_teaching.csv")
    >>> prices = table.filter(regex="^plant$|fuel_price")
    >>> joined = macq.read_plants(table.drop(columns=prices.columns[1]), join=macq.Join(prices, key="plant"))
    >>> len(joined)
    10
    """

    source: Readable
    key: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.key is not None:
            object.__setattr__(self, "key", text("join_key", self.key))


@dataclass(frozen=True, eq=False, kw_only=True)
class ProposedJoin(Join):
    """One that macq proposes: of the rows `where` some conditions hold, and only the columns that it `brings`.

    `more` are files of other years. One that `stands_in_for` a price is made only while there is no other.
    """

    where: tuple[Filter, ...] = ()
    brings: tuple[str, ...] | None = None
    more: tuple[Source, ...] = ()
    stands_in_for: str | None = None


class Exclusion(NamedTuple):
    """A plant that is left out, by its rows in the file, which no filter, sum or renaming changes."""

    title: str
    rows: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """See `macq.read_plants`. An empty tuple in `columns` turns a guessed role off.

    `column_units` and `excluded` are the exact forms of `units` and `leave_out`: by header alone, and by row.
    """

    decimal: str | None = None
    encoding: str | None = None
    year: int | None = None
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    units: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    column_units: Mapping[str, str] = field(default_factory=dict)
    pollutant_names: Mapping[str, str] = field(default_factory=dict)
    filters: tuple[Filter, ...] = ()
    group_by: tuple[str, ...] = ()
    always_sum: tuple[str, ...] = ()
    joins: tuple[Join, ...] = ()
    prices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    input_price: Mapping[str, str] = field(default_factory=dict)
    heat_content: float | None = None
    deflator: Mapping[int, float] = field(default_factory=dict)
    leave_out: tuple[str, ...] = ()
    put_back: tuple[str, ...] = ()
    excluded: tuple[Exclusion, ...] = ()

    @property
    def named(self) -> dict[str, str]:
        """Every header that it names, with its role if it gives one."""
        others = [*(each.header for each in self.filters), *self.group_by, *self.always_sum]
        others += [
            *self.units,
            *self.column_units,
            *self.pollutant_names,
            *self.input_price,
            *self.input_price.values(),
        ]
        return dict.fromkeys(others, "") | {header: role for role, named in self.columns.items() for header in named}

    def columns_in(self, table: Table) -> dict[str, tuple[str, ...]]:
        """`columns`, less those that only a join will bring."""
        return {role: tuple(filter(table.lookup, headers)) for role, headers in self.columns.items()}
