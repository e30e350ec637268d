"""This checkout beside the last release, each in fresh processes that take turns, on one core."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.measure import DATA, row, table
from benchmarks.speed import FILES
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
    macq.estimate(plants, runner=here, **options).plants
    times.append(time.process_time() - started)
print(min(times))
"""
_WORK = (
    ("Grid, 71 plants", 71, 5, {}),
    ("Quantile grid with ranges, 71 plants", 71, 2, {"estimator": "quantile", "ranges": True}),
    ("Grid, 238 plants", 238, 1, {}),
    ("Full frontier, 1,159 plants", 1159, 2, {"estimator": "full"}),
    ("One frontier, 1,159 plants", 1159, 1, {"quantiles": [0.65]}),
)


def against_the_release():
    table(f"Processor time, as a multiple of {RELEASE}'s", "Work", *(f"`{key}`" for key in COMPARED))
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.run(["git", "archive", RELEASE, "macq"], cwd=_ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(released, filter="data")
        for name, size, runs, options in _WORK:
            ratios = []
            for key in COMPARED:
                work = json.dumps([str(DATA / FILES[size]), runs, options | {"technology": key}])
                turns = [_seconds(folder, work) for folder in (_ROOT, released, released, _ROOT)]
                ratios.append(min(turns[0], turns[3]) / min(turns[1:3]))
            row(name, *(f"{ratio:.2f}×" for ratio in ratios))


def _seconds(folder, work):
    options = {"cwd": folder, "env": os.environ | {"OPENBLAS_NUM_THREADS": "1"}, "check": True, "capture_output": True}
    return float(subprocess.run([sys.executable, "-c", _TIMED, work], **options).stdout)
