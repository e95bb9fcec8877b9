"""The rows of stg_rows: a stream for DuckDB, or a job for Spark's executors."""

from collections.abc import Iterable, Iterator
from functools import partial, reduce
from typing import Any

import pyarrow as pa

from chardemand.errors import InputError
from chardemand.inputs.formats.arrow_files import is_period
from chardemand.inputs.formats.files import list_files, partition_root, release_files
from chardemand.inputs.formats.warehouse_table import spark_frame
from chardemand.inputs.raw_table import Chunk, column_names, matches
from chardemand.inputs.rows import Reading, rows_schema, type_rows
from chardemand.inputs.sources import open_sources
from chardemand.steps.engine import is_spark
from chardemand.study import Study, numbered

_PARTITION_TYPES = "spark.sql.sources.partitionColumnTypeInference.enabled"


def read_rows(study: Study, session: Any) -> Any:
    schema = rows_schema(study)
    if is_spark(session):
        sources = range(len(study.source["keys"]))
        frames = [_typed_frame(Reading(study, source), session, schema) for source in sources]
        return reduce(lambda one, other: one.unionAll(other), frames)

    tables = open_sources(study.settings, session, study.source["header_hints"])

    def batches() -> Iterator[pa.RecordBatch]:
        for source, table in enumerate(tables):
            reading = Reading(study, source)
            for chunk in table.read(reading.columns):
                yield type_rows(reading, chunk)
        release_files()

    return pa.RecordBatchReader.from_batches(schema, batches())


def _typed_frame(reading: Reading, session: Any, schema: pa.Schema) -> Any:
    from pyspark.sql.pandas.types import from_arrow_schema

    settings = reading.study.settings
    pattern = settings.returns_panel if reading.source else settings.panel
    if pattern is None:
        label = f"table `{settings.panel_table}`"
        frame = spark_frame(str(settings.panel_table), session)
    else:
        label, frame = pattern, _parquet_frame(pattern, session)
    # Spark would parse the dots and backticks in a user's names, so columns go by position.
    names = column_names(frame.columns, label)
    plain_names = numbered("column", len(names))
    positions = [names.index(matches(name, names)[0]) for name in reading.columns]
    chosen = frame.toDF(*plain_names).select(*(plain_names[position] for position in positions))
    return chosen.mapInArrow(partial(_type_batches, reading, label), from_arrow_schema(schema))


def _parquet_frame(pattern: str, session: Any) -> Any:
    import pyarrow.parquet

    paths = list_files(pattern)
    if any(map(is_period, pyarrow.parquet.read_schema(paths[0]))):
        raise InputError(
            f"{paths[0]} holds pandas periods, which Spark reads as plain counts. "
            "Save them as dates, or build on DuckDB."
        )
    # Spark takes every path for a pattern.
    literal = ["".join("\\" * (c in "\\{}[]*?") + c for c in str(path)) for path in paths]
    reader = session.read
    if len(paths) > 1 or str(paths[0]) != pattern:
        reader = reader.option("basePath", str(partition_root(pattern)))
    # A folder named id=001004 must keep its zeros.
    before = session.conf.get(_PARTITION_TYPES)
    session.conf.set(_PARTITION_TYPES, "false")
    try:
        return reader.parquet(*literal)
    finally:
        session.conf.set(_PARTITION_TYPES, before)


def _type_batches(
    reading: Reading, label: str, batches: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    for batch in batches:
        columns = dict(zip(reading.columns, batch.columns, strict=True))
        yield type_rows(reading, Chunk(columns, label, rows=None))
