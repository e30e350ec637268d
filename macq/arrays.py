"""Names for the arrays that macq passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Positions = NDArray[np.intp]

BLOCK = 100_000  # values at a time: they stay in the processor's cache, and memory is linear in the fleet
