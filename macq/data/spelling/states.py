"""The US states, with their codes and their places on a grid of tiles."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import pandas as pd

from macq.data.spelling.words import folded


@cache
def states() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("states.csv"), index_col="code")


@cache
def _codes() -> dict[str, str]:
    return {folded(text): str(code) for code, name in states()["name"].items() for text in (str(code), name)}


def state_code(text: str) -> str | None:
    return _codes().get(folded(text))
