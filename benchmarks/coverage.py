"""How often a nominal 90% interval holds the estimator's large-sample value.

It takes hours, so each replication is kept in a folder as it ends, and a later run goes on from there.
"""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import platformdirs

import macq
from macq.studies.resampling import macs_in_halves
from macq.studies.simulation.fleets import ELASTICITY, draw_fleet, least_emissions

SIZES, HALVES, REPLICATIONS = (50, 100, 200), 10, 100
LARGE, LARGE_PANELS = 1500, 2
SIGMA, NOISE, PRICE_RISE = 0.3, 0.05, 1.1
HERE = macq.Runner(workers=1)


def panel(size, replication):
    """Two years of scenario 3. A plant keeps its inputs, and draws its inefficiency and its noise afresh.

    All plants face the same prices, which is the hard case: the whole of a MAC's error comes from the frontiers.
    """
    first, other = (draw_fleet(3, SIGMA, size, size, 2 * replication + year, noise=NOISE) for year in (0, 1))
    plants, other = first.plants, other.plants

    def output_scale(fleet):
        return np.prod([each.values for each in (*fleet.inputs, *fleet.fuels)], axis=0) ** ELASTICITY

    def second_year(variable, values):
        price = None if variable.price is None else np.append(variable.price, PRICE_RISE * variable.price)
        return (replace(variable, values=np.append(variable.values, values), price=price),)

    (fuel,), (output,), (emissions,) = plants.fuels, plants.outputs, plants.emissions
    group = np.where(plants.inputs[0].values > 10, "more", "less")
    return replace(
        plants,
        names=plants.names * 2,
        years=(1,) * size + (2,) * size,
        labels=pd.DataFrame({"group": np.tile(group, 2)}),
        inputs=tuple(second_year(each, each.values)[0] for each in plants.inputs),
        fuels=second_year(fuel, fuel.values),
        outputs=second_year(output, other.outputs[0].values * output_scale(plants) / output_scale(other)),
        emissions=second_year(
            emissions, other.emissions[0].values * least_emissions(fuel.values) / least_emissions(other.fuels[0].values)
        ),
    )


def replicated(technology, size, replication):
    """Each row's MAC, its MACs in the halves, and its group. A large panel needs no halves."""
    path = platformdirs.user_cache_path("macq-coverage", ensure_exists=True) / f"{technology}-{size}-{replication}"
    if not path.exists():
        result = macq.estimate(panel(size, replication), technology, runner=HERE)
        halves = None if size == LARGE else macs_in_halves(result, HALVES, replication, HERE)[0]
        path.write_bytes(pickle.dumps((result.costs.mac, halves, result.data.labels["group"].to_numpy())))
    return pickle.loads(path.read_bytes())
