"""The tables on offer without an upload: macq's simulated fleets, and the files of the user's folder."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from macq.data.plants import Plants
from macq.data.reader import read_plants
from macq.errors import InputError
from macq.paths import FOLDER_VARIABLE, SAMPLE_DATA

DEFAULT_SAMPLE, MIXED_SAMPLE = "coal", "coal-and-gas"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".dta")


@dataclass(frozen=True)
class Sample:
    key: str
    title: str
    path: Path
    # Roles that differ from what macq would guess.
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


_OURS = (
    Sample("coal", "Coal fleet (simulated)", SAMPLE_DATA / "simulated_coal.csv"),
    Sample(MIXED_SAMPLE, "Coal and gas in three regions (simulated)", SAMPLE_DATA / "simulated_coal_and_gas.csv"),
    Sample("teaching", "Teaching fleet (simulated)", SAMPLE_DATA / "simulated_teaching.csv"),
    Sample(
        "panel",
        "Four years, three pollutants (simulated)",
        SAMPLE_DATA / "simulated_panel.csv",
        columns={"emissions": ("co2_short_tons", "so2_short_tons", "nox_short_tons")},
    ),
    Sample("regions", "Regions, with GDP and no fuel (simulated)", SAMPLE_DATA / "simulated_regions.csv"),
)


def samples() -> dict[str, Sample]:
    """Every sample, by a key that is safe in a URL."""
    found = {sample.key: sample for sample in _OURS}
    for path in _folder_files():
        stem = key = re.sub(r"[^a-z0-9]+", "-", path.name.lower()).strip("-")
        copies = 1
        while key in found:
            copies += 1
            key = f"{stem}-{copies}"
        found[key] = Sample(key, path.name, path)
    return found


def sample_named(key: str) -> Sample:
    on_offer = samples()
    if key not in on_offer:
        raise InputError(f'There is no sample "{key}". Choose one of: {", ".join(on_offer)}.')
    return on_offer[key]


def load_sample(key: str) -> Plants:
    path = sample_named(key).path
    return _read(path, path.stat().st_mtime_ns, key)


@lru_cache(maxsize=8)
def _read(path: Path, changed: int, key: str) -> Plants:
    sample = samples()[key]
    return replace(read_plants(path, columns=sample.columns), source=sample.title)


def _folder_files() -> list[Path]:
    folder = os.environ.get(FOLDER_VARIABLE)
    if not folder:
        return []
    try:
        paths = sorted(Path(folder).iterdir())
    except OSError:
        return []
    # Excel keeps a "~$" lock file beside each open workbook.
    visible = (path for path in paths if not path.name.startswith((".", "~$")))
    return [path for path in visible if path.suffix.lower() in TABLE_SUFFIXES and path.is_file()]
