"""The few things that a Python model does differently on DuckDB and on Spark.

A relation is whatever `dbt.ref` returns. Both kinds have `.filter(sql)` and `.select(*names)`.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.engines import is_spark
from chardemand.study import Study

Relation = Any
_BATCH_CELLS = 2_000_000
# Joins are quickest on few rows, but a wide query takes a fifth of a second to start.
_SLICE_ROWS, _SLICE_CELLS = 250_000, 16_000_000
# On months of fewer numbers, numpy is so brief that threads only wait for each other.
_LEAST_SHARED_CELLS = 100_000


@dataclass(frozen=True)
class Job:
    """Work on a relation's groups: by the first of `order`, an integer column, and sorted by all.

    Spark shares the groups among its executors, unless `work` needs to see them all, in order.
    `slices` are ascending ranges of that column. DuckDB reads each while the work is on the one
    before, which also keeps the joins and the sort small.
    """

    relation: Relation
    order: tuple[str, ...]
    work: Callable[[Iterator[pa.Table]], Iterable[pa.RecordBatch]]
    is_sequential: bool = False
    slices: Sequence[range] = ()


def collect(relation: Relation) -> pa.Table:
    """A small relation's rows, in this process."""
    return relation.toArrow() if is_spark(relation) else relation.to_arrow_table()


def read_study(relation: Relation) -> Study:
    return Study.from_row(collect(relation).to_pylist()[0])


def stream(relation: Relation) -> Iterator[pa.RecordBatch]:
    """A DuckDB relation's rows in bounded batches. Run no other query on its cursor meanwhile."""
    yield from relation.to_arrow_reader(max(2048, _BATCH_CELLS // len(relation.columns)))


def subset(relation: Relation, where: str, *expressions: str) -> Relation:
    filtered = relation.filter(where)
    if is_spark(relation):
        return filtered.selectExpr(*expressions)
    return filtered.project(", ".join(expressions))


def joined(left: Relation, right: Relation, keys: Sequence[str]) -> Relation:
    """Every row of `left`, with the columns of the row of `right` that has the same keys."""
    return left.join(right, list(keys) if is_spark(left) else ", ".join(keys), "left")


def iter_groups(relation: Relation, *order: str) -> Iterator[pa.Table]:
    """A DuckDB relation's groups by the first of `order`, ascending, one in memory at a time."""
    return _split_sorted(stream(relation.order(", ".join(order))), order[0])


def count_workers(session: Any) -> int:
    """How many jobs to run at once. On DuckDB, each also keeps a core busy reading ahead."""
    if is_spark(session):
        return int(session.sparkContext.defaultParallelism)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (cores or 1) // 2 + 1


def workers_for(session: Any, month_cells: int) -> int:
    """The same, for work on months of that many numbers."""
    is_shared = is_spark(session) or month_cells >= _LEAST_SHARED_CELLS
    return count_workers(session) if is_shared else 1


def run_jobs(session: Any, jobs: Sequence[Job], schema: pa.Schema, threads: int = 1) -> Any:
    """A model's result, with the rows of every job. On Spark the executors do the work."""
    if not is_spark(session):

        def run(job: Job, query: str) -> list[pa.RecordBatch]:
            with session.cursor() as cursor:
                return list(job.work(_read_groups(cursor, query, job)))

        with ThreadPoolExecutor(threads) as pool:
            results = pool.map(run, jobs, [job.relation.sql_query() for job in jobs])
            return pa.Table.from_batches([one for batches in results for one in batches], schema)

    from pyspark.sql.pandas.types import from_arrow_schema

    result = session.createDataFrame(schema.empty_table())
    for job in jobs:
        shared = job.relation.repartition(1 if job.is_sequential else job.order[0])
        work = partial(_work_on_partition, job.work, job.order[0])
        mapped = shared.sortWithinPartitions(*job.order).mapInArrow(work, from_arrow_schema(schema))
        result = result.unionAll(mapped)
    return result


def _read_groups(cursor: Any, query: str, job: Job) -> Iterator[pa.Table]:
    if not job.slices:
        yield from iter_groups(cursor.sql(query), *job.order)
        return

    def read(keys: range) -> Iterator[pa.Table]:
        where = f"{job.order[0]} between {keys[0]} and {keys[-1]}"
        rows = collect(cursor.sql(f"from ({query}) where {where}")).combine_chunks()
        # A group is copied just before its use, while it fits in the cache.
        return map(rows.take, _places_by_group(rows, job.order))

    with ThreadPoolExecutor(1) as reader:
        groups: Iterator[pa.Table] = iter(())
        for keys in job.slices:
            coming = reader.submit(read, keys)
            yield from groups
            groups = coming.result()
        yield from groups


def _places_by_group(rows: pa.Table, order: Sequence[str]) -> list[np.ndarray]:
    """Sorted by integer columns that tell the rows apart. DuckDB would copy every column twice."""
    if not len(rows):
        return []
    keys = [column - column.min() for column in (rows[name].to_numpy() for name in order)]
    places = np.argsort(np.ravel_multi_index(keys, [key.max() + 1 for key in keys]))
    sizes = np.bincount(keys[0])
    return np.split(places, sizes[sizes > 0].cumsum()[:-1])


def even_slices(relation: Relation, key: str, row_cells: int) -> list[range]:
    """Slices for a stored relation, whose rows are cheap to count. Spark takes none."""
    if is_spark(relation):
        return []
    ((first, last, n_rows),) = relation.aggregate(f"min({key}), max({key}), count(*)").fetchall()
    keys = range(first, last + 1) if n_rows else range(0)
    return slices_of(keys, ceil(n_rows / len(keys)), row_cells) if keys else []


def slices_of(keys: range, rows_each: int, row_cells: int) -> list[range]:
    """`keys` in runs that each bring a bounded number of rows and of cells."""
    step = ceil(min(_SLICE_ROWS, _SLICE_CELLS / row_cells) / rows_each)
    return [keys[start : start + step] for start in range(0, len(keys), step)]


def _work_on_partition(
    work: Callable[[Iterator[pa.Table]], Iterable[pa.RecordBatch]],
    key: str,
    batches: Iterable[pa.RecordBatch],
) -> Iterator[pa.RecordBatch]:
    yield from work(_split_sorted(batches, key))


def _split_sorted(batches: Iterable[pa.RecordBatch], key: str) -> Iterator[pa.Table]:
    pieces: list[pa.RecordBatch] = []
    current = None
    for batch in batches:
        keys = batch.column(key).to_numpy()
        edges = [0, *(np.flatnonzero(np.diff(keys)) + 1), len(keys)] if len(keys) else [0]
        for start, stop in pairwise(edges):
            if pieces and keys[start] != current:
                yield pa.Table.from_batches(pieces)
                pieces = []
            current = keys[start]
            pieces.append(batch.slice(start, stop - start))
    if pieces:
        yield pa.Table.from_batches(pieces)
