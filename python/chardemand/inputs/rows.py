"""Type a chunk of raw cells as rows of stg_rows: one pure function, for both engines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.errors import InputError
from chardemand.inputs.cells.numbers import parse_number, read_numbers
from chardemand.inputs.cells.text import (
    as_text,
    is_missing_word,
    map_distinct,
    mask_of,
    plain_text,
    read_ids,
)
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import Chunk
from chardemand.inputs.rules import apply_where, first_failed, is_listed, is_within
from chardemand.settings import Filter
from chardemand.study import Study, numbered
from chardemand.study.panel_plan import group_columns, label_columns, source_of, subset_rules

_ISSUE_FIELDS = ("issue", "column_name", "example", "action")
_ISSUES = pa.list_(pa.struct([(name, pa.string()) for name in _ISSUE_FIELDS]))
_MISSING = "read as missing"


def rows_schema(study: Study) -> pa.Schema:
    return pa.schema(
        [
            ("source", pa.int32()),
            ("source_row", pa.int64()),
            ("firm_id", pa.string()),
            ("observed_on", pa.date32()),
            ("return_value", pa.float64()),
            ("delisting_return", pa.float64()),
            ("failed_where", pa.int32()),
            ("failed_filter", pa.int32()),
            *((name, pa.float64()) for name in numbered("value", len(study.value_columns))),
            *((name, pa.string()) for name in group_columns(study)),
            *((name, pa.bool_()) for name in subset_rules(study)),
            ("cell_issues", _ISSUES),
        ]
    )


def row_numbers(chunk: Chunk) -> pa.Array:
    if chunk.rows is None:
        return pa.nulls(len(chunk), pa.int64())
    return pa.array(chunk.rows + chunk.offset, pa.int64())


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
class Reading:
    """How a study reads one of its sources. Its names of columns are the file's own."""

    study: Study
    source: int

    @cached_property
    def keys(self) -> Keys:
        return Keys(**self.study.source["keys"][self.source])

    @cached_property
    def where(self) -> list[Filter]:
        return self.study.settings.file_options(self.source).where

    @cached_property
    def comma_columns(self) -> frozenset[str]:
        return frozenset(self.study.source["comma_columns"][self.source])

    def held(self, name: str | None) -> str | None:
        """The file's name for a column of the study, if this source is the one that holds it."""
        if name is None or source_of(self.study, name) != self.source:
            return None
        return name.removeprefix(self.study.settings.prefix(self.source))

    @cached_property
    def outcome_columns(self) -> tuple[str | None, str | None]:
        """The return or price, and the delisting return."""
        settings = self.study.settings
        if self.source != settings.returns_source:
            return None, None
        return settings.return_column or settings.price_column, settings.delisting_return_column

    @cached_property
    def columns(self) -> list[str]:
        others = [*self.study.value_columns, *(one.column for one in self.study.settings.filters)]
        others += label_columns(self.study).values()
        wanted = [*self.keys.columns, *self.outcome_columns, *map(self.held, others)]
        return list(dict.fromkeys(filter(None, [*wanted, *(rule.column for rule in self.where)])))

    @cached_property
    def words(self) -> frozenset[str]:
        """The study's `missing_codes` that are no numbers. They hold in every column."""
        return split_codes(self.study.settings.missing_codes)[1]

    @cached_property
    def own_codes(self) -> dict[str | None, list[float | str]]:
        """By column, its codes for a missing value: the returns' are the study's."""
        settings = self.study.settings
        codes: dict[str | None, list[float | str]] = {
            name: list(settings.missing_codes) for name in filter(self.holds_returns, self.columns)
        }
        for one in self.study.characteristics.values():
            for name in one.input_columns if one.missing_codes else ():
                codes.setdefault(self.held(name), []).extend(one.missing_codes)
        return codes

    def holds_returns(self, name: str) -> bool:
        return name in self.outcome_columns and name != self.study.settings.price_column

    @cached_property
    def quoted_prices(self) -> set[str | None]:
        """The columns in which a negative value is a quote."""
        settings = self.study.settings
        if not settings.absolute_prices:
            return set()
        declared = [self.held(one.price) for one in self.study.characteristics.values()]
        return {settings.price_column, *declared, *self.study.source["prices"][self.source]}

    def type_rows(self, chunk: Chunk) -> pa.RecordBatch:
        """A row that `where` drops keeps its number alone, so that its cells need not be sound."""
        passing, failed = apply_where(self.where, chunk, self.comma_columns)
        kept = self._typed(passing)
        if not failed.any():
            return kept
        known = {
            "source": np.full(len(chunk), self.source, dtype=np.int32),
            "source_row": row_numbers(chunk),
            "failed_where": pa.array(failed, mask=failed == 0),
        }
        places = pa.array(np.cumsum(failed == 0) - 1, mask=failed > 0)
        spread = dict(zip(kept.schema.names, kept.take(places).columns, strict=True))
        return pa.RecordBatch.from_pydict(spread | known, schema=kept.schema)

    def _typed(self, chunk: Chunk) -> pa.RecordBatch:
        study, typist = self.study, _Typist(self, chunk)
        columns = [
            pa.array(np.full(len(chunk), self.source, dtype=np.int32)),
            row_numbers(chunk),
            self.keys.ids(chunk),
            self.keys.dates(chunk, self.words),
            *map(typist.numbers, self.outcome_columns),
            pa.nulls(len(chunk), pa.int32()),
            typist.failed_filters(),
            *(typist.numbers(self.held(name)) for name in study.value_columns),
            *(typist.groups(self.held(name)) for name in group_columns(study).values()),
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

    def _clean(self, name: str) -> pa.Array:
        codes, words = split_codes(self.reading.own_codes.get(name, ()))
        is_percent = self.reading.holds_returns(name) and self.settings.return_type == "percent"
        parsed = read_numbers(
            self.chunk.columns[name],
            decimal_comma=name in self.reading.comma_columns,
            codes=self.reading.words | words,
            percent_power=0 if is_percent else -2,
        )
        if len(parsed.unreadable):
            raise self._not_a_number(name, int(parsed.unreadable[0]))
        self._record(name, parsed.coded, "missing_code", _MISSING)
        self._record(name, parsed.failed_formulas, "spreadsheet_error", _MISSING)

        values = parsed.values
        is_finite = pc.is_finite(values)
        if is_finite.false_count:
            self._record_where(name, pc.is_inf(values), "infinite_value", _MISSING)
            values = pc.if_else(is_finite, values, None)
        if codes:
            is_code = pc.is_in(values, pa.array(as_stored(codes)))
            values = self._drop(name, values, is_code, "missing_code")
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
        rules = self.settings.filters
        passes = (self._passes(one) if self.reading.held(one.column) else True for one in rules)
        failed = first_failed(passes, len(self.chunk))
        return pa.array(failed, mask=failed == 0)

    def groups(self, name: str | None) -> pa.Array:
        if name is None:
            return pa.nulls(len(self.chunk), pa.string())
        words = self.reading.words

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
        name = str(self.reading.held(rule.column))
        if rule.allowed is None:
            return is_within(rule, self.numbers(name))
        return is_listed(rule, self.chunk.columns[name], name in self.reading.comma_columns)
