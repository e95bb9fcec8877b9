"""Between Arrow tables and numpy arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array

TEXT, DATE, INT, COUNT, NUMBER = pa.string(), pa.date32(), pa.int32(), pa.int64(), pa.float64()
NUMBERS = pa.list_(NUMBER)
WINDOW = {"specification": TEXT, "window_months": INT, "window_end": DATE}


def numbers(*names: str) -> dict[str, pa.DataType]:
    return dict.fromkeys(names, NUMBER)


def as_matrix(group: pa.Table) -> Array:
    """A numeric table as (rows, columns), stored column by column, with NaN for null."""
    tensors = [batch.to_tensor(null_to_nan=True, row_major=False) for batch in group.to_batches()]
    pieces = [tensor.to_numpy() for tensor in tensors]
    return pieces[0] if len(pieces) == 1 else np.concatenate([one.T for one in pieces], axis=1).T


def list_rows(table: pa.Table, column: str, *shape: int) -> Array:
    """A column of equally long lists as (rows, *shape)."""
    values = table[column].combine_chunks().flatten().to_numpy(zero_copy_only=False)
    return values.reshape(len(table), *shape)


def batch(schema: pa.Schema, keep: Any = True, **columns: Any) -> pa.RecordBatch:
    """One row for each cell of the broadcast columns where `keep` holds. NaN becomes null."""
    given = {name: np.asarray(columns[name]) for name in schema.names}
    shape = np.broadcast_shapes(np.shape(keep), *(values.shape for values in given.values()))
    is_kept = np.broadcast_to(keep, shape)
    arrays = []
    for field in schema:
        values = given[field.name]
        if field.type == TEXT:
            # Convert each label once, not once a row.
            labels = pa.array(np.asarray(columns[field.name], dtype=object).ravel(), TEXT)
            positions = np.arange(values.size).reshape(values.shape)
            arrays.append(labels.take(np.broadcast_to(positions, shape)[is_kept]))
        else:
            cells = np.broadcast_to(values, shape)[is_kept]
            is_null = ~np.isfinite(cells) if field.type == NUMBER else None
            arrays.append(pa.array(cells, mask=is_null).cast(field.type))
    return pa.RecordBatch.from_arrays(arrays, schema=schema)


def table(schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> pa.Table:
    return pa.Table.from_batches(batches, schema)
