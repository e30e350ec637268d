"""Whether every ordinary fleet gets its answer: seeded fits over samples of the real files."""

from collections import Counter
from functools import cache

import loky
import numpy as np
import pandas as pd

import macq
from benchmarks.measure import DATA, row, table
from macq.technologies import TECHNOLOGIES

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


@cache
def _file(name):
    return pd.read_csv(DATA / name)


def case(seed):
    """Plants, and the options to estimate them with."""
    random = np.random.default_rng(seed)

    def one_of(choices):
        return choices[random.integers(len(choices))]

    rows = _file(random.choice(list(FILES), p=list(FILES.values())))
    rows = rows[rows["year"] == one_of(rows["year"].unique())]
    rows = rows.sample(min(random.choice(list(SIZES), p=list(SIZES.values())), len(rows)), random_state=seed)
    emissions = [f"{name}_short_tons" for name in one_of(POLLUTANTS)]
    technology, estimator = one_of(list(TECHNOLOGIES)), one_of(("expectile", "quantile", "full"))
    direction = one_of(DIRECTIONS)
    if direction == "random" or (direction in ("output", "emissions") and TECHNOLOGIES[technology].needed_weights):
        direction = tuple(random.uniform(0.05, 1, 3).round(2).tolist())
    options = {"technology": technology, "estimator": estimator, "direction": direction}
    return macq.read_plants(rows, columns={"emissions": emissions}), options


def resampled(count, seed):
    """The national fleet drawn with replacement, each quantity times lognormal noise of 5%."""
    rows = _file("us_fossil_2021.csv").sample(count, replace=True, random_state=seed).reset_index(drop=True)
    quantities = ["capacity_mw", "operating_hours", "fuel_mmbtu", "generation_mwh", "co2_short_tons"]
    noise = np.random.default_rng(seed).lognormal(0, 0.05, (len(quantities), count)).T
    return macq.read_plants(rows.assign(plant_id=rows.index, **rows[quantities] * noise))


def _outcome(seed):
    plants, options = case(seed)
    try:
        found = macq.estimate(plants, **options, ranges=True, runner=macq.Runner(workers=1)).plants
    except macq.MacqError as error:
        return Counter(failed=1), f"Seed {seed}, {options}: {error}"
    return Counter(plants=len(found), unsolved=found["notes"].str.contains("could not be solved").sum()), None


def every_fleet(fits=1000):
    table("Seeded fits", "Fits", "Failed", "Plants", "Plants whose own programme was not solved")
    outcomes = list(loky.get_reusable_executor().map(_outcome, range(fits)))
    counts = sum((counted for counted, _ in outcomes), Counter())
    row(fits, counts["failed"], counts["plants"], counts["unsolved"])
    for error in filter(None, (error for _, error in outcomes)):
        print(error)
