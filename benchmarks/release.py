"""This checkout beside the last release, each in a fresh process on a core of its own."""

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

from benchmarks.measure import DATA, row, table
from benchmarks.speed import FILES
from macq.technologies import COMPARED

RELEASE = "0b3eae7"
_ROOT = Path(__file__).resolve().parents[1]
_TIMED = """
import json, sys, time, macq
file, runs, options = json.loads(sys.argv[1])
plants, here, times = macq.read_plants(file), macq.Runner(workers=1), []
macq.estimate(plants, "jd", "full", runner=here)
for _ in range(runs):
    started = time.process_time()
    result = macq.estimate(plants, runner=here, **options)
    result.plants
    times.append(time.process_time() - started)
print(min(times))
"""
_WORK = (
    ("Grid, 71 plants", 71, 20, {}),
    ("Quantile grid, 71 plants", 71, 2, {"estimator": "quantile"}),
    ("Grid, 238 plants", 238, 2, {}),
    ("Grid, 1,159 plants", 1159, 1, {}),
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
    """Each by its own defaults, so the release pools the nation's coal and gas. The nation has only `bp` and `jd`."""
    table(f"Processor time of a grid, as a multiple of {RELEASE}'s", "Work", *(f"`{key}`" for key in COMPARED))
    with both_trees() as trees, ThreadPoolExecutor(2) as threads:
        for name, size, runs, options in _WORK:
            ratios = []
            for key in COMPARED[: 2 if size > 1000 else None]:
                work = json.dumps([str(DATA / FILES[size]), runs, options | {"technology": key}])
                now, then = threads.map(_seconds, trees, [work] * 2)
                ratios.append(f"{now / then:.2f}×")
            row(name, *ratios)


def _seconds(folder, work):
    options = {"cwd": folder, "env": os.environ | {"OPENBLAS_NUM_THREADS": "1"}, "check": True, "capture_output": True}
    return float(subprocess.run([sys.executable, "-c", _TIMED, work], **options).stdout)
