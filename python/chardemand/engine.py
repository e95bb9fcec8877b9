"""The few things that a Python model does differently on DuckDB and on Spark.

A relation is whatever `dbt.ref` returns. Both kinds have `.filter(sql)` and `.select(*names)`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.study import Study

Relation = Any
_BATCH_CELLS = 2_000_000


@dataclass(frozen=True)
class GroupJob:
    """Apply `function` to each group of the relation's rows that share the integer column `key`."""

    relation: Relation
    key: str
    function: Callable[[pa.Table], pa.Table]


def is_spark(relation_or_session: Any) -> bool:
    return type(relation_or_session).__module__.startswith("pyspark")


def collect(relation: Relation) -> pa.Table:
    """A small relation's rows, in this process."""
    return relation.toArrow() if is_spark(relation) else relation.to_arrow_table()


def read_study(relation: Relation) -> Study:
    return Study.from_row(collect(relation).to_pylist()[0])


def stream(relation: Relation) -> Iterator[pa.RecordBatch]:
    """A DuckDB relation's rows in bounded batches. Run no other query on its cursor meanwhile."""
    yield from relation.to_arrow_reader(max(2048, _BATCH_CELLS // len(relation.columns)))


def iter_groups(relation: Relation, key: str) -> Iterator[pa.Table]:
    """A DuckDB relation's groups in ascending order of `key`, one in memory at a time."""
    return _split_sorted(stream(relation.order(key)), key)


def map_groups(session: Any, jobs: Sequence[GroupJob], schema: pa.Schema) -> Any:
    """A model's result: every job's output rows. On Spark the functions run on the executors."""
    if not is_spark(session):
        tables = (job.function(rows) for job in jobs for rows in iter_groups(job.relation, job.key))
        return pa.concat_tables([schema.empty_table(), *(one.cast(schema) for one in tables)])

    from pyspark.sql.pandas.types import from_arrow_schema

    results = [
        job.relation.repartition(job.key)
        .sortWithinPartitions(job.key)
        .mapInArrow(partial(_map_sorted, job.function, job.key, schema), from_arrow_schema(schema))
        for job in jobs
    ]
    return reduce(lambda a, b: a.unionAll(b), results, session.createDataFrame(schema.empty_table()))


def _map_sorted(
    function: Callable[[pa.Table], pa.Table],
    key: str,
    schema: pa.Schema,
    batches: Iterable[pa.RecordBatch],
) -> Iterator[pa.RecordBatch]:
    for rows in _split_sorted(batches, key):
        yield from function(rows).cast(schema).to_batches()


def _split_sorted(batches: Iterable[pa.RecordBatch], key: str) -> Iterator[pa.Table]:
    pieces: list[pa.RecordBatch] = []
    current = None
    for batch in batches:
        keys = batch.column(key).to_numpy()
        edges = [0, *(np.flatnonzero(np.diff(keys)) + 1), len(keys)] if len(keys) else [0]
        for start, stop in zip(edges[:-1], edges[1:], strict=True):
            if pieces and keys[start] != current:
                yield pa.Table.from_batches(pieces)
                pieces = []
            current = keys[start]
            pieces.append(batch.slice(start, stop - start))
    if pieces:
        yield pa.Table.from_batches(pieces)
