"""The few things that a Python model does differently on DuckDB and on Spark.

A relation is whatever `dbt.ref` returns. Both kinds have `.filter(sql)` and `.select(*names)`.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.study import Study

Relation = Any
Row = dict[str, Any]
Sums = dict[Any, np.ndarray]
_BATCH_CELLS = 2_000_000


@dataclass(frozen=True)
class Groups:
    """A relation's rows, grouped by the first of `order`, an integer column, and sorted by all."""

    relation: Relation
    order: tuple[str, ...]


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


def subset(relation: Relation, where: str, *expressions: str) -> Relation:
    filtered = relation.filter(where)
    if is_spark(relation):
        return filtered.selectExpr(*expressions)
    return filtered.project(", ".join(expressions))


def iter_groups(relation: Relation, *order: str) -> Iterator[pa.Table]:
    """A DuckDB relation's groups by the first of `order`, ascending, one in memory at a time."""
    return _split_sorted(stream(relation.order(", ".join(order))), order[0])


def map_groups(
    session: Any, jobs: Sequence[tuple[Groups, Callable[[pa.Table], Row]]], schema: pa.Schema
) -> Any:
    """A model's result, with one row from each group. On Spark the executors do the work."""
    if not is_spark(session):
        rows = [
            function(group)
            for groups, function in jobs
            for group in iter_groups(groups.relation, *groups.order)
        ]
        return pa.Table.from_pylist(rows, schema)

    from pyspark.sql.pandas.types import from_arrow_schema

    result = session.createDataFrame(schema.empty_table())
    for groups, function in jobs:
        work = partial(_map_partition, function, groups.order[0], schema)
        result = result.unionAll(_partitioned(groups).mapInArrow(work, from_arrow_schema(schema)))
    return result


def sum_groups(groups: Groups, function: Callable[[pa.Table], Sums]) -> Sums:
    """Add up, key by key, the arrays that `function` gives for each group."""
    if not is_spark(groups.relation):
        return reduce(_add, map(function, iter_groups(groups.relation, *groups.order)), {})
    work = partial(_sum_partition, function, groups.order[0])
    return _add_pickled(_partitioned(groups).mapInArrow(work, "total binary"))


def sum_group_pairs(
    session: Any,
    left: Relation,
    right: Relation,
    key: str,
    function: Callable[[pa.Table, pa.Table], Sums],
) -> Sums:
    """Like `sum_groups`, for each value of `key` that both relations have, with both groups."""
    if is_spark(session):

        def work(one: pa.Table, other: pa.Table) -> pa.Table:
            sums = function(one, other) if len(one) and len(other) else {}
            return pa.table({"total": [pickle.dumps(sums)]})

        pairs = left.groupBy(key).cogroup(right.groupBy(key))
        return _add_pickled(pairs.applyInArrow(work, "total binary"))

    total: Sums = {}
    with session.cursor() as cursor:
        others = iter_groups(cursor.sql(right.sql_query()), key)
        other = next(others, None)
        for one in iter_groups(left, key):
            while other is not None and other[key][0].as_py() < one[key][0].as_py():
                other = next(others, None)
            if other is not None and other[key][0] == one[key][0]:
                total = _add(total, function(one, other))
    return total


def _add_pickled(totals: Relation) -> Sums:
    return totals.rdd.map(lambda row: pickle.loads(row.total)).treeAggregate({}, _add, _add)


def _add(total: Sums, more: Sums) -> Sums:
    return total | {key: total[key] + one if key in total else one for key, one in more.items()}


def _partitioned(groups: Groups) -> Relation:
    return groups.relation.repartition(groups.order[0]).sortWithinPartitions(*groups.order)


def _map_partition(
    function: Callable[[pa.Table], Row],
    key: str,
    schema: pa.Schema,
    batches: Iterable[pa.RecordBatch],
) -> Iterator[pa.RecordBatch]:
    for group in _split_sorted(batches, key):
        yield pa.RecordBatch.from_pylist([function(group)], schema)


def _sum_partition(
    function: Callable[[pa.Table], Sums], key: str, batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    total: Sums = reduce(_add, map(function, _split_sorted(batches, key)), {})
    yield pa.record_batch({"total": [pickle.dumps(total)]})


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
