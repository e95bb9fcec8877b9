"""Rows of input_issues, as a table."""

from collections.abc import Iterable

import pyarrow as pa

from chardemand.inputs.oddities import Note
from chardemand.months import month_end
from chardemand.steps.arrow import COUNT, TEXT

_NOTES = pa.schema(
    {"issue": TEXT, "column_name": TEXT, "severity": TEXT, "n_rows": COUNT}
    | {"example": TEXT, "action": TEXT}
)


def note_table(notes: Iterable[Note]) -> pa.Table:
    return pa.Table.from_pylist(list(notes), _NOTES)


def month_name(month_index: float) -> str:
    return f"{month_end(int(month_index)):%Y-%m}"
