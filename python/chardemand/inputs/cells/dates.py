"""Dates as people and programs spell them. A month without a day is its last day."""

import calendar
import re
from collections.abc import Collection
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import lru_cache, partial
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from chardemand.inputs.cells.numbers import read_numbers
from chardemand.inputs.cells.text import (
    BadCellError,
    as_text,
    is_calendar,
    is_missing_word,
    map_distinct,
    mask_of,
    plain_text,
    unwrap,
)
from chardemand.months import month_ends

FIRST_YEAR, LAST_YEAR = 1800, 2100
DAY_FIRST, MONTH_FIRST = "day_first", "month_first"

# For dates stored as counts: day 0, and the days in one unit, or None where the unit is a month.
EPOCHS: dict[str, tuple[str, float | None]] = {
    "excel": ("1899-12-30", 1),
    "excel_1904": ("1904-01-01", 1),
    "sas": ("1960-01-01", 1),
    "stata_day": ("1960-01-01", 1),
    "stata_month": ("1960-01-01", None),
    "r": ("1970-01-01", 1),
    "unix": ("1970-01-01", 1 / 86400),
}
FORMAT_WORDS = (DAY_FIRST, MONTH_FIRST, *EPOCHS)
# From 1980 to 2100 in Excel. In SAS, Stata or R these counts would be 2040 or later.
EXCEL_ONLY = (29_221, 73_415)
SHORT_YEAR_PATTERNS = [
    *(gap.join(parts) for gap in ("-", " ", "") for parts in (["%b", "%y"], ["%d", "%b", "%y"])),
    *(gap.join(f"%{part}" for part in order) for gap in "/-." for order in ("mdy", "dmy", "ymd")),
]

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {"sept": 9} | {
    spelling: number
    for number, name in enumerate(_MONTHS.split(), start=1)
    for spelling in (name, name[:3])
}
_TIME = re.compile(
    r"[t :_](?P<hour>\d{1,2}):(?P<minute>\d\d)(:(?P<second>\d\d)([.,]\d+)?)? ?(?P<half>[ap]m)? ?"
    r"(?P<zone>[a-z]{1,4})? ?((?P<sign>[+-])(?P<hours>\d\d)(:?(?P<minutes>\d\d))?)?$"
)
_Y, _M, _D = r"(?P<year>\d{4})", r"(?P<month>\d\d?)", r"(?P<day>\d\d?)"
_NAME, _GAP = r"(?P<month>[a-z]{3,9})", r"[-/., ]{0,2}"
_SPELLINGS = [
    re.compile(spelling, re.ASCII)
    for spelling in (
        rf"{_Y}[-/. 年]{_M}[-/. 月]{_D}日?",
        rf"{_Y}(?P<month>\d\d)((?P<day>\d\d)(t?\d{{6}})?)?(\.0+)?",
        rf"{_Y}([-/:_ 年]m?|m){_M}月?",
        rf"{_Y}\.(?P<month>\d\d)",  # 2020.1 could be January, or October as a number
        rf"{_M}[-/.]{_Y}",
        rf"({_D}(st|nd|rd|th)?{_GAP})?{_NAME}{_GAP}{_Y}",
        rf"{_NAME}{_GAP}{_D}(st|nd|rd|th)?[-/., ]{{1,2}}{_Y}",
        rf"{_Y}{_GAP}{_NAME}({_GAP}{_D})?",
    )
]
_OPEN_ORDER = re.compile(r"(\d\d?)[-/. ](\d\d?)[-/. ](\d{4})", re.ASCII)
_SHORT_YEAR = re.compile(r"(\d\d?[-/.]\d\d?[-/.]|(\d\d?[- ]?)?[a-z]{3}[- ]?)\d\d", re.ASCII)
_LONGEST_DATE = 64
# Most cells are such numbers, and cannot be dates: a quick way past the spellings.
_PLAIN_NUMBER = re.compile(r"(?!\d{4}\.\d\d$)-?\d{0,5}(\.\d+(e0)?)?")


def _without_time(text: str) -> str:
    return _TIME.sub("", plain_text(text)).rstrip(", ") if len(text) <= _LONGEST_DATE else ""


def _make_date(year: int, month: int, day: int | None) -> date | None:
    try:
        return date(year, month, calendar.monthrange(year, month)[1] if day is None else day)
    except ValueError:
        return None


