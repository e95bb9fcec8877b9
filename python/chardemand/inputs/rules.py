"""Test a file's rows against the rules of `filters`, `where` and `breakpoints`."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.inputs.cells.numbers import parse_number, read_numbers
from chardemand.inputs.cells.text import (
    is_calendar,
    map_distinct,
    mask_of,
    plain_text,
    read_ids,
    unwrap,
)
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import Chunk, fold
from chardemand.settings import Filter

# YAML reads an unquoted NO, the code of Norway, as false.
_FLAG_WORDS = {True: ("true", "yes", "on"), False: ("false", "no", "off")}


def split_codes(codes: Sequence[float | str]) -> tuple[list[float], frozenset[str]]:
    """`missing_codes`, as numbers and as words."""
    words = {plain_text(str(code)) for code in codes}
    numbers = {word: parse_number(word) for word in words}
    return (
        [number for number in numbers.values() if number is not None],
        frozenset(word for word, number in numbers.items() if number is None),
    )


def as_stored(codes: Sequence[float]) -> list[float]:
    """The codes, and what becomes of them in Stata's single precision, such as of -99.99."""
    with np.errstate(over="ignore"):
        singles = np.array(codes, dtype=np.float32)
    return sorted({*codes, *singles[np.isfinite(singles)].tolist()})


@dataclass(frozen=True)
class Tester:
    """A chunk of a file whose dates are spelled as `keys` says.

    `codes` mean missing in the columns that hold numbers. `clean` reads such a column as the study
    does; without it, a cell that is no number fails a bound.
    """

    chunk: Chunk
    keys: Keys
    comma_columns: Collection[str]
    codes: Mapping[str, Sequence[float | str]] = field(default_factory=dict)
    clean: Callable[[str], pa.Array] | None = None

    def passes(self, rule: Filter, name: str) -> NDArray[np.bool_]:
        """Whether each cell of the column `name` passes the rule, but for its quantiles."""
        passes = np.ones(len(self.chunk), dtype=bool)
        if rule.present is not None or rule.not_in is not None:
            passes &= self.is_present(rule, name) == (rule.present is not False)
        if rule.reads_numbers or rule.reads_dates:
            passes &= self._is_within(rule, name)
        if rule.allowed is not None:
            passes &= self._is_listed(rule.allowed, name)
        if rule.not_in is not None:
            passes &= ~self._is_listed(rule.not_in, name)
        return passes

    def is_present(self, rule: Filter, name: str) -> NDArray[np.bool_]:
        cells = unwrap(self.chunk.columns[name])
        if is_calendar(cells.type):
            return mask_of(cells.is_valid())
        numbers, words = split_codes(self.codes.get(name, ()))
        parsed = read_numbers(cells, name in self.comma_columns, words)
        values = parsed.values.to_numpy(zero_copy_only=False)
        is_present = np.isfinite(values) & ~np.isin(values, as_stored(numbers))
        is_present[parsed.unreadable] = True
        listed = [*(rule.allowed or ()), *(rule.not_in or ())]
        if any(isinstance(one, str) and parse_number(one) is None for one in listed):
            # Among words, NA is Namibia or North America.
            return is_present | self._is_listed(["NA"], name)
        return is_present

    def dates(self, name: str) -> pa.Array:
        is_key = name == self.keys.date_column
        keys = self.keys if is_key else replace(self.keys, date_column=name, year_column=None)
        return keys.dates(self.chunk)

    def _numbers(self, name: str) -> pa.Array:
        return read_numbers(self.chunk.columns[name], name in self.comma_columns).values

    def _is_within(self, rule: Filter, name: str) -> NDArray[np.bool_]:
        cells = self.dates(name) if rule.reads_dates else (self.clean or self._numbers)(name)
        values = cells.to_numpy(zero_copy_only=False)
        is_within = ~np.isnan(values)
        for bound, compare in ((rule.min, np.greater_equal), (rule.max, np.less_equal)):
            if bound is not None:
                is_within &= compare(values, np.array(bound, dtype=values.dtype))
        return is_within

    def _is_listed(self, listed: Sequence[bool | float | str], name: str) -> NDArray[np.bool_]:
        """Numbers in the list match by value, and words without regard to case."""
        words = {fold(one) for one in listed if isinstance(one, str)}
        words.update(word for one in listed if isinstance(one, bool) for word in _FLAG_WORDS[one])
        texts = read_ids(self.chunk.columns[name])
        is_listed = mask_of(map_distinct(texts, lambda text: fold(text) in words, pa.bool_()))
        numbers = [float(one) for one in listed if not isinstance(one, str)]
        padded = [float(one) for one in words if re.fullmatch("0[0-9]+", one)]
        # A column that was stored as numbers has lost the zeros of 01 and 0100.
        if padded and not pc.match_substring_regex(texts, "^0[0-9]").true_count:
            numbers += padded
        if numbers:
            return is_listed | np.isin(self._numbers(name).to_numpy(zero_copy_only=False), numbers)
        return is_listed


def first_failed(passes: Iterable[NDArray[np.bool_] | bool], n_rows: int) -> NDArray[np.int32]:
    """For each row, the position from 1 of the first rule that it fails, or 0."""
    failed = np.zeros(n_rows, dtype=np.int32)
    for position, is_passed in enumerate(passes, start=1):
        failed[(failed == 0) & np.logical_not(is_passed)] = position
    return failed


def apply_where(rules: Sequence[Filter], tester: Tester) -> tuple[Chunk, NDArray[np.int32]]:
    """The rows that pass every rule, and what `first_failed` gives for all rows."""
    chunk = tester.chunk
    failed = first_failed((tester.passes(rule, rule.column) for rule in rules), len(chunk))
    if not failed.any():
        return chunk, failed
    kept, locate = np.flatnonzero(failed == 0), chunk.locate
    return replace(
        chunk,
        columns={name: unwrap(cells).take(kept) for name, cells in chunk.columns.items()},
        rows=None if chunk.rows is None else chunk.rows[kept],
        locate=locate and (lambda name, index: locate(name, kept[index])),
    ), failed
