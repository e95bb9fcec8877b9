"""Notice local midnights that were stored in UTC."""

from calendar import FRIDAY, SUNDAY, monthrange
from functools import partial

import pyarrow as pa

from chardemand.inputs.cells.dates import EPOCHS, count_from, parse_date, time_of_day
from chardemand.inputs.cells.numbers import read_numbers
from chardemand.inputs.cells.text import as_text, map_distinct, mask_of
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import Note, RawTable, note

_MOST_MIDNIGHTS = 6  # summer and winter, in a few zones


def time_notes(table: RawTable, keys: Keys) -> list[Note]:
    """A warning where times look like midnights further east, which UTC puts on the day before."""
    if keys.time_zone is not None or not _look_like_midnights(table, keys):
        return []
    n_moved, example = 0, ""
    moves = partial(_is_last_evening, date_format=keys.date_format)
    for chunk in table.read(keys.columns):
        cells = keys.date_cells(chunk)
        is_moved = mask_of(map_distinct(_moments(cells, keys), moves, pa.bool_()))
        if is_moved.any() and not n_moved:
            example = chunk.describe(keys.date_column, int(is_moved.argmax()))
        n_moved += int(is_moved.sum())
    advice = (
        "looks like a local midnight stored in UTC, and so falls in the month before its own. "
        "Set `time_zone`, such as Europe/Berlin, or UTC to keep the dates"
    )
    warning = note("local_midnights", n_moved, f"{example} {advice}", "kept", "warning")
    return [warning | {"column_name": keys.date_column}] if n_moved else []


def _moments(cells: pa.Array, keys: Keys) -> pa.Array:
    if keys.date_format == "unix":
        cells = count_from(read_numbers(cells).values, *EPOCHS["unix"])
    return as_text(cells)


def _is_late(text: str) -> bool:
    """Midnight east of Greenwich is 10:00 or later in UTC."""
    clock = time_of_day(text)
    return clock is not None and clock.hour >= 10


def _is_last_evening(text: str, date_format: str | None) -> bool:
    day = parse_date(text, date_format)
    return day is not None and day.day == monthrange(day.year, day.month)[1] and _is_late(text)


def _look_like_midnights(table: RawTable, keys: Keys) -> bool:
    """A few round, late hours: of months' last days, or of weeks from Sunday to Thursday."""
    cells = keys.date_cells(table.first_chunk(keys.columns))
    late = list(filter(_is_late, _moments(cells, keys).drop_null().unique()[:2000].to_pylist()))
    clocks = set(filter(None, map(time_of_day, late)))
    is_round = all(one.minute % 15 == one.second == 0 for one in clocks)
    if not late or not is_round or len(clocks) > _MOST_MIDNIGHTS:
        return False
    weekdays = {day.weekday() for text in late if (day := parse_date(text, keys.date_format))}
    is_monthly = all(_is_last_evening(text, keys.date_format) for text in late)
    return is_monthly or (SUNDAY in weekdays and FRIDAY not in weekdays)
