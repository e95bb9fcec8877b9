"""Find the return or price column, and what its name and its vendor say about it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from chardemand.inputs.cells.numbers import read_either_mark
from chardemand.inputs.guesses import names
from chardemand.inputs.guesses.cautions import keep_usual_rows, mark_excess_returns
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.keys import by_preference
from chardemand.inputs.guesses.layouts import (
    CRSP_LETTER_CODES,
    CRSP_NUMBER_CODES,
    Layout,
    first_present,
)
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import RawTable, fold
from chardemand.inputs.rows import split_codes

_PERCENT_SIZE = 0.5
_DAYS_IN_A_DAILY_MONTH = 10
_GROSS_RANGE = (0.8, 1.25)  # of the quartiles


def guess_outcome(draft: Draft, table: RawTable, layout: Layout | None) -> None:
    """Fill in return_column or price_column, if the table has a column for either."""
    if not (draft.is_open("return_column") and draft.is_open("price_column")):
        return
    own = by_preference(table, ["ret", "return", "returns"])
    own += sorted(filter(names.is_return_name, table.names), key=len)
    forward = list(filter(names.is_next_return_name, table.names))
    usual = first_present(table, layout.returns) if layout else None
    if forward and draft.given.return_timing == "next_month":
        draft.guess("return_column", forward[0], "by its name")
    elif layout and usual:
        draft.guess("return_column", usual, layout.name)
    elif own or forward:
        draft.guess("return_column", (own or forward)[0], "by its name")
    elif layout and not layout.has_prices:
        return
    elif prices := by_preference(table, [*names.PRICE_NAMES, *(layout.prices if layout else ())]):
        reason = "no column holds returns; prices must be adjusted for splits"
        draft.guess("price_column", prices[0], reason)


def guess_conventions(draft: Draft, table: RawTable, layout: Layout | None, keys: Keys) -> None:
    """How to read the outcome: its timing, unit, codes and frequency."""
    column = draft.values.get("return_column")
    is_guessed = bool({"return_column", "price_column"} & draft.reasons.keys())
    if is_guessed and draft.is_open("frequency") and is_daily(draft, table, keys):
        draft.guess("frequency", "daily", "a firm has many days in a month")
    if column is not None:
        if names.is_next_return_name(column) and draft.values.get("frequency") != "daily":
            draft.guess("return_timing", "next_month", f"{column} is a forward return")
        _guess_unit(draft, table, column)
        mark_excess_returns(draft, column)
    if layout is None:
        return
    keep_usual_rows(draft, table, layout, keys)
    without_dividends = first_present(table, layout.price_returns)
    if column is not None and without_dividends not in (None, column):
        draft.advice.append(
            f"{column} includes dividends, and the theory is about price returns. "
            f"For those, use {without_dividends}."
        )
    if layout.includes_delisting and draft.values.get("delisting_return_column"):
        draft.remarks.append(
            f"Warning: the returns of {layout.name} already include delisting, so "
            "`delisting_return_column` counts it twice. Remove it."
        )
    if layout.has_crsp_codes:
        # In percent, -55 is a real return.
        numbers = [] if draft.values.get("return_type") == "percent" else CRSP_NUMBER_CODES
        draft.guess("missing_codes", [*numbers, *CRSP_LETTER_CODES], "CRSP's codes")
        if table.find("prc"):
            draft.guess("absolute_prices", True, "CRSP marks a bid-ask midpoint with a minus")
        delisting = table.find("dlretx" if fold(column or "") == "retx" else "dlret")
        if delisting and is_guessed and column is not None:
            draft.guess("delisting_return_column", delisting, f"{column} leaves it out")


def _guess_unit(draft: Draft, table: RawTable, column: str) -> None:
    """Only a name settles the unit. Large values alone could as well be the wrong column."""
    if not draft.is_open("return_type"):
        return
    if names.is_log_name(column):
        draft.guess("return_type", "log", f"by the name {column}")
        return
    values = read_either_mark(table.first_chunk([column]).columns[column])
    sizes = np.abs(values)
    low, high = np.quantile(values, [0.25, 0.75]) if len(values) else (0, 0)
    if _GROSS_RANGE[0] < low and high < _GROSS_RANGE[1]:
        if "gross" in fold(column):
            draft.guess("return_type", "gross", f"by the name {column} and its size")
        else:
            draft.advice.append(
                f"{column} is typically {np.median(values):.3g}. If 1.02 stands for a gain of 2%, "
                "add `return_type: gross`."
            )
    elif len(sizes) and np.median(sizes) > _PERCENT_SIZE:
        if names.is_percent_name(column):
            draft.guess("return_type", "percent", f"by the name {column} and its size")
        else:
            draft.advice.append(
                f"{column} is typically {np.median(sizes):.3g} in size. If that is in percent, "
                "add `return_type: percent`."
            )


def is_daily(draft: Draft, table: RawTable, keys: Keys) -> bool:
    chunk = table.first_chunk(keys.columns)
    days = keys.dates(chunk, split_codes(draft.given.missing_codes)[1])
    months = pc.floor_temporal(days, unit="month")
    rows = pa.table({"firm": keys.ids(chunk), "month": months, "day": days})
    counts = rows.group_by(["firm", "month"]).aggregate([("day", "count_distinct")])
    return np.median(counts["day_count_distinct"].to_numpy()) >= _DAYS_IN_A_DAILY_MONTH
