"""Where plants are: their column of regions, or of US states."""

from __future__ import annotations

import pandas as pd

from macq.data.plants import Plants
from macq.data.spelling.states import state_code
from macq.data.spelling.words import folded, says

# Two letters are often something else, as OK or IN are. A column of states has little else in it.
_LEAST_SHARE_OF_STATES = 0.8
REGION_WORDS = ("balancing_authority", "grid_region", "region", "state", "country")
_LEAST_FILLED = 0.5


def region_column(plants: Plants) -> str | None:
    """The column that says best where power is traded. One that is mostly empty says nothing."""
    filled = [str(header) for header, cells in plants.labels.items() if (cells != "").mean() > _LEAST_FILLED]
    named = (header for kind in REGION_WORDS for header in filled if says(kind, header))
    if header := next(named, None):
        return header
    states = states_of(plants)
    return str(states.name) if states is not None and states.name in filled else None


def states_of(plants: Plants) -> pd.Series | None:
    """Each plant's state as its code, empty where it has none. None if the table has no column of US states."""
    for _, cells in plants.labels.items():
        codes = cells.map({cell: state_code(cell) or "" for cell in cells.unique()})
        is_state = codes != ""
        is_mostly_states = is_state.any() and is_state.sum() >= _LEAST_SHARE_OF_STATES * (cells != "").sum()
        if is_mostly_states and (codes[is_state].nunique() > 1 or "stat" in folded(str(cells.name))):
            return codes
    return None