@lru_cache(maxsize=100_000)
def parse_date(text: str, date_format: str | None = None) -> date | None:
    """The date as written, whatever its time zone. 1/2/2020 needs a `date_format`."""
    if date_format is not None and "%" in date_format:
        return _parse_with_pattern(text.strip(), date_format)
    plain = _without_time(text)
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(plain):
            month, day = found["month"], found.groupdict().get("day")
            number = int(month) if month.isdigit() else _MONTH_NUMBERS.get(month, 0)
            return _make_date(int(found["year"]), number, int(day) if day else None)
    if date_format in (DAY_FIRST, MONTH_FIRST) and (found := _OPEN_ORDER.fullmatch(plain)):
        first, second, year = map(int, found.groups())
        return _make_date(year, *((second, first) if date_format == DAY_FIRST else (first, second)))
    return None


def _parse_with_pattern(text: str, pattern: str) -> date | None:
    for candidate in (text, _without_time(text)):
        try:
            if candidate.isdigit():
                # strptime would read 202011 under %Y%m%d as the first of January.
                candidate = candidate.zfill(len(date(2020, 12, 31).strftime(pattern)))
            moment = datetime.strptime(candidate, pattern)
        except (ValueError, re.error):
            continue
        is_future = "%y" in pattern and moment.year > date.today().year + 1
        day = None if lacks_day(text, pattern) else moment.day
        return _make_date(moment.year - 100 * is_future, moment.month, day)
    # A sheet's true date cells arrive like this, beside its text.
    is_iso = re.fullmatch(r"\d{4}-\d\d-\d\d", text) and not pattern.startswith("%Y")
    return parse_date(text) if is_iso else None


def lacks_day(text: str, date_format: str | None) -> bool:
    """Whether a date that can be read names only its month."""
    if date_format is not None and "%" in date_format:
        return re.search("%[dj]", date_format) is None
    found = next(filter(None, (one.fullmatch(_without_time(text)) for one in _SPELLINGS)), None)
    return not found.groupdict().get("day") if found else date_format == "stata_month"


def has_open_order(text: str) -> bool:
    """Whether the year comes last, so that day and month could stand in either order."""
    return _OPEN_ORDER.fullmatch(_without_time(text)) is not None


def has_short_year(text: str) -> bool:
    return _SHORT_YEAR.fullmatch(_without_time(text)) is not None


def looks_like_date(text: str) -> bool:
    if len(text) > _LONGEST_DATE or _PLAIN_NUMBER.fullmatch(text):
        return False
    day = parse_date(text, DAY_FIRST) or parse_date(text, MONTH_FIRST)
    if day is not None:
        return FIRST_YEAR <= day.year <= LAST_YEAR or not text.strip().isdigit()
    return has_short_year(text)


