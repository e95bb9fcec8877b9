"""Type a chunk of raw cells as rows of stg_rows: one pure function, for both engines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.errors import InputError
from chardemand.inputs.cells.dates import join_year_and_month, read_dates
from chardemand.inputs.cells.numbers import Numbers, parse_number, read_numbers
from chardemand.inputs.cells.text import (
    BadCellError,
    as_text,
    is_missing_word,
    map_distinct,
    mask_of,
    plain_text,
    read_ids,
)
from chardemand.inputs.raw_table import Chunk, fold
from chardemand.settings import Filter
from chardemand.study import Study, numbered
from chardemand.study.panel_plan import group_columns, label_columns, subset_rules

_ISSUE_FIELDS = ("issue", "column_name", "example", "action")
_ISSUES = pa.list_(pa.struct([(name, pa.string()) for name in _ISSUE_FIELDS]))
_MISSING = "read as missing"
# YAML reads an unquoted NO, the code of Norway, as false.
_FLAG_WORDS = {True: ("true", "yes", "on"), False: ("false", "no", "off")}


def rows_schema(study: Study) -> pa.Schema:
    return pa.schema(
        [
            ("source", pa.int32()),
            ("source_row", pa.int64()),
            ("firm_id", pa.string()),
            ("observed_on", pa.date32()),
            ("return_value", pa.float64()),
            ("delisting_return", pa.float64()),
            ("failed_filter", pa.int32()),
            *((name, pa.float64()) for name in numbered("value", len(study.value_columns))),
            *((name, pa.string()) for name in group_columns(study)),
            *((name, pa.bool_()) for name in subset_rules(study)),
            ("cell_issues", _ISSUES),
        ]
    )


@dataclass(frozen=True)
class Keys:
    """Where a table keeps its ids and dates. With `year_column`, `date_column` holds months."""

    id_column: str
    date_column: str
    year_column: str | None = None
    date_format: str | None = None

    @property
    def columns(self) -> list[str]:
        return [self.id_column, self.date_column, *filter(None, [self.year_column])]

    def date_cells(self, chunk: Chunk) -> pa.Array:
        cells = chunk.columns[self.date_column]
        if self.year_column is None:
            return cells
        return join_year_and_month(chunk.columns[self.year_column], cells)

    def ids(self, chunk: Chunk) -> pa.Array:
        return read_ids(chunk.columns[self.id_column])

    def dates(self, chunk: Chunk, codes: frozenset[str] = frozenset()) -> pa.Array:
        try:
            return read_dates(self.date_cells(chunk), self.date_format, codes)
        except BadCellError as fault:
            cell = chunk.describe(self.date_column, fault.index)
            raise InputError(f"{cell} {fault.problem}.") from None


def split_codes(codes: Sequence[float | str]) -> tuple[list[float], frozenset[str]]:
    """`missing_codes`, as numbers and as words."""
    words = {plain_text(str(code)) for code in codes}
    numbers = {word: parse_number(word) for word in words}
    return (
        [number for number in numbers.values() if number is not None],
        frozenset(word for word, number in numbers.items() if number is None),
    )


@dataclass(frozen=True)
class Reading:
    """How a study reads one of its sources: 0, the panel, or 1, the returns_panel."""

    study: Study
    source: int

    @cached_property
    def keys(self) -> Keys:
        return Keys(**self.study.source["keys"][self.source])

    def held(self, name: str | None) -> str | None:
        """A value or filter column, if this source is the one that holds it."""
        return name if (name in self.study.source["returns_panel_columns"]) == self.source else None

    @property
    def outcome_columns(self) -> tuple[str | None, str | None]:
        """The return or price, and the delisting return."""
        settings = self.study.settings
        if self.source != (settings.returns_panel is not None):
            return None, None
        return settings.return_column or settings.price_column, settings.delisting_return_column

    @cached_property
    def columns(self) -> list[str]:
        others = [*self.study.value_columns, *(one.column for one in self.study.settings.filters)]
        others += label_columns(self.study).values()
        wanted = [*self.keys.columns, *self.outcome_columns, *map(self.held, others)]
        return list(dict.fromkeys(filter(None, wanted)))

    @cached_property
    def codes(self) -> tuple[list[float], frozenset[str]]:
        return split_codes(self.study.settings.missing_codes)

    @cached_property
    def quoted_prices(self) -> set[str | None]:
        """The columns in which a negative value is a quote."""
        settings = self.study.settings
        if not settings.absolute_prices:
            return set()
        declared = [one.price for one in self.study.characteristics.values()]
        return {settings.price_column, *declared, *self.study.source["prices"][self.source]}


def type_rows(reading: Reading, chunk: Chunk) -> pa.RecordBatch:
    study, size = reading.study, len(chunk)
    typist = _Typist(reading, chunk)
    columns = [
        pa.array(np.full(size, reading.source, dtype=np.int32)),
        pa.nulls(size, pa.int64()) if chunk.rows is None else pa.array(chunk.rows + chunk.offset),
        reading.keys.ids(chunk),
        reading.keys.dates(chunk, reading.codes[1]),
        *map(typist.numbers, reading.outcome_columns),
        typist.failed_filters(),
        *(typist.numbers(reading.held(name)) for name in study.value_columns),
        *(typist.groups(reading.held(name)) for name in group_columns(study).values()),
        *map(typist.subset, subset_rules(study).values()),
        typist.cell_issues(),
    ]
    return pa.RecordBatch.from_arrays(columns, schema=rows_schema(study))


class _Typist:
    """Reads each column of a chunk once, however often it is used, and lists what it changed."""

    def __init__(self, reading: Reading, chunk: Chunk) -> None:
        self.reading, self.chunk, self.settings = reading, chunk, reading.study.settings
        self.done: dict[str | None, pa.Array] = {None: pa.nulls(len(chunk), pa.float64())}
        self.issues: list[pa.Table] = []

    def numbers(self, name: str | None) -> pa.Array:
        if name is not None and name not in self.done:
            self.done[name] = self._clean(name)
        return self.done[name]

    def _holds_returns(self, name: str) -> bool:
        return name in self.reading.outcome_columns and name != self.settings.price_column

    def _parse(self, name: str) -> Numbers:
        is_percent = self._holds_returns(name) and self.settings.return_type == "percent"
        return read_numbers(
            self.chunk.columns[name],
            decimal_comma=name in self.reading.study.source["comma_columns"][self.reading.source],
            codes=self.reading.codes[1],
            percent_power=0 if is_percent else -2,
        )

    def _clean(self, name: str) -> pa.Array:
        parsed = self._parse(name)
        if len(parsed.unreadable):
            raise self._not_a_number(name, int(parsed.unreadable[0]))
        self._record(name, parsed.coded, "missing_code", _MISSING)
        self._record(name, parsed.failed_formulas, "spreadsheet_error", _MISSING)

        values = parsed.values
        is_finite = pc.is_finite(values)
        if is_finite.false_count:
            self._record_where(name, pc.is_inf(values), "infinite_value", _MISSING)
            values = pc.if_else(is_finite, values, None)
        if self._holds_returns(name) and (codes := self.reading.codes[0]):
            # Stata and others store -99.99 in single precision.
            with np.errstate(over="ignore"):
                stored = np.concatenate([codes, np.array(codes, dtype=np.float32)])
            values = self._drop(name, values, pc.is_in(values, pa.array(stored)), "missing_code")
        if name in self.reading.quoted_prices:
            self._record_where(name, pc.less(values, 0), "negative_price", "read as its size")
            values = pc.abs(values)
            if name != self.settings.price_column:  # whose zeros the guard counts
                values = self._drop(name, values, pc.equal(values, 0), "zero_price")
        return values

    def _not_a_number(self, name: str, index: int) -> InputError:
        text = plain_text(as_text(self.chunk.columns[name][index : index + 1])[0].as_py())
        cell = self.chunk.describe(name, index)
        if parse_number(text) is None and parse_number(text, decimal_comma=True) is None:
            return InputError(
                f"{cell} is not a number. Correct it, or add it to `missing_codes` if it means "
                "missing."
            )
        return InputError(
            f"{cell} does not have the decimal mark of the other numbers. Correct it, or set "
            "`decimal_mark` to point or comma."
        )

    def _drop(self, name: str, values: pa.Array, condition: pa.Array, issue: str) -> pa.Array:
        self._record_where(name, condition, issue, _MISSING)
        return pc.if_else(condition, None, values)

    def _record_where(self, name: str, condition: pa.Array, issue: str, action: str) -> None:
        if condition.true_count:
            self._record(name, np.flatnonzero(mask_of(condition)), issue, action)

    def _record(self, name: str, rows: NDArray[np.intp], issue: str, action: str) -> None:
        if len(rows):
            fixed = {"issue": issue, "column_name": name, "action": action}
            columns = {key: pa.repeat(word, len(rows)) for key, word in fixed.items()}
            examples = as_text(self.chunk.columns[name].take(rows))
            self.issues.append(pa.table({**columns, "example": examples, "row": rows}))

    def cell_issues(self) -> pa.Array:
        if not self.issues:
            return pa.nulls(len(self.chunk), _ISSUES)
        issues = pa.concat_tables(self.issues).sort_by("row")
        counts = np.bincount(issues["row"].to_numpy(), minlength=len(self.chunk))
        offsets = pa.array(np.concatenate([[0], counts.cumsum()]), pa.int32())
        items = issues.select(_ISSUE_FIELDS).to_struct_array().combine_chunks()
        return pa.ListArray.from_arrays(offsets, items, _ISSUES, mask=pa.array(counts == 0))

    def failed_filters(self) -> pa.Array:
        """The first filter that each row fails. A missing value fails."""
        failed = np.zeros(len(self.chunk), dtype=np.int32)
        for position, rule in enumerate(self.settings.filters, start=1):
            if self.reading.held(rule.column):
                failed[(failed == 0) & ~self._passes(rule)] = position
        return pa.array(failed, mask=failed == 0)

    def groups(self, name: str | None) -> pa.Array:
        if name is None:
            return pa.nulls(len(self.chunk), pa.string())
        words = self.reading.codes[1]

        def unless_missing(text: str) -> str | None:
            # NA is also Namibia and North America.
            plain = plain_text(text)
            return None if plain in words or (is_missing_word(plain) and text != "NA") else text

        return map_distinct(read_ids(self.chunk.columns[name]), unless_missing, pa.string())

    def subset(self, rule: Filter) -> pa.Array:
        """Whether each row passes; null where its cell is empty."""
        cells = self.groups(self.reading.held(rule.column))
        if cells.null_count == len(cells):
            return pa.nulls(len(cells), pa.bool_())
        return pa.array(self._passes(rule), mask=mask_of(cells.is_null()))

    def _passes(self, rule: Filter) -> NDArray[np.bool_]:
        return self._is_within(rule) if rule.allowed is None else self._is_listed(rule)

    def _is_within(self, rule: Filter) -> NDArray[np.bool_]:
        values = self.numbers(rule.column).to_numpy(zero_copy_only=False)
        low = -np.inf if rule.min is None else rule.min
        return (values >= low) & (values <= (np.inf if rule.max is None else rule.max))

    def _is_listed(self, rule: Filter) -> NDArray[np.bool_]:
        """Numbers in the list match by value, and words without regard to case."""
        allowed: list[Any] = rule.allowed or []
        words = {fold(one) for one in allowed if isinstance(one, str)}
        words.update(word for one in allowed if isinstance(one, bool) for word in _FLAG_WORDS[one])
        cells = read_ids(self.chunk.columns[rule.column])
        passes = mask_of(map_distinct(cells, lambda text: fold(text) in words, pa.bool_()))
        if numbers := [float(one) for one in allowed if not isinstance(one, str)]:
            values = self._parse(rule.column).values.to_numpy(zero_copy_only=False)
            return passes | np.isin(values, numbers)
        return passes
