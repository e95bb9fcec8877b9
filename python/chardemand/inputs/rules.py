"""Test a file's rows against the rules of `filters`, `where` and `breakpoints`."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from chardemand.inputs.cells.numbers import read_numbers
from chardemand.inputs.cells.text import map_distinct, mask_of, read_ids, unwrap
from chardemand.inputs.raw_table import Chunk, fold
from chardemand.settings import Filter

# YAML reads an unquoted NO, the code of Norway, as false.
_FLAG_WORDS = {True: ("true", "yes", "on"), False: ("false", "no", "off")}


def is_within(rule: Filter, numbers: pa.Array) -> NDArray[np.bool_]:
    """A missing value fails."""
    values = numbers.to_numpy(zero_copy_only=False)
    low = -np.inf if rule.min is None else rule.min
    return (values >= low) & (values <= (np.inf if rule.max is None else rule.max))


def is_listed(rule: Filter, cells: pa.Array, decimal_comma: bool) -> NDArray[np.bool_]:
    """Numbers in the list match by value, and words without regard to case."""
    allowed: list[Any] = rule.allowed or []
    words = {fold(one) for one in allowed if isinstance(one, str)}
    words.update(word for one in allowed if isinstance(one, bool) for word in _FLAG_WORDS[one])
    passes = mask_of(map_distinct(read_ids(cells), lambda text: fold(text) in words, pa.bool_()))
    if numbers := [float(one) for one in allowed if not isinstance(one, str)]:
        values = read_numbers(cells, decimal_comma).values.to_numpy(zero_copy_only=False)
        return passes | np.isin(values, numbers)
    return passes


def first_failed(passes: Iterable[NDArray[np.bool_] | bool], n_rows: int) -> NDArray[np.int32]:
    """For each row, the position from 1 of the first rule that it fails, or 0."""
    failed = np.zeros(n_rows, dtype=np.int32)
    for position, is_passed in enumerate(passes, start=1):
        failed[(failed == 0) & np.logical_not(is_passed)] = position
    return failed


def apply_where(
    rules: Sequence[Filter], chunk: Chunk, comma_columns: Collection[str]
) -> tuple[Chunk, NDArray[np.int32]]:
    """The rows that pass every rule, and what `first_failed` gives for all rows."""

    def passes(rule: Filter) -> NDArray[np.bool_]:
        cells, decimal_comma = chunk.columns[rule.column], rule.column in comma_columns
        if rule.allowed is None:
            return is_within(rule, read_numbers(cells, decimal_comma).values)
        return is_listed(rule, cells, decimal_comma)

    failed = first_failed(map(passes, rules), len(chunk))
    if not failed.any():
        return chunk, failed
    kept, locate = np.flatnonzero(failed == 0), chunk.locate
    return replace(
        chunk,
        columns={name: unwrap(cells).take(kept) for name, cells in chunk.columns.items()},
        rows=None if chunk.rows is None else chunk.rows[kept],
        locate=locate and (lambda name, index: locate(name, kept[index])),
    ), failed
