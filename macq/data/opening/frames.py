"""DataFrames, and Parquet and Stata files, whose headers and types are already known."""

from __future__ import annotations

import io
import re
import struct
import warnings
from dataclasses import replace
from itertools import chain

import pandas as pd
import pyarrow as pa

from macq.data.limits import MAX_UNPACKED_BYTES
from macq.data.opening.grid import Grid, check_shape, grid_of
from macq.data.spelling.numbers import cell_text
from macq.errors import InputError

PARQUET = b"PAR1"
# Before Stata 13, a file starts with its format's number, its byte order and a 1.
STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")


def read_parquet(name: str, content: bytes) -> Grid:
    import pyarrow.parquet as pq

    try:
        stored = pq.read_metadata(io.BytesIO(content))
        check_shape(name, stored.num_rows + 1, stored.num_columns)
        if sum(stored.row_group(at).total_byte_size for at in range(stored.num_row_groups)) > MAX_UNPACKED_BYTES:
            raise InputError(f"{name} unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB. Save a part of it.")
        # As a dictionary, a repeated text stays one, until the grid has counted it.
        file = pq.ParquetFile(io.BytesIO(content), read_dictionary=stored.schema.names)
        frame: pd.DataFrame = file.read().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name} can't be opened as Parquet: it is damaged or cut off. Save it again.") from error
    for header in frame.select_dtypes("category"):
        frame[header] = frame[header].cat.set_categories(frame[header].cat.categories.astype(object))
    return frame_grid(name, frame)


def read_stata(name: str, content: bytes) -> Grid:
    """With the variables' labels, which often have the units that their short names lack."""
    try:
        # In pieces, as its long texts too are stored once.
        with warnings.catch_warnings(action="ignore"), pd.read_stata(io.BytesIO(content), chunksize=1000) as file:
            labels = file.variable_labels()
            rows = (row for piece in file for row in _to_seven_digits(piece).itertuples(index=False, name=None))
            grid = grid_of(name, chain([list(labels)], rows), typed=True)
    except InputError:
        raise
    except (ValueError, struct.error, OSError, KeyError, OverflowError) as error:
        raise InputError(f"{name} can't be opened as a Stata file. Save it again, or export it as CSV.") from error
    return replace(grid, starts_with_headers=True, labels=labels)


def _to_seven_digits(frame: pd.DataFrame) -> pd.DataFrame:
    """Stata's usual type has no more: 3.87 is meant, and not 3.869999886."""
    for header in frame.select_dtypes("float32"):
        frame[header] = frame[header].to_numpy().astype(str).astype(float)
    return frame


def frame_grid(name: str, frame: pd.DataFrame) -> Grid:
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index()
    elif pd.api.types.is_string_dtype(frame.index) and "plant" not in frame.columns:
        frame = frame.reset_index(names="plant")
    check_shape(name, len(frame) + 1, frame.shape[1])
    headers = [" ".join(map(cell_text, h)) if isinstance(h, tuple) else cell_text(h) for h in frame.columns]
    grid = grid_of(name, chain([headers], frame.itertuples(index=False, name=None)), typed=True)
    return replace(grid, starts_with_headers=True)
