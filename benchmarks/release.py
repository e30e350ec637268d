"""This checkout beside the last release, each in fresh processes that take turns, on one core."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from benchmarks.measure import DATA, row, table
from benchmarks.speed import CLIFFS, FILES
from macq.technologies import COMPARED

RELEASE = "c192fad"
_ROOT = Path(__file__).resolve().parents[1]
_TIMED = """
import json, sys, time, macq
file, runs, options = json.loads(sys.argv[1])
plants, here, times = macq.read_plants(file), macq.Runner(workers=1), []
macq.estimate(plants, "jd", "full", runner=here)
for _ in range(runs):
    started = time.process_time()
    result = macq.estimate(plants, runner=here, **options)
    times.append(time.process_time() - started)
    result.plants
    times.append(time.process_time() - started)
print(json.dumps([min(times[::2]), min(times[1::2])]))
"""
_WORK = (
    ("Grid, 71 plants", 71, 5, {"direction": [1, 0.6, 1]}),
    ("Quantile grid, 71 plants", 71, 2, {"estimator": "quantile"}),
    ("Grid, 238 plants", 238, 1, {}),
    ("Full frontier, 1,159 plants", 1159, 2, {"estimator": "full"}),
)


@contextmanager
def both_trees(release=RELEASE):
    """The folders of this checkout and of the release."""
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.run(["git", "archive", release], cwd=_ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(released, filter="data")
        yield _ROOT, Path(released)


def against_the_release():
    """In brackets, with the table of plants. That needs the ranges, which the release's table didn't."""
    table(f"Processor time of `macq.estimate`, as a multiple of {RELEASE}'s", "Work", *(f"`{key}`" for key in COMPARED))
    with both_trees() as trees:
        for name, size, runs, options in _WORK:
            ratios = []
            for key in COMPARED:
                work = FILES[size], runs, options | {"technology": key}
                turns = [_seconds(folder, work) for folder in (*trees, *reversed(trees))]
                ratios.append(np.minimum(turns[0], turns[3]) / np.minimum(*turns[1:3]))
            row(name, *(f"{alone:.2f}× ({with_table:.2f}×)" for alone, with_table in ratios))


def cliffs():
    """The two trees run at the same time, each on a core of its own."""
    table("One `bp` frontier at τ = 0.65, 1,159 plants", "Model", "Now", "Of the default", RELEASE, "Of the default")
    with both_trees() as trees, ThreadPoolExecutor(2) as threads:
        found = {}
        for name, options in CLIFFS.items():
            work = FILES[1159], 1, options | {"quantiles": [0.65]}
            found[name] = np.array([alone for alone, _ in threads.map(_seconds, trees, [work] * 2)])
            ratios = found[name] / found["Default"]
            row(name, *(text for at in (0, 1) for text in (f"{found[name][at]:.0f} s", f"{ratios[at]:.1f}×")))


def _seconds(folder, work):
    """The release pools coal and gas, so this checkout is asked to."""
    file, runs, settings = work
    asked = json.dumps([str(DATA / file), runs, settings | {"pool_fuels": True} if folder == _ROOT else settings])
    options = {"cwd": folder, "env": os.environ | {"OPENBLAS_NUM_THREADS": "1"}, "check": True, "capture_output": True}
    return json.loads(subprocess.run([sys.executable, "-c", _TIMED, asked], **options).stdout)
