"""Between Arrow's arrays and NumPy's."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Array = NDArray[Any]
_FEW_CHUNKS = 4


def to_numpy(column: Any, dtype: Any, fill: float) -> Array:
    """Straight from Arrow's buffers: its own conversion imports pandas, which a run otherwise has no need of."""
    kind = pa.from_numpy_dtype(dtype)
    if isinstance(column, pa.ChunkedArray) and column.num_chunks > _FEW_CHUNKS:
        with ThreadPoolExecutor(min(pa.cpu_count(), _FEW_CHUNKS)) as threads:
            whole = np.empty(len(column), dtype)
            parts = np.split(whole, np.cumsum([len(chunk) for chunk in column.chunks])[:-1])
            list(threads.map(lambda part, chunk: np.copyto(part, to_numpy(chunk, dtype, fill)), parts, column.chunks))
            return whole
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    column = column if column.type == kind else column.cast(kind, safe=False)
    if len(column) == 0:
        return np.empty(0, dtype)
    valid, data = column.buffers()
    rows = slice(column.offset, column.offset + len(column))
    values = np.frombuffer(data, dtype, rows.stop)[rows]
    if not column.null_count:
        return values
    return np.where(np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")[rows], values, fill).astype(dtype)


def from_texts(texts: Sequence[str]) -> Any:
    encoded = [text.encode() for text in texts]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
    return pa.Array.from_buffers(
        pa.large_string(), len(encoded), [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    )


def microseconds(timestamps: Any) -> Array:
    """Since 1970: in UTC if the column has a zone, and otherwise as written."""
    return to_numpy(timestamps.cast(pa.timestamp("us"), safe=False).cast(pa.int64()), np.float64, np.nan)
