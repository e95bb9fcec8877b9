"""Type a link table's cells as rows of stg_links."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.inputs.cells.dates import LAST_YEAR, parse_date
from chardemand.inputs.cells.text import as_text, map_distinct
from chardemand.inputs.guesses import spellings
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import Chunk, RawTable
from chardemand.inputs.rows import row_numbers
from chardemand.inputs.rules import apply_where
from chardemand.settings.joins import Link

LINKS_SCHEMA = pa.schema(
    {
        "source": pa.int32(),
        "source_row": pa.int64(),
        "own_id": pa.string(),
        "firm_id": pa.string(),
        "valid_from": pa.date32(),
        "valid_to": pa.date32(),
    }
)
# WRDS writes SAS's missing values as E, B or .E.
_OPEN_END = re.compile(r"\.?[A-Za-z]|9{8}")


def settle_link(link: dict[str, Any], table: RawTable) -> None:
    """Respell the link's columns as its file does, and guess the order of its dates."""
    for key in ("from", "to", "start", "end"):
        if link.get(key) is not None:
            link[key] = table.require(link[key], f"the link's `{key}`")
    for rule in link.get("where", ()):
        rule["column"] = table.require(rule["column"], "the link's `where`")
    table.first_chunk([link["from"]])  # refuses a table without rows
    # Links end at the end of a month, which shows whether the day or the month comes first.
    for column in filter(None, (link.get("end"), link.get("start"))):
        keys = Keys(link["from"], column)
        keys, _ = spellings.with_date_format(table, keys, link.get("date_format"), False)
        link["date_format"] = keys.date_format


@dataclass(frozen=True)
class LinkReading:
    """How a study reads the link table of one source."""

    link: Link
    source: int

    @property
    def columns(self) -> list[str]:
        link = self.link
        named = [link.from_column, link.to_column, link.start, link.end]
        return list(dict.fromkeys(filter(None, [*named, *(rule.column for rule in link.where)])))

    def type_rows(self, chunk: Chunk) -> pa.RecordBatch:
        link = self.link
        commas = self.columns if link.decimal_mark == "comma" else ()
        chunk, _ = apply_where(link.where, chunk, commas)
        columns = [
            pa.array(np.full(len(chunk), self.source, dtype=np.int32)),
            row_numbers(chunk),
            *(Keys(column, "").ids(chunk) for column in (link.from_column, link.to_column)),
            *(self._bound(chunk, column) for column in (link.start, link.end)),
        ]
        return pa.RecordBatch.from_arrays(columns, schema=LINKS_SCHEMA)

    def _bound(self, chunk: Chunk, column: str | None) -> pa.Array:
        """Null where that end is open: empty, a letter, or a date such as 9999-12-31."""
        if column is None:
            return pa.nulls(len(chunk), pa.date32())
        date_format = self.link.date_format

        def unless_open(text: str) -> str | None:
            day = parse_date(text, date_format)
            is_open = _OPEN_END.fullmatch(text.strip()) or (day and day.year > LAST_YEAR)
            return None if is_open else text

        cells = map_distinct(as_text(chunk.columns[column]), unless_open, pa.string())
        keys = Keys("", column, date_format=date_format, time_zone=self.link.time_zone)
        return keys.dates(replace(chunk, columns={column: cells}))
