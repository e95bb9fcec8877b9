"""Between Arrow tables and numpy arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array, FirmRows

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


def matrix(table: pa.Table, columns: list[str]) -> Array:
    """Like `as_matrix`, for a table that may have no rows, or for no columns."""
    values = np.array([table[column].to_numpy() for column in columns], dtype=np.float64)
    return values.reshape(len(columns), len(table)).T


def firm_rows(cells: Array, width: int) -> tuple[FirmRows, Array]:
    """Rows of (firm_key, weight, `width` values, ...), and their remaining columns."""
    rows = FirmRows(cells[:, 0].astype(np.int64), cells[:, 1], cells[:, 2 : 2 + width])
    return rows, cells[:, 2 + width :]


def records(fields: dict[str, pa.DataType]) -> pa.DataType:
    """The type of a column that holds several records in each row, for SQL to unnest."""
    return pa.list_(pa.struct(fields))


def nested(column_type: pa.DataType, keep: Any, **columns: Any) -> pa.ListArray:
    """Like `batch`, with the cells under each index of the first axis as one list of records."""
    flat = batch(pa.schema(column_type.value_type.fields), keep, **columns)
    counts = np.sum(keep, axis=tuple(range(1, np.ndim(keep))))
    return pa.ListArray.from_arrays(pa.array([0, *counts.cumsum()], INT), flat.to_struct_array())


def batch(schema: pa.Schema, keep: Any = True, **columns: Any) -> pa.RecordBatch:
    """One row for each cell of the broadcast columns where `keep` holds. NaN becomes null.

    A column that is already an Arrow array needs the others to have one axis.
    """
    ready = {name: one for name, one in columns.items() if isinstance(one, pa.Array)}
    given = {name: np.asarray(columns[name]) for name in schema.names if name not in ready}
    shape = np.broadcast_shapes(np.shape(keep), *(values.shape for values in given.values()))
    is_kept = np.broadcast_to(keep, shape)
    arrays = []
    for field in schema:
        if field.name in ready:
            arrays.append(ready[field.name].filter(is_kept))
        elif field.type == TEXT:
            # Convert each label once, not once a row.
            values = given[field.name]
            labels = pa.array(np.asarray(columns[field.name], dtype=object).ravel(), TEXT)
            positions = np.arange(values.size).reshape(values.shape)
            arrays.append(labels.take(np.broadcast_to(positions, shape)[is_kept]))
        else:
            cells = np.broadcast_to(given[field.name], shape)[is_kept]
            is_null = ~np.isfinite(cells) if field.type == NUMBER else None
            arrays.append(pa.array(cells, mask=is_null).cast(field.type))
    return pa.RecordBatch.from_arrays(arrays, schema=schema)


def table(schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> pa.Table:
    return pa.Table.from_batches(batches, schema)
