"""The checked table that every estimate starts from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
import pandas as pd

from macq.arrays import Floats, Positions
from macq.data.limits import PART
from macq.data.spelling.money import is_money
from macq.data.spelling.nouns import PLANT, Noun
from macq.data.spelling.words import folded
from macq.errors import InputError
from macq.execution.cache import digest

# The unit of a column that names none, under a header that suggests none.
UNSTATED_UNIT = "unit"


@dataclass(frozen=True, eq=False)
class Variable:
    """One measured quantity, with a value for each plant.

    `unit` is the working unit, in the singular: "MWh", "MMBtu", "short ton" or "tonne" where macq knows
    the file's unit, and the user's own word where it doesn't. Fuels, outputs and any input that is a
    lever have a `price` for each plant, in the table's currency per one `unit`.
    """

    name: str
    unit: str
    values: Floats
    price: Floats | None = None
    header: str = ""
    price_header: str = ""

    @property
    def described(self) -> str:
        """For messages, which must name the file's column."""
        return self.name if self.header in ("", self.name) else f'{self.name} (the column "{self.header}")'

    @property
    def price_name(self) -> str:
        return "Electricity price" if self.name in ("Generation", "Gross load") else f"{self.name} price"

    def take(self, rows: Positions) -> Variable:
        return replace(self, values=self.values[rows], price=None if self.price is None else self.price[rows])


@dataclass(frozen=True)
class LeftOut:
    """A row of the file that is not in the table, and why."""

    plant: str
    row: int | None
    reason: str
    plant_id: str = ""


@dataclass(frozen=True, eq=False)
class Plants:
    """A checked table from `read_plants`, in the file's order: a row a plant, or a row a plant and year.

    names     one for each row. They need not be unique, so a plant is addressed by its position.
    notes     what was assumed in reading the table.
    left_out  the rows that can't be used, each with its `plant`, `row` and `reason`.

    >>> plants = macq.read_plants("sample_data/simulated_teaching.csv")
    >>> len(plants), plants.names[0], plants.left_out
    (10, 'Acorn', ())
    """

    names: tuple[str, ...]
    inputs: tuple[Variable, ...]
    fuels: tuple[Variable, ...]
    outputs: tuple[Variable, ...]
    emissions: tuple[Variable, ...]
    currency: str = "$"
    ids: tuple[str, ...] | None = None
    years: tuple[int, ...] | None = None
    # The file's other columns (state, fuel type, ...), as text, to group results by.
    labels: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The decimal mark of the file's figures, if it is known. The labels may hold figures too.
    decimal: str | None = None
    # Shape (plants, fuels, pollutants), in working units, where the user mapped such columns.
    emission_factors: Floats | None = None
    # What took each row's prices to the last year's money, where there is a deflator.
    deflation: Floats | None = None
    left_out: tuple[LeftOut, ...] = ()
    # Assumptions and warnings from reading, each a plain sentence.
    notes: tuple[str, ...] = ()
    source: str = ""
    simulated: bool = False
    # Each plant's label in the DataFrame that it was read from.
    source_index: pd.Index | None = None
    # Each plant's row in its file, or the first of those that were summed. A saved study has none.
    rows: tuple[int, ...] | None = None
    # What the rows are, in the singular: plants, or provinces, say.
    noun: Noun = PLANT

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def digest(self) -> str:
        """The same for two readings of one table, and for no other."""
        return digest([getattr(self, each.name) for each in fields(self)])

    @property
    def variables(self) -> tuple[Variable, ...]:
        return (*self.inputs, *self.fuels, *self.outputs, *self.emissions)

    @property
    def makes_money(self) -> bool:
        """Whether the output is money, as an economy's is. Nothing that is known of power plants then holds."""
        return is_money(self.outputs[0].unit, self.currency)

    @property
    def priced_inputs(self) -> tuple[Variable, ...]:
        return tuple(variable for variable in self.inputs if variable.price is not None)

    def indexed(self, table: pd.DataFrame) -> pd.DataFrame:
        """A copy for the user of a table whose index is positions, with the source's own labels in their place."""
        copy = table.copy()
        if self.source_index is not None:
            # pandas can't sort or group by a name that is both a column's and the index's.
            names = [None if name in table else name for name in self.source_index.names]
            copy.index = self.source_index[table.index].set_names(names)
        return copy

    @property
    def is_panel(self) -> bool:
        return len(set(self.years or ())) > 1

    @property
    def row_noun(self) -> Noun:
        """What a row is, for a sentence that counts them."""
        return Noun(f"{self.noun}-year") if self.is_panel else self.noun

    @property
    def identities(self) -> tuple[str, ...]:
        """What stays the same for a plant from year to year: its id, or else its name. See identity.py."""
        return tuple(id_ or name for id_, name in zip(self.ids, self.names, strict=True)) if self.ids else self.names

    @property
    def titles(self) -> list[str]:
        """A name for each row that no other row has."""
        years = [f", {year}" for year in self.years or ()] if self.is_panel else [""] * len(self)
        titles = [name + year for name, year in zip(self.names, years, strict=True)]
        positions = [str(at + 1) for at in range(len(self))]  # a saved study has no rows
        for tags in (self.ids or (), [f"row {row % PART}" for row in self.rows or ()], positions):
            shared = {title for title, count in Counter(titles).items() if count > 1 and tags}
            titles = [
                f"{title} ({tags[row]})" if title in shared and tags[row] else title for row, title in enumerate(titles)
            ]
        return titles

    @property
    def label_names(self) -> list[str]:
        return [*(["year"] if self.is_panel else []), *self.labels]

    def label(self, name: str, fix: str | None = None) -> pd.Series:
        """A column to group by, named in any letter case, and with spaces or underscores."""
        if alike := [header for header in self.label_names if folded(header) == folded(str(name))]:
            header = name if name in alike else alike[0]
            return self.labels[header] if header in self.labels else pd.Series(self.years, name=header)
        remedy = f"Choose from: {', '.join(self.label_names)}" if self.label_names else "The table has none to spare"
        raise InputError(f'There is no column "{name}" to group by. {remedy}.', fix=fix)

    def without_labels(self) -> Plants:
        return replace(self, labels=pd.DataFrame())

    def take(self, rows: Sequence[int] | Positions) -> Plants:
        """The plants at these positions."""
        at = np.asarray(rows, dtype=np.intp)
        return replace(
            self,
            names=tuple(self.names[row] for row in at),
            inputs=tuple(variable.take(at) for variable in self.inputs),
            fuels=tuple(variable.take(at) for variable in self.fuels),
            outputs=tuple(variable.take(at) for variable in self.outputs),
            emissions=tuple(variable.take(at) for variable in self.emissions),
            ids=None if self.ids is None else tuple(self.ids[row] for row in at),
            years=None if self.years is None else tuple(self.years[row] for row in at),
            labels=self.labels if self.labels.empty else self.labels.iloc[at].reset_index(drop=True),
            emission_factors=None if self.emission_factors is None else self.emission_factors[at],
            deflation=None if self.deflation is None else self.deflation[at],
            source_index=None if self.source_index is None else self.source_index[at],
            rows=None if self.rows is None else tuple(self.rows[row] for row in at),
        )
