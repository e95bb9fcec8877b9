"""A table's ids and dates, typed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import pyarrow as pa

from chardemand.errors import InputError
from chardemand.inputs.cells.dates import join_year_and_month, read_dates
from chardemand.inputs.cells.text import BadCellError, read_ids, refuse_nul
from chardemand.inputs.raw_table import Chunk


@dataclass(frozen=True)
class Keys:
    """Where a table keeps its ids and dates. With `year_column`, `date_column` holds months."""

    id_column: str
    date_column: str
    year_column: str | None = None
    date_format: str | None = None
    time_zone: str | None = None

    @property
    def columns(self) -> list[str]:
        return [self.id_column, self.date_column, *filter(None, [self.year_column])]

    def date_cells(self, chunk: Chunk) -> pa.Array:
        cells = chunk.columns[self.date_column]
        if self.year_column is None:
            return cells
        return join_year_and_month(chunk.columns[self.year_column], cells)

    def ids(self, chunk: Chunk) -> pa.Array:
        ids = read_ids(chunk.columns[self.id_column])
        with _naming_the_cell(chunk, self.id_column):
            refuse_nul(ids)
        return ids

    def dates(self, chunk: Chunk, codes: frozenset[str] = frozenset()) -> pa.Array:
        with _naming_the_cell(chunk, self.date_column):
            return read_dates(self.date_cells(chunk), self.date_format, codes, self.time_zone)


class SeriesKeys(Keys):
    """For a table without firms, whose rows are all of one series."""

    def ids(self, chunk: Chunk) -> pa.Array:
        return pa.repeat("", len(chunk))


@contextmanager
def _naming_the_cell(chunk: Chunk, column: str) -> Iterator[None]:
    try:
        yield
    except BadCellError as fault:
        raise InputError(f"{chunk.describe(column, fault.index)} {fault.problem}.") from None
