"""What looks wrong in a table that can be estimated all the same."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from macq.data.checking import economies, fuel_mix, periods, plausibility, rows, sources
from macq.data.checking.concern import Concern
from macq.data.plants import Plants

_CHECKS = (
    rows.size,
    plausibility.heat_rate,
    plausibility.emission_factors,
    plausibility.prices,
    plausibility.input_prices,
    plausibility.zeros,
    plausibility.fuel_price_for_a_mwh,
    economies.slips,
    economies.as_large_as_the_rest,
    periods.over_capacity,
    periods.part_years,
    periods.lone_years,
    periods.prices_of_another_year,
    rows.shared_identities,
    rows.copies,
    fuel_mix.price_of_another_fuel,
    sources.heat_and_power,
    sources.stand_in_prices,
    rows.outliers,
    rows.collinear,
)
# Every estimate of a table asks again.
_found: WeakKeyDictionary[Plants, list[Concern]] = WeakKeyDictionary()


def concerns(plants: Plants) -> list[Concern]:
    if len(plants) < 2:
        return []
    if plants not in _found:
        with np.errstate(divide="ignore", invalid="ignore"):
            _found[plants] = [concern for check in _CHECKS for concern in check(plants)]
    return list(_found[plants])
