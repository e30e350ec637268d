"""Everything that a user can say about how to read a file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from macq.arguments import text
from macq.data.files.source import Readable
from macq.data.filters import Filter
from macq.data.table import Table


@dataclass(frozen=True, eq=False)
class Join:
    """A second table whose columns are added to the plants'.

    `key` is the header to match on: "State", or "HEADER=OTHER HEADER" where the tables name it differently.
    Without one, macq matches on the plant's id, else its state, else its name, else the year.
    """

    source: Readable
    key: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.key is not None:
            object.__setattr__(self, "key", text("join_key", self.key))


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
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    units: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    column_units: Mapping[str, str] = field(default_factory=dict)
    pollutant_names: Mapping[str, str] = field(default_factory=dict)
    filters: tuple[Filter, ...] = ()
    group_by: tuple[str, ...] = ()
    always_sum: tuple[str, ...] = ()
    joins: tuple[Join, ...] = ()
    prices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    deflator: Mapping[int, float] = field(default_factory=dict)
    leave_out: tuple[str, ...] = ()
    excluded: tuple[Exclusion, ...] = ()

    def columns_in(self, table: Table) -> dict[str, tuple[str, ...]]:
        """`columns`, less those that only a join will bring."""
        return {role: tuple(filter(table.lookup, headers)) for role, headers in self.columns.items()}
