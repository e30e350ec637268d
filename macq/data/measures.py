"""Each used column's name and unit, and the factor that takes its values to macq's working units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from macq.data.spelling.headers import CARBON, pollutant_in


@dataclass(frozen=True)
class Measure:
    """`written` is the unit as read, and values times `factor` are in `unit`.

    A typed price has its `value` in place of a `header`. A price that `is_total` is a sum of money, still to be divided
    by the quantity. One that is `for_each_of` an output becomes such a sum when it is multiplied by that column.
    """

    role: str
    header: str | None
    name: str
    written: str
    unit: str
    factor: float
    value: float = 1.0
    is_total: bool = False
    for_each_of: str | None = None


@dataclass(frozen=True)
class Measures:
    """`input_prices` are by their input's header, and `emission_factors` by their own."""

    quantities: tuple[Measure, ...] = ()
    prices: tuple[Measure, ...] = ()
    currency: str = "$"
    input_prices: Mapping[str | None, Measure] = field(default_factory=dict)
    emission_factors: Mapping[str, float] = field(default_factory=dict)

    @property
    def carbon(self) -> list[str]:
        """The columns of CO2, which no plant that runs has none of. An unknown pollutant counts as CO2."""
        return [str(m.header) for m in self.of("emissions") if pollutant_in(m.name, str(m.header)) in (None, *CARBON)]

    def of(self, role: str) -> list[Measure]:
        return [measure for measure in (*self.quantities, *self.prices) if measure.role == role]
