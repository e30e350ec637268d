"""What each short cut saves, and which settings are slow. Coal and gas are apart, unless a row says otherwise."""

import signal
import time
from functools import cache
from unittest.mock import patch

import pandas as pd

import macq
from benchmarks.measure import DATA, row, table
from benchmarks.speed import FILES, plants
from macq.costs.estimation import SUGGESTED_SMOOTHING
from macq.frontier import ranges
from macq.frontier.short_cuts import SHORT_CUTS

BENDING = (1, 1, 0.2)
# The work on which each acts.
WORK = {
    "few moves": {"smoothing": SUGGESTED_SMOOTHING},
    "few bends": {"direction": BENDING},
    "pairs": {"smoothing": SUGGESTED_SMOOTHING},
    "plant by plant": {"estimator": "full"},
}
_STEEPEST = "That direction, with quantiles"
SETTINGS = {
    "Quantile estimator": {"estimator": "quantile"},
    "Constant returns": {"returns": "constant"},
    "Direction (1, 1, 0.2)": {"direction": BENDING},
    _STEEPEST: {"estimator": "quantile", "direction": BENDING},
    "λ = 5e-7": {"smoothing": SUGGESTED_SMOOTHING},
}
_HERE = macq.Runner(workers=1)


def processor_seconds(fleet, options, most=1e6):
    """Of an estimate and its ranges, on one core: the best of a few quick runs. Infinite past the `most`."""

    def stop(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, stop)
    times = []
    while len(times) < 7 and sum(times) < 2:
        started = time.process_time()
        signal.setitimer(signal.ITIMER_PROF, most)
        try:
            assert len(macq.estimate(fleet, runner=_HERE, **options).plants)
        except TimeoutError:
            return float("inf")
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        times.append(time.process_time() - started)
    return min(times)


def _ratio(seconds, base, most):
    return f"over {most}×" if seconds > most * base else f"{seconds / base:.1f}×"


def ablation():
    """The nation has two frontiers, and the others seven."""
    table(
        "The time without each short cut, under `bp`", "Short cut", "Settings", *(f"{size:,} plants" for size in FILES)
    )

    def options(size, name):
        return WORK.get(name, {}) | ({"quantiles": (0.5, 0.65)} if size > 1000 else {})

    @cache
    def with_all(size, settings):
        return processor_seconds(plants(size), dict(settings))

    def cell(size, name, switched_off, **instead):
        base, most = with_all(size, tuple(options(size, name).items())), {71: 200, 238: 10, 1159: 3}[size]
        with switched_off:
            return _ratio(processor_seconds(plants(size), options(size, name) | instead, most * base), base, most)

    for name, entry in SHORT_CUTS.items():
        off = patch.dict(SHORT_CUTS, {name: entry._replace(applies=lambda _: False)})
        if name in ("pairs", "plant by plant"):  # only the plain model can stand in, and it takes only the 71
            cells = [cell(71, name, off, plain=True), "", ""]
        else:
            cells = [cell(size, name, off) for size in FILES]
        row(name, WORK.get(name, "default"), *cells)
    off = patch.object(ranges, "_MOST_PAIRS_IN_A_BATCH", 0)
    row("ranges in a batch", "default", *(cell(size, "", off) for size in FILES))


def cliffs(most=6):
    table("A `bp` grid, as a multiple of the default's time", "Setting", *(f"{size:,} plants" for size in FILES))
    bases = {size: processor_seconds(plants(size), {}) for size in FILES}
    row("Default", *(f"{base:.2f} s" for base in bases.values()))
    for name, options in SETTINGS.items():
        times = {size: processor_seconds(plants(size), options, most * base) for size, base in bases.items()}
        row(name, *(_ratio(times[size], base, most) for size, base in bases.items()))
    three = {"emissions": [f"{name}_short_tons" for name in ("co2", "so2", "nox")]}
    sample = macq.read_plants(pd.read_csv(DATA / FILES[1159]).sample(83, random_state=421), columns=three)
    table(
        "`wgd` with quantiles, constant returns and three pollutants, on 83 plants", "Fuels", "Time", "Of `bp`'s grids"
    )
    for name, is_pooled in (("apart", False), ("pooled", True)):
        hard = {"technology": "wgd", "estimator": "quantile", "returns": "constant"}
        taken, base = (processor_seconds(sample, each | {"pool_fuels": is_pooled}) for each in (hard, {}))
        row(name, f"{taken:.1f} s", f"{taken / base:.1f}×")


def steepest_cliff():
    table("One quantile frontier in the direction (1, 1, 0.2), on 1,159 plants", "Fuels", "Time", "Of the default's")
    for name, is_pooled in (("apart", False), ("pooled", True)):
        usual = {"quantiles": [0.65], "pool_fuels": is_pooled}
        taken, base = (processor_seconds(plants(1159), usual | each) for each in (SETTINGS[_STEEPEST], {}))
        row(name, f"{taken:.0f} s", f"{taken / base:.1f}×")
