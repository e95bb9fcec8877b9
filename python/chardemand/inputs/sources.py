"""A study's panel and its returns_panel, opened."""

from dataclasses import replace
from typing import Any

from chardemand.errors import InputError
from chardemand.inputs.formats import files
from chardemand.inputs.formats.choices import Choices, MissingPartError
from chardemand.inputs.formats.warehouse_table import open_warehouse_table, table_checksum
from chardemand.inputs.guesses.names import HEADER_HINTS
from chardemand.inputs.raw_table import RawTable, fold
from chardemand.settings import Settings
from chardemand.steps.engine import is_spark


def header_hints(settings: Settings) -> list[str]:
    """The keys that the user named, which tell the header from the lines around it."""
    named = (settings.id_column, settings.date_column, settings.return_column)
    return [fold(name) for name in (*named, settings.price_column) if name]


def open_sources(settings: Settings, session: Any, hints: list[str]) -> list[RawTable]:
    """The panel, then the returns_panel if there is one."""
    if is_spark(session):
        _refuse_other_than_parquet(settings)
    choices = Choices(settings.encoding, settings.sheet, HEADER_HINTS.union(hints))
    if settings.panel_table is not None:
        tables = [open_warehouse_table(settings.panel_table, session)]
    else:
        tables = [files.open_files(str(settings.panel), choices)]
    if settings.returns_panel is not None:
        try:
            tables.append(files.open_files(settings.returns_panel, choices))
        except MissingPartError:
            tables.append(files.open_files(settings.returns_panel, replace(choices, sheet=None)))
    for table in tables:
        if not table.names:
            raise InputError(f"{table.label} has no columns. Export it again.")
    return tables


def _refuse_other_than_parquet(settings: Settings) -> None:
    for pattern in filter(None, (settings.panel, settings.returns_panel)):
        for path in files.list_files(pattern):
            if not files.is_parquet(path):
                raise InputError(
                    f"Spark reads Parquet files and catalog tables, and {path} is neither. "
                    "Convert it to Parquet, or build on DuckDB."
                )


def input_checksum(settings: Settings, session: Any) -> str:
    patterns = filter(None, (settings.panel, settings.returns_panel))
    digests = [files.checksum(files.list_files(pattern)) for pattern in patterns]
    if settings.panel_table is not None:
        digests.insert(0, table_checksum(settings.panel_table, session))
    return files.combine_checksums(digests)
