"""Carries the ends of each frontier's rates through the nearest-frontier rule to the MAC."""

from __future__ import annotations

import numpy as np

from macq.arrays import Floats
from macq.costs.levers import Costs, cost_of
from macq.costs.rates import Fitted, Rates

# Ratios of slopes: (levels, plants, pollutants, outputs then fuels, low and high).
Ends = Floats


def range_columns(
    fitted: Fitted, ends: Ends, pollutant: int, ton: float, rates: Rates, costs: Costs
) -> dict[str, Floats]:
    plants = fitted.model.plants
    scaled = ends[:, :, pollutant] * np.concatenate(fitted.rate_scales(pollutant, ton))[:, None]
    # The chosen plane is among the candidates, but a slope rounded to zero can put its rate outside their ends.
    chosen = np.concatenate([rates.output, np.abs(rates.fuel)], axis=2)
    low, high = (
        fitted.mean(np.minimum(scaled[..., 0], chosen)),
        fitted.mean(np.maximum(scaled[..., 1], chosen)),
    )
    least, most = (cost_of(end, plants.prices("outputs", "fuels")) for end in (low, high))
    # A lever lowers the MAC's floor if it can qualify, and its ceiling only if it is sure to.
    mac_low = np.where(most >= 0, np.maximum(least, 0), np.inf).min(axis=1)
    mac_high = np.where(least >= 0, most, np.inf).min(axis=1)
    outputs = len(plants.outputs)
    return {
        "mrt_low": costs.outputs.at_best(low[:, :outputs]),
        "mrt_high": costs.outputs.at_best(high[:, :outputs]),
        "mp_low": costs.fuels.at_best(low[:, outputs:]),
        "mp_high": costs.fuels.at_best(high[:, outputs:]),
        "mac_low": np.where(np.isinf(mac_low), np.nan, mac_low),
        "mac_high": np.where(np.isinf(mac_low), np.nan, mac_high),
    }
