"""Stata and SAS files. A column's display format says whether it holds dates, and in what unit."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from chardemand.inputs.cells.dates import count_from
from chardemand.inputs.formats.choices import Choices
from chardemand.inputs.raw_table import RawTable, numbered_chunks

_FIRST_ROWS = 20_000
_CHUNK_CELLS = 4_000_000
# SAS's formats for other languages start with three letters, such as EUR or DEU.
_SAS_TIMES = (
    r"datetime|dateampm|dt(date|monyy|wkdatx|year|yyqc)|mdyampm|nldatm|[a-z]{3}dfdt|"
    r"([be]|is)8601(d[tnzx]|lx)"
)
_SAS_DATES = (
    r"date|day|downame|yymm|mmddyy|ddmmyy|mmyy|mon(yy|name|th)|yymon|yyq|yyweek|year|qtr|week|"
    r"worddat|jul(ian|day)|pdjul|nldate|minguo|nengo|h(eb)?date|[a-z]{3}df(d[denw]|m[ny]|w[dk]x)|"
    r"([be]|is)8601da"
)
_DAYS_IN_UNIT = {
    r"%-?t[cC].*": 1 / 86_400_000,
    r"%-?(td|d).*": 1,
    rf"(?i)({_SAS_TIMES}).*": 1 / 86_400,
    rf"(?i)({_SAS_DATES}).*": 1,
}
_MONTHS_IN_UNIT = {r"%-?tm.*": 1, r"%-?tq.*": 3, r"%-?th.*": 6}


def open_stata_or_sas(path: Path, choices: Choices, reader_name: str) -> RawTable:
    import pyreadstat

    def load(**options: Any) -> tuple[dict[str, list[Any]], Any]:
        return getattr(pyreadstat, reader_name)(
            str(path),
            encoding=choices.encoding,
            output_format="dict",
            disable_datetime_conversion=True,
            **options,
        )

    metadata = load(metadataonly=True)[1]
    text_names = {
        name for name, kind in metadata.readstat_variable_types.items() if kind == "string"
    }

    def column(name: str, cells: list[Any]) -> pa.Array:
        if name in text_names:
            return pa.array(cells, pa.string())
        display_format = metadata.original_variable_types.get(name) or ""
        return _dates_if_formatted(pa.array(cells, pa.float64(), from_pandas=True), display_format)

    def batches(names: Sequence[str]) -> Iterator[dict[str, pa.Array]]:
        largest = max(1000, _CHUNK_CELLS // len(names))
        offset, limit = 0, min(_FIRST_ROWS, largest)
        while True:
            cells = load(usecols=list(names), row_offset=offset, row_limit=limit)[0]
            yield {name: column(name, cells[name]) for name in names}
            if len(cells[names[0]]) < limit:
                return
            offset, limit = offset + limit, largest

    return RawTable(
        str(path),
        list(metadata.column_names),
        lambda names: numbered_chunks(str(path), batches(names)),
        typed_names=frozenset(metadata.column_names) - text_names,
    )


def _dates_if_formatted(numbers: pa.Array, display_format: str) -> pa.Array:
    if re.fullmatch(r"%-?tw.*", display_format):
        return _week_ends(numbers)
    for pattern, months in _MONTHS_IN_UNIT.items():
        if re.fullmatch(pattern, display_format):
            last_months = pc.add(pc.multiply(numbers, months), months - 1)
            return count_from(last_months, "1960-01-01", None)
    for pattern, days in _DAYS_IN_UNIT.items():
        if re.fullmatch(pattern, display_format):
            return count_from(numbers, "1960-01-01", days)
    return numbers


def _week_ends(weeks: pa.Array) -> pa.Array:
    """Stata's year has 52 weeks from 1 January, and the last runs to the year's end."""
    years, week = np.divmod(weeks.to_numpy(zero_copy_only=False), 52)
    year_ends_before = 12 * (years + (week == 51)) - 1
    starts = count_from(pa.array(year_ends_before), "1960-01-01", None).cast(pa.int32())
    days = starts.to_numpy(zero_copy_only=False) + np.where(week == 51, 0, 7 * (week + 1))
    return count_from(pa.array(days), "1970-01-01", 1)
