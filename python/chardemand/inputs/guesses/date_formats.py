"""Settle, for a whole column, what one date leaves open: 01/02/2020, or 43861."""

from dataclasses import replace
from datetime import date
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from chardemand.errors import InputError
from chardemand.inputs.cells.dates import (
    DAY_FIRST,
    EXCEL_ONLY,
    FORMAT_WORDS,
    MONTH_FIRST,
    SHORT_YEAR_PATTERNS,
    has_open_order,
    has_short_year,
    parse_date,
)
from chardemand.inputs.cells.numbers import read_numbers
from chardemand.inputs.cells.text import as_text, count_distinct, is_calendar, map_distinct
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import RawTable, shorten

_ROWS_COMPARED = 2_000_000


def check_date_format(date_format: str) -> None:
    has_parts = any(part in date_format for part in ("%Y", "%y")) and any(
        part in date_format for part in ("%m", "%b", "%B", "%j")
    )
    if not has_parts and date_format not in FORMAT_WORDS:
        raise InputError(
            f"`date_format` is `{shorten(date_format)}`. Give a pattern with a year and a month, "
            f"such as '%d/%m/%Y', or one of {', '.join(FORMAT_WORDS)}."
        )


def fits_date_format(table: RawTable, keys: Keys) -> bool:
    """Whether any of the first dates needs, or at least follows, the format of `keys`."""
    cells = keys.date_cells(table.first_chunk(keys.columns))
    texts = as_text(cells).drop_null().unique()[:200].to_pylist()
    if "%" in str(keys.date_format):
        return any(parse_date(text, keys.date_format) for text in texts)
    return not all(parse_date(text) for text in texts)


def guess_date_format(table: RawTable, keys: Keys) -> tuple[str, str] | None:
    """A format and its reason, or None where the dates speak for themselves."""
    for chunk in table.read(keys.columns):
        cells = keys.date_cells(chunk)
        if is_calendar(cells.type):
            return None
        texts = as_text(cells).drop_null().unique()
        if any(map(has_open_order, texts.to_pylist())):
            return _guess_order(table, keys)
        if any(parse_date(text) for text in texts.to_pylist()):
            return None
        if any(map(has_short_year, texts.to_pylist())):
            return _guess_short_year(table, keys)
        counts = read_numbers(texts)
        if len(counts.unreadable):
            return None
        largest = pc.max(counts.values).as_py() or 0
        if EXCEL_ONLY[0] <= largest <= EXCEL_ONLY[1]:
            return "excel", f"{largest:.0f} is a day as Excel counts them"
    return None


def _guess_short_year(table: RawTable, keys: Keys) -> tuple[str, str] | None:
    """The pattern that reads the most dates. A wrong order of parts would scatter them."""
    texts: set[str] = set()
    for chunk in table.read(keys.columns):
        texts.update(as_text(keys.date_cells(chunk)).drop_null().unique().to_pylist())
    short = sorted(filter(has_short_year, texts))
    readings: dict[tuple[date | None, ...], str] = {}
    for pattern in SHORT_YEAR_PATTERNS:
        if any(parse_date(text, pattern) for text in short[:20]):
            readings.setdefault(tuple(parse_date(text, pattern) for text in short), pattern)

    def density(days: tuple[date | None, ...]) -> float:
        months = {12 * day.year + day.month for day in days if day}
        return len(months) / (max(months) - min(months) + 1)

    fewest = min((days.count(None) for days in readings), default=0)
    fitting = sorted((one for one in readings if one.count(None) == fewest), key=density)
    if not fitting or (len(fitting) > 1 and density(fitting[-1]) < 2 * density(fitting[-2])):
        return None
    best = fitting[-1]
    first, text = min((day, text) for day, text in zip(best, short, strict=True) if day)
    return readings[best], f"{text.strip()} is {first:%B %Y}, since no year is past next year"


def _guess_order(table: RawTable, keys: Keys) -> tuple[str, str]:
    parts, n_rows = [], 0
    for chunk in table.read(keys.columns):
        texts = as_text(keys.date_cells(chunk))
        for text in texts.drop_null().unique().to_pylist():
            orders = [order for order in (DAY_FIRST, MONTH_FIRST) if parse_date(text, order)]
            if len(orders) == 1:
                return orders[0], f"{text.strip()} reads no other way"
        if n_rows < _ROWS_COMPARED:
            parts.append(pa.table({"firm": keys.ids(chunk), "text": texts}))
            n_rows += len(chunk)

    rows = pa.concat_tables(parts).drop_null().combine_chunks()
    texts = rows["text"].combine_chunks()
    days = {
        order: map_distinct(texts, partial(parse_date, date_format=order), pa.date32())
        for order in (DAY_FIRST, MONTH_FIRST)
    }
    differing = texts.filter(pc.not_equal(*days.values()))
    if not len(differing):
        return DAY_FIRST, "either order gives the same dates"

    n_firm_days = {order: count_distinct(rows["firm"], read) for order, read in days.items()}
    fitting = [
        order
        for order, read in days.items()
        if count_distinct(rows["firm"], pc.floor_temporal(read, unit="month")) == n_firm_days[order]
    ]
    if len(fitting) == 1:
        return fitting[0], "the only order with one row for each firm and month"
    raise InputError(
        f"In {table.label}, `{differing[0].as_py().strip()}` in column `{keys.date_column}` could "
        f"have its day or its month first, and no other date settles it. Set `date_format` to "
        f"{DAY_FIRST} or {MONTH_FIRST}."
    )


def with_date_format(
    table: RawTable, keys: Keys, given: str | None, is_shared: bool
) -> tuple[Keys, str | None]:
    """`keys` with its format, and the reason if that is a guess.

    A format that two files share is meant for those that it fits.
    """
    if given is not None:
        check_date_format(given)
        formatted = replace(keys, date_format=_by_its_workbook(table, given))
        if not is_shared or fits_date_format(table, formatted):
            return formatted, None
    date_format, reason = guess_date_format(table, keys) or (None, None)
    return replace(keys, date_format=_by_its_workbook(table, date_format)), reason


def _by_its_workbook(table: RawTable, date_format: str | None) -> str | None:
    """A workbook says whether its days count from 1900 or from 1904."""
    if date_format != "excel":
        return date_format
    if len(table.excel_formats) > 1:
        raise InputError(
            f"Of the files {table.label}, some count days from 1900 and others from 1904. "
            "Give their dates a date format in the spreadsheet."
        )
    return next(iter(table.excel_formats))
