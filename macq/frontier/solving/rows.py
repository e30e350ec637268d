"""Rows of a sparse matrix, kept as arrays until the last moment: stacking scipy's matrices costs more than a solve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from macq.arrays import Floats, Mask, Positions


class Rows(NamedTuple):
    """A row for each row of `columns`, with `values` at those columns, and the number that it is compared with."""

    columns: Positions
    values: Floats | float
    limit: Floats | float = 0.0


def stack(blocks: Sequence[Rows], used: Mask) -> tuple[scipy.sparse.csr_matrix, Floats]:
    """The rows as one matrix over the `used` columns, and their limits. The other unknowns are 0."""
    blocks = [*blocks, Rows(np.zeros((0, 1), dtype=np.intp), 0.0)]
    widths = np.concatenate([np.full(*block.columns.shape) for block in blocks])
    columns = np.concatenate([block.columns.ravel() for block in blocks])
    values = np.concatenate([np.broadcast_to(block.values, block.columns.shape).ravel() for block in blocks])
    entries = values * used[columns], np.maximum(np.cumsum(used) - 1, 0)[columns], np.append(0, np.cumsum(widths))
    matrix = scipy.sparse.csr_matrix(entries, (len(widths), used.sum()))
    matrix.eliminate_zeros()
    return matrix, np.concatenate([np.broadcast_to(block.limit, len(block.columns)) for block in blocks])