def count_from(counts: pa.Array, origin: str, days_in_unit: float | None) -> pa.Array:
    """The dates that lie `counts` units after `origin`, or the times, for a unit under a day."""
    numbers = counts.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    is_missing = np.isnan(numbers)
    in_a_day = round(1 / days_in_unit) if days_in_unit else 1
    # The clip keeps a wild count a valid date, for the check on years to refuse.
    known = np.clip(np.where(is_missing, 0, numbers), -5e5 * in_a_day, 2e6 * in_a_day)
    if in_a_day > 1:
        seconds = np.floor(known / (in_a_day // 86_400)).astype("timedelta64[s]")
        return pa.array(np.datetime64(origin, "s") + seconds, mask=is_missing)
    steps, start = np.floor(known).astype(np.int64), date.fromisoformat(origin)
    if days_in_unit is None:
        days = month_ends(12 * start.year + start.month - 1 + steps)
    else:
        days = np.datetime64(start) + steps.astype("timedelta64[D]")
    return pa.array(days, mask=is_missing)


def time_of_day(text: str) -> time | None:
    """The time that follows a date, with its offset from UTC if the text gives one."""
    found = _TIME.search(plain_text(text)) if len(text) <= _LONGEST_DATE else None
    if found is None:
        return None
    hour, minute, second, hours, minutes = (
        int(found[part] or 0) for part in ("hour", "minute", "second", "hours", "minutes")
    )
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "pm")
    offset = timedelta(hours=hours, minutes=minutes) * (-1 if found["sign"] == "-" else 1)
    has_offset = found["sign"] or found["zone"] in ("z", "utc", "gmt")
    if found["zone"] and not has_offset:
        return None  # a name such as CST could be any of several zones, and is local already
    try:
        return time(hour, minute, second, tzinfo=timezone(offset) if has_offset else None)
    except ValueError:
        return None


def _local_date(text: str, date_format: str | None, time_zone: str | None) -> date | None:
    """A time with no offset is in UTC, but a bare midnight is how programs write a date."""
    day = parse_date(text, date_format)
    if day is None or time_zone is None or not FIRST_YEAR <= day.year <= LAST_YEAR:
        return day
    clock = time_of_day(text)
    if clock is None or clock == time():
        return day
    moment = datetime.combine(day, clock, clock.tzinfo or UTC)
    return moment.astimezone(ZoneInfo(time_zone)).date()


def read_dates(
    cells: pa.Array,
    date_format: str | None = None,
    codes: Collection[str] = (),
    time_zone: str | None = None,
) -> pa.Array:
    """Read a column of dates. `codes` are further words, in plain text, that mean missing."""
    cells = unwrap(cells)
    if is_calendar(cells.type):
        days = _calendar_dates(cells, time_zone)
    else:
        encoded = as_text(cells).dictionary_encode()
        distinct = _read_distinct(encoded.dictionary, date_format, time_zone)
        for position in np.flatnonzero(mask_of(distinct.is_null())).tolist():
            text = encoded.dictionary[position].as_py()
            if not is_missing_word(plain_text(text)) and plain_text(text) not in codes:
                row = pc.index(encoded.indices, position).as_py()
                raise BadCellError(row, _why_unreadable(text, date_format))
        days = distinct.take(encoded.indices)
    is_outside = pc.or_(
        pc.less(days, date(FIRST_YEAR, 1, 1)), pc.greater(days, date(LAST_YEAR, 12, 31))
    )
    if is_outside.true_count:
        raise BadCellError(
            pc.index(is_outside, True).as_py(),
            f"is outside the years {FIRST_YEAR} to {LAST_YEAR}. Correct the date or remove the "
            "row; if the column is spelled another way, set `date_format`",
        )
    return days


def _calendar_dates(cells: pa.Array, time_zone: str | None) -> pa.Array:
    days = cells.cast(pa.date32(), safe=False)
    if time_zone is None or not pa.types.is_timestamp(cells.type):
        return days
    # Arrow knows no summer time past 2037, so the times go the way of text.
    local = partial(_local_date, date_format=None, time_zone=time_zone)
    return pc.coalesce(map_distinct(as_text(cells), local, pa.date32()), days)


def _read_distinct(texts: pa.Array, date_format: str | None, time_zone: str | None) -> pa.Array:
    if date_format not in EPOCHS:
        days = [_local_date(text, date_format, time_zone) for text in texts.to_pylist()]
        return pa.array(days, pa.date32())
    counted = count_from(read_numbers(texts).values, *EPOCHS[date_format])
    return pc.coalesce(_calendar_dates(counted, time_zone), _read_distinct(texts, None, time_zone))


def _why_unreadable(text: str, date_format: str | None) -> str:
    plain = _without_time(text)
    if date_format is not None:
        return f"is not a date under `date_format: {date_format}`. Correct the cell or the format"
    if _SHORT_YEAR.fullmatch(plain):
        return (
            "has a year of two digits, which could stand anywhere. Set `date_format` to its "
            "pattern, such as '%m/%d/%y' for 1/31/20 or '%b-%y' for Jan-20"
        )
    if re.fullmatch(r"-?\d+(\.\d+(e0)?)?", plain):
        return (
            "is not a date of the form 20200131 or 202001. Correct it, or name another "
            "`date_column`. If the column counts days or months, set `date_format` to one of "
            + ", ".join(EPOCHS)
        )
    return "is not a date. Write it like 2020-01-31, or set `date_format`, such as '%d %b %Y'"


def join_year_and_month(years: pa.Array, months: pa.Array) -> pa.Array:
    """Cells such as 2020-1 and 2020-Jan, from a column of years and one of months."""
    parts = [
        pc.replace_substring_regex(pc.utf8_trim_whitespace(as_text(cells)), r"\.0$", "")
        for cells in (years, months)
    ]
    return pc.binary_join_element_wise(*parts, "-")
