"""Where plants are: their column of regions, or of US states."""

from __future__ import annotations

import pandas as pd

from macq.data.plants import Plants
from macq.data.spelling.states import state_code
from macq.data.spelling.words import folded, says

# Two letters are often something else, as OK or IN are. A column of states has little else in it.
_LEAST_SHARE_OF_STATES = 0.8


def region_column(plants: Plants) -> str | None:
    """The first whose header says that it is one, and that parts the plants."""
    named = (str(header) for header in plants.labels if says("region", str(header)))
    return next((header for header in named if 1 < plants.labels[header].nunique() < len(plants)), None)


def states_of(plants: Plants) -> pd.Series | None:
    """Each plant's state as its code, empty where it has none. None if the table has no column of US states."""
    for _, cells in plants.labels.items():
        codes = cells.map({cell: state_code(cell) or "" for cell in cells.unique()})
        is_state = codes != ""
        is_mostly_states = is_state.any() and is_state.sum() >= _LEAST_SHARE_OF_STATES * (cells != "").sum()
        if is_mostly_states and (codes[is_state].nunique() > 1 or "stat" in folded(str(cells.name))):
            return codes
    return None
