"""A table's first rows as numbers, for judging which columns are characteristics."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from chardemand.inputs.cells.numbers import read_numbers
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import Chunk, RawTable
from chardemand.inputs.rules import Tester, apply_where
from chardemand.settings import Filter

_SAMPLE_CELLS = 4_000_000
_SAMPLE_ROWS = 200_000
_MONTH_SPAN = 4096  # more months than the years allowed hold


def passing(table: RawTable, where: Sequence[Filter], keys: Keys) -> RawTable:
    """The table's rows that pass the rules."""
    rules = [
        one.model_copy(update={"column": table.require(one.column, "`where`")}) for one in where
    ]

    def read(names: Sequence[str]) -> Iterator[Chunk]:
        for chunk in table.read(list(dict.fromkeys([*names, *(rule.column for rule in rules)]))):
            yield apply_where(rules, Tester(chunk, keys, ()))[0]

    return replace(table, read=read)


@dataclass(frozen=True)
class Scanner:
    """Streams a table's rows that have both keys, with cells that are no numbers as NaN."""

    table: RawTable
    keys: Keys
    commas: Sequence[str]
    codes: frozenset[str]

    def parts(self, names: Sequence[str]) -> Iterator["Sample"]:
        for chunk in self.table.read(list(dict.fromkeys([*self.keys.columns, *names]))):
            ids, days = self.keys.ids(chunk), self.keys.dates(chunk, self.codes)
            keep = ids.is_valid().to_numpy(False) & days.is_valid().to_numpy(False)
            values, n_words = {}, {}
            for name in names:
                parsed = read_numbers(chunk.columns[name], name in self.commas, self.codes)
                numbers = parsed.values.to_numpy(zero_copy_only=False)[keep]
                values[name] = np.where(np.isfinite(numbers), numbers, np.nan)
                n_words[name] = len(parsed.unreadable)
            yield Sample(ids.filter(keep), days.filter(keep).to_numpy(False), values, n_words)

    def sample(self, names: Sequence[str]) -> "Sample":
        parts, n_rows = [], 0
        for part in self.parts(names):
            parts.append(part)
            n_rows += len(part.days)
            if n_rows >= min(_SAMPLE_ROWS, _SAMPLE_CELLS // max(len(names), 1)):
                break
        return Sample.join(parts)


@dataclass(frozen=True)
class Sample:
    ids: pa.Array
    days: NDArray[np.datetime64]
    values: dict[str, NDArray[np.float64]]
    n_words: dict[str, int]

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        names = list(parts[0].values)
        return cls(
            pa.concat_arrays([part.ids for part in parts]),
            np.concatenate([part.days for part in parts]),
            {name: np.concatenate([part.values[name] for part in parts]) for name in names},
            {name: sum(part.n_words[name] for part in parts) for name in names},
        )

    @property
    def months(self) -> NDArray[np.int64]:
        return self.days.astype("datetime64[M]").astype(np.int64)

    @property
    def firms(self) -> NDArray[np.int32]:
        return self.ids.dictionary_encode().indices.to_numpy()

    def look_up(self, other: "Sample", name: str, months_later: int) -> NDArray[np.float64]:
        """For each row, the value of `other` for the same firm some months later."""
        firms = pa.concat_arrays([self.ids, other.ids]).dictionary_encode().indices.to_numpy()
        months = np.concatenate([self.months + months_later, other.months])
        wanted, held = np.split(firms.astype(np.int64) * _MONTH_SPAN + months, [len(self.days)])
        if not len(held):
            return np.full(len(wanted), np.nan)
        order = np.argsort(held)
        found = order[np.searchsorted(held, wanted, sorter=order).clip(max=len(held) - 1)]
        return np.where(held[found] == wanted, other.values[name][found], np.nan)


def compare_within(groups: NDArray, values: NDArray[np.float64]) -> tuple[int, bool]:
    """With rows sorted by group: how many neighbours share a group, and whether any differ."""
    known = ~np.isnan(values)
    groups, values = groups[known], values[known]
    is_pair = groups[1:] == groups[:-1]
    return int(is_pair.sum()), bool((values[1:] != values[:-1])[is_pair].any())
