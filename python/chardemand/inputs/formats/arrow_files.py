"""Parquet and Feather files, and other tables that are already Arrow."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.ipc
import pyarrow.parquet

from chardemand.inputs.cells.dates import count_from
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.raw_table import RawTable, column_names, numbered_chunks, rows_in_chunk

Batches = Callable[[list[int]], Iterable[pa.RecordBatch]]
_PERIOD_DAYS: dict[str | None, int | None] = {"M": None, "ME": None, "D": 1}


def arrow_table(label: str, schema: pa.Schema, batches: Batches) -> RawTable:
    """`batches(positions)` gives the columns at those positions, in that order."""
    names = column_names(schema.names, label)
    position_of = {name: at for at, name in reversed(list(enumerate(names)))}

    def columns(wanted: Sequence[str]) -> Iterator[dict[str, pa.Array]]:
        positions = [position_of[name] for name in wanted]
        size = rows_in_chunk(len(positions))
        for batch in batches(positions):
            # Arrow trusts a file's offsets and text, so damage would otherwise crash later.
            batch.validate(full=True)
            for start in range(0, len(batch), size):
                part = batch.slice(start, size)
                yield {
                    name: _dates_if_periods(cells, schema.field(position))
                    for name, position, cells in zip(wanted, positions, part.columns, strict=True)
                }

    is_typed = [pa.types.is_primitive(field.type) for field in schema]
    return RawTable(
        label,
        names,
        lambda wanted: numbered_chunks(label, columns(wanted)),
        typed_names=frozenset(name for name, typed in zip(names, is_typed, strict=True) if typed),
    )


def period_unit(field: pa.Field) -> str | None:
    """pandas stores a Period as a count from 1970, and marks the field with its unit."""
    # Arrow shows the mark as an extension type only once pandas has registered that type.
    if getattr(field.type, "extension_name", None) == "pandas.period":
        return json.loads(field.type.__arrow_ext_serialize__())["freq"]
    if (field.metadata or {}).get(b"ARROW:extension:name") == b"pandas.period":
        return json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
    return None


def _dates_if_periods(cells: pa.Array, field: pa.Field) -> pa.Array:
    unit = period_unit(field)
    if unit not in _PERIOD_DAYS:
        return cells
    return count_from(getattr(cells, "storage", cells), "1970-01-01", _PERIOD_DAYS[unit])


def table_in_memory(label: str, table: pa.Table) -> RawTable:
    return arrow_table(label, table.schema, lambda positions: table.select(positions).to_batches())


def open_parquet(path: Path, _: Choices) -> RawTable:
    with pyarrow.parquet.ParquetFile(path) as file:
        schema = file.schema_arrow

    def batches(positions: list[int]) -> Iterator[pa.RecordBatch]:
        names = [schema.names[position] for position in positions]
        # With a buffer, a row group is read a page at a time and never held whole.
        with pyarrow.parquet.ParquetFile(
            path, pre_buffer=False, buffer_size=1 << 18, page_checksum_verification=True
        ) as file:
            n_unread = file.metadata.num_rows
            for batch in file.iter_batches(rows_in_chunk(len(names)), columns=names):
                n_unread -= len(batch)
                yield batch.select([batch.schema.names.index(name) for name in names])
        if n_unread:
            raise ValueError("it does not hold as many rows as it declares")

    return arrow_table(str(path), schema, batches)


def open_feather(path: Path, _: Choices) -> RawTable:
    with pa.OSFile(str(path)) as file:
        schema = pyarrow.ipc.open_file(file).schema

    def batches(positions: list[int]) -> Iterator[pa.RecordBatch]:
        stored = sorted(positions)
        options = pyarrow.ipc.IpcReadOptions(included_fields=stored)
        with pa.OSFile(str(path)) as file:
            reader = pyarrow.ipc.open_file(file, options=options)
            for number in range(reader.num_record_batches):
                yield reader.get_batch(number).select([stored.index(at) for at in positions])

    return arrow_table(str(path), schema, batches)


def open_old_feather(path: Path, _: Choices) -> RawTable:
    import pyarrow.feather

    return table_in_memory(str(path), pyarrow.feather.read_table(path))
