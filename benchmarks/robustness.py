"""Whether every ordinary fleet gets its answer: seeded fits over samples of the real files."""

import sys
from collections import Counter
from functools import cache

import loky
import numpy as np
import pandas as pd

import macq
from benchmarks.measure import DATA, row, table
from macq.data.checking.fuel_mix import fuel_groups
from macq.technologies import COMPARED, TECHNOLOGIES

# The national fleet is the hard one, so it gets half of the fits.
FILES = {
    "us_fossil_2021.csv": 0.5,
    "us_bituminous_2022.csv": 0.1,
    "us_coal_2021.csv": 0.15,
    "us_coal_2022_with_gaps.csv": 0.1,
    "us_coal_panel_2018_2022.csv": 0.15,
}
SIZES = {20: 0.15, 30: 0.2, 60: 0.4, 100: 0.15, 150: 0.1}
POLLUTANTS = (["co2"], ["co2"], ["so2"], ["nox"], ["co2", "so2"], ["co2", "so2", "nox"])
DIRECTIONS = (None, None, None, "equal", "random", "random", (1, 0.01, 1), (1, 1, 0.02), "output", "emissions")

_HERE = macq.Runner(workers=1)


# Seeds from here on draw one of the field's other models.
OTHER_MODELS = 100_000
OTHERS = ({"returns": "constant"}, {"returns": "constant"}, {"technology": "wd"}, {"technology": "quadratic"})


@cache
def _file(name):
    return pd.read_csv(DATA / name)


def case(seed, files=FILES):
    """Plants, and the options to estimate them with."""
    random = np.random.default_rng(seed)

    def one_of(choices):
        return choices[random.integers(len(choices))]

    rows = _file(random.choice(list(files), p=list(files.values())))
    rows = rows[rows["year"] == one_of(rows["year"].unique())]
    rows = rows.sample(min(random.choice(list(SIZES), p=list(SIZES.values())), len(rows)), random_state=seed)
    emissions = [f"{name}_short_tons" for name in one_of(POLLUTANTS)]
    technology, estimator = one_of(COMPARED), one_of(("expectile", "quantile", "full"))
    direction = one_of(DIRECTIONS)
    if direction == "random" or (direction in ("output", "emissions") and TECHNOLOGIES[technology].needed_weights):
        direction = tuple(random.uniform(0.05, 1, 3).round(2).tolist())
    options = {"technology": technology, "estimator": estimator, "direction": direction}
    columns = {"emissions": emissions}
    if seed >= OTHER_MODELS:
        options |= one_of(OTHERS)
        if len(rows) < 40 and options["technology"] == "quadratic":  # it would have too many coefficients
            columns = {"emissions": emissions[:1]}
        if not TECHNOLOGIES[options["technology"]].why_fuel and random.random() < 0.25:
            columns["fuel"] = None
    return macq.read_plants(rows, columns=columns), options


def resampled(count, seed=0):
    """The national fleet drawn with replacement, each quantity times lognormal noise of 5%."""
    rows = _file("us_fossil_2021.csv").sample(count, replace=True, random_state=seed).reset_index(drop=True)
    quantities = ["capacity_mw", "operating_hours", "fuel_mmbtu", "generation_mwh", "co2_short_tons"]
    noise = np.random.default_rng(seed).lognormal(0, 0.05, (len(quantities), count)).T
    return macq.read_plants(rows.assign(plant_id=rows.index, **rows[quantities] * noise))


def every_fleet(seeds=range(300)):
    """A fleet that mixes fuels is fitted twice: by default, and pooled. Exits with an error if any fit fails."""
    table("Seeded fits", "Fleets", "Fits", "Failed", "Plants", "Own plane not solved", "Range not solved")
    counts = _counted(_answered, seeds)
    row(len(seeds), *(counts[key] for key in ("fits", "failed", "plants", "unsolved", "unranged")))
    if counts["failed"]:
        sys.exit("A fit failed.")


def every_other_model():
    every_fleet(range(OTHER_MODELS, OTHER_MODELS + 200))


def two_solvers(fits=200):
    """On the national fleet alone, pooled, whose plants nearly coincide."""
    table(
        "The default against Clarabel",
        "Fits",
        "Failed",
        "Plants",
        "Differ by over 5%",
        "Narrow range",
        "Pinned",
        "Unsteady",
    )
    counts = _counted(_agreed, range(10_000, 10_000 + fits))
    row(fits, *(counts[key] for key in ("failed", "plants", "differ", "narrow", "pinned", "unsteady")))


def _counted(count, seeds):
    return sum(loky.get_reusable_executor().map(count, seeds), Counter())


def _or_failed(count, seed, plants, options):
    try:
        return count(plants, options) + Counter(fits=1)
    except macq.MacqError as error:
        print(f"Seed {seed}, with {options}: {error}", file=sys.stderr)
        return Counter(fits=1, failed=1)


def _answered(seed):
    plants, options = case(seed)
    poolings = (False, True) if fuel_groups(plants) else (False,)
    return sum((_or_failed(_gaps, seed, plants, options | {"pool_fuels": each}) for each in poolings), Counter())


def _gaps(plants, options):
    result = macq.estimate(plants, **options, runner=_HERE)
    each = [result.for_pollutant(pollutant.name) for pollutant in plants.emissions]
    unsolved = np.any([one.rates.is_unsolved for one in each], axis=0)
    unranged = np.any([one.pins.is_unknown for one in each], axis=0)
    return Counter(plants=len(plants), unsolved=unsolved.sum(), unranged=unranged.sum())


def _agreed(seed):
    plants, options = case(seed, {"us_fossil_2021.csv": 1})
    return _or_failed(_differences, seed, plants, options | {"pool_fuels": True})


def _differences(plants, options):
    first, second = (macq.estimate(plants, **options, solver=name, runner=_HERE) for name in (None, "clarabel"))
    differ = ~np.isclose(first.costs.mac, second.costs.mac, rtol=0.05, atol=0, equal_nan=True)
    narrow, pinned = (first.pins.unpinned & ~first.pins.is_wide), first.pins.pinned | second.pins.pinned
    return Counter(
        plants=len(plants),
        differ=differ.sum(),
        narrow=(differ & (narrow | pinned)).sum(),
        pinned=(differ & pinned).sum(),
        unsteady=narrow.sum(),
    )
