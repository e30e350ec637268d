"""Reading grows in line with the file, and a file past a limit is refused at once. Each run is a fresh command."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measure import peak_memory, row, table
from tests.data import test_limits as oversized
from tests.helpers import fleet


def check(path, *flags):
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "macq", "check", path, *flags], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    with peak_memory(process.pid) as peak:
        status = process.wait()
        ended = time.perf_counter()
    return ended - started, peak[0], status


def reading():
    with tempfile.TemporaryDirectory() as folder:
        table(
            "Reading, with the start of Python",
            "File",
            "Rows",
            "Time",
            "Memory",
            "Ten times the rows",
            "Time",
            "Memory",
        )
        for suffix, rows in (("csv", 49_000), ("parquet", 49_000), ("xlsx", 10_000)):
            measured = []
            for count in (rows, 10 * rows):
                path, frame = Path(folder) / f"{count}.{suffix}", fleet(count).assign(plant_id=np.arange(count) % 1000)
                getattr(frame, "to_excel" if suffix == "xlsx" else f"to_{suffix}")(path, index=False)
                measured.append(check(path, "--group-by", "plant_id"))
            (small, memory, _), (large, most, status) = measured
            assert status == 0
            row(
                suffix,
                f"{rows:,}",
                f"{small:.1f} s",
                f"{memory:.2f} GB",
                f"{10 * rows:,}",
                f"{large / small:.1f}×",
                f"{most / memory:.1f}×",
            )
        table("Refusals, with the start of Python", "File", "Time", "Memory")
        for write in (
            oversized.huge_file,
            oversized.many_rows,
            oversized.many_parquet_rows,
            oversized.inflating_workbook,
            oversized.stray_cell,
            oversized.shared_text,
            oversized.less_shared_text,
        ):
            write(path := Path(folder) / "large")
            elapsed, memory, status = check(path)
            assert status == 2
            row(write.__name__.replace("_", " "), f"{elapsed:.1f} s", f"{memory:.2f} GB")
