"""How often a nominal 90% interval holds the estimator's large-sample value.

It is slow, so each replication is kept in a folder as it ends, and a later run goes on from there.
"""

import pickle
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import platformdirs

import macq
from benchmarks.measure import row, table
from macq.execution.runner import run_tasks
from macq.studies import coverage
from macq.studies.intervals import MEASURES, from_halves
from macq.studies.resampling import resample
from macq.studies.simulation.fleets import ELASTICITY, draw_fleet, least_emissions

TECHNOLOGIES, SIZES, REPLICATIONS, HALVES = ("bp", "quadratic"), (50, 100, 200), 100, 10
# The panels that stand for an endless fleet. One takes `bp` ten minutes.
LARGE, LARGE_PANELS = 1500, {"bp": 2, "quadratic": 20}
SIGMA, NOISE, PRICE_RISE = 0.3, 0.05, 1.1
KINDS = {
    "fleet": "The fleet",
    "group": "A group: half the fleet",
    "groups": "One group less the other",
    "years": "One year less the other",
}
PRICES, PRICE_SPREAD, PRICE_DRAWS = ("equal", "varied"), 0.3, 20
HERE = macq.Runner(workers=1)


def panel(size, replication):
    """Two years of scenario 3. A plant keeps its inputs, and draws its inefficiency and its noise afresh.

    All plants face the same prices, which rise by a tenth. So the whole of a MAC's error comes from the frontiers.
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
        halves = None if size == LARGE else resample(result, 0.5, HALVES, replication, HERE).macs
        path.write_bytes(pickle.dumps((result.costs.mac, halves, result.data.labels["group"].to_numpy())))
    return pickle.loads(path.read_bytes())


def intervals(mac, halves, group):
    """Each kind of interval that one panel gives. A year by itself is a fleet, and so has two groups."""
    size, found = len(mac) // 2, []
    halves, years = np.zeros((0, len(mac))) if halves is None else halves, np.split(np.arange(len(mac)), 2)
    by_year = from_halves(mac, halves, np.tile(np.arange(size), 2), dict(zip("12", years, strict=True)))
    found.append(by_year[by_year["minus"] != ""].assign(of="years", year=0))
    for year, rows in enumerate(years):
        groups = {name: np.flatnonzero(group[rows] == name) for name in ("less", "more")}
        own = from_halves(mac[rows], halves[:, rows], rows, groups)
        found.append(
            own.assign(of=np.select([own["group"] == "", own["minus"] == ""], ["fleet", "group"], "groups"), year=year)
        )
    return pd.concat(found).set_index(["of", "measure", "year", "group"])


def at_prices(prices, replication, mac, halves, group):
    """A factor on both of a plant's prices is a factor on its MAC, so prices that vary need no fits of their own."""
    if prices == "varied":
        spread = np.random.default_rng([1, replication]).lognormal(0, PRICE_SPREAD, len(mac) // 2)
        factors = np.tile(spread, 2) * np.where(group == "more", PRICE_RISE, 1)
        mac, halves = mac * factors, None if halves is None else halves * factors
    return mac, halves, group


def large_sample_values(technology, prices):
    """A year's are the other's but for the rise in prices, so each large panel gives them twice."""
    found = []
    for number, draw in product(range(LARGE_PANELS[technology]), range(PRICE_DRAWS if prices == "varied" else 1)):
        each = intervals(*at_prices(prices, number * PRICE_DRAWS + draw, *replicated(technology, LARGE, number)))
        found.append(each["estimate"].drop("years", level="of"))
    rises = PRICE_RISE ** found[0].index.get_level_values("year").to_numpy()
    target = (sum(found) / len(found) / rises).groupby(["of", "measure", "group"]).transform("mean") * rises
    for measure in MEASURES:
        target["years", measure, 0, "2"] = (PRICE_RISE - 1) * target["fleet", measure, 0, ""]
    return target


def measured(technology):
    """An interval that is empty counts as a miss."""
    rows = []
    for prices in PRICES:
        target = large_sample_values(technology, prices)
        for size in SIZES:
            each = [
                intervals(*at_prices(prices, size + 1000 * at, *replicated(technology, size, at)))
                for at in range(REPLICATIONS)
            ]
            found = pd.concat(each).join(target.rename("target"))
            hits = found["target"].between(found["low"], found["high"])
            for (of, measure), share in hits.groupby(["of", "measure"]).mean().items():
                plants = size // 2 if of in ("group", "groups") else size
                rows.append((technology, prices, of, measure, plants, round(share, 3), len(each)))
    return pd.DataFrame(rows, columns=["technology", "prices", "of", "measure", "plants", "coverage", "replications"])


def as_rows(found):
    """Of the manual's table: a cell has the three sizes."""
    rows = []
    for technology in found["technology"].unique():
        for of, name in KINDS.items():
            own = found[(found["technology"] == technology) & (found["of"] == of)].sort_values("plants")
            shares = (
                own["coverage"][(own["prices"] == prices) & (own["measure"] == key)]
                for prices in PRICES
                for key in MEASURES
            )
            rows.append(
                [
                    f"`{technology}`",
                    name,
                    *(" / ".join(f"{int(100 * each + 1e-9)}" for each in cell) for cell in shares),
                ]
            )
    return rows


def coverage_table():
    """It also rewrites the file by which macq names its intervals."""
    tasks = [(key, LARGE, number) for key in TECHNOLOGIES for number in range(LARGE_PANELS[key])]
    tasks += product(TECHNOLOGIES, SIZES, range(REPLICATIONS))
    for _ in run_tasks(None, replicated, tasks, seconds=len(tasks)):
        pass
    found = pd.concat(map(measured, TECHNOLOGIES))
    found.to_csv(Path(coverage.__file__).with_suffix(".csv"), index=False, lineterminator="\n")
    table(
        "Coverage in percent, at 50 / 100 / 200 plants",
        "Model",
        "Interval for",
        *(f"{name}, {prices} prices" for prices in PRICES for name in ("Median", "Mean")),
    )
    for cells in as_rows(found):
        row(*cells)
