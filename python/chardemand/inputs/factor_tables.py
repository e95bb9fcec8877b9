"""One entry of `factors`, read whole: its months, and its columns as monthly fractions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from chardemand.errors import InputError
from chardemand.inputs.cells.numbers import read_numbers
from chardemand.inputs.formats.file_sets import list_files, open_table
from chardemand.inputs.formats.text_file import survey_text
from chardemand.inputs.guesses.date_formats import with_date_format
from chardemand.inputs.guesses.decimal_marks import comma_columns
from chardemand.inputs.guesses.keys import find_year_column, guess_date_column
from chardemand.inputs.guesses.names import squeeze
from chardemand.inputs.guesses.sample import passing
from chardemand.inputs.key_columns import Keys, SeriesKeys
from chardemand.inputs.raw_table import Chunk, RawTable, listing
from chardemand.settings.factors import MARKET, RISK_FREE, FactorFile, Unit

_OTHER_SPELLINGS = {
    MARKET: ("mktexcess",),
    "Mom": ("umd", "wml"),
    RISK_FREE: ("riskfree", "riskfreerate"),
}
_FRENCH_PREAMBLE = "This file was created"
_MISSING_CODES = (-99.99, -999.0)
_NOT_MONTHLY = re.compile(r"(?i)[ _-]?(daily|weekly)")


@dataclass(frozen=True)
class FactorTable:
    """`unit` is None where nothing says it."""

    entry: FactorFile
    table: RawTable
    unit: Unit | None
    shared_date_format: str | None = None

    @classmethod
    def open(
        cls, entry: FactorFile, unit: Unit | None = None, date_format: str | None = None
    ) -> Self:
        """`unit` and `date_format` are the study's, and the entry's own win."""
        is_french = _is_french(entry)
        # French's files go on, below their months, with a block of years.
        options = entry.model_copy(update={"block": entry.block or ("1" if is_french else None)})
        named = [*filter(None, [entry.date_column]), *entry.columns.values()]
        table = open_table(entry.file, options, named)
        return cls(entry, table, entry.type or ("percent" if is_french else unit), date_format)

    @property
    def name(self) -> str:
        """What results call it: without the folders of the user's machine."""
        files = ", ".join(path.name for path in list_files(self.entry.file)[:3])
        return f"{files} (sheet {self.entry.sheet})" if self.entry.sheet else files

    @cached_property
    def columns(self) -> dict[str, str]:
        """The names that it offers, each with the file's column."""
        chosen = self.entry.columns.items()
        renamed = {factor: self.table.require(own, "`columns`") for factor, own in chosen}
        return renamed or {name: name for name in self.table.names}

    def find(self, factor: str) -> str | None:
        """The file's own name for a factor: WRDS writes mktrf for Mkt-RF, and umd for Mom."""
        wanted = (squeeze(factor), *_OTHER_SPELLINGS.get(factor, ()))
        similar = (name for name in self.columns if squeeze(name) in wanted)
        found = replace(self.table, names=list(self.columns)).find(factor) or next(similar, None)
        return found and self.columns[found]

    @cached_property
    def annual_columns(self) -> set[str]:
        return {self.find(one) or self.table.require(one, "`annual`") for one in self.entry.annual}

    @cached_property
    def keys(self) -> Keys:
        table, entry = self.table, self.entry
        if entry.date_column is not None:
            column = table.require(entry.date_column, "`date_column`")
        else:
            try:
                column, _ = guess_date_column(table, None)
            except InputError:
                raise InputError(
                    f"The factor file {table.label} has no one column of months among "
                    f"{listing(table.names)}. Set `date_column` in its entry of `factors`."
                ) from None
        year_column = find_year_column(table, column)
        keys = SeriesKeys(column, column, year_column, time_zone=entry.time_zone)
        table.first_chunk([column])  # refuses a table without rows
        given = entry.date_format or self.shared_date_format
        return with_date_format(table, keys, given, is_shared=entry.date_format is None)[0]

    def chunks(self, *names: str) -> Iterator[Chunk]:
        """The dates come along, so that a row whose only wanted cell is empty stays a row."""
        return passing(self.table, self.entry.where, self.keys).read([*self.keys.columns, *names])

    def check_rows(self) -> None:
        """Refuse a table without one row for each month."""
        if not self.months:
            raise InputError(f"No row of {self.table.label} passes its `where`. Correct the rule.")

    @cached_property
    def months(self) -> list[int]:
        months: dict[int, None] = {}
        for chunk in self.chunks():
            for row, day in enumerate(self.keys.dates(chunk).to_pylist()):
                month = None if day is None else 12 * day.year + day.month - 1
                if month is None or month in months:
                    fault = "is no date" if month is None else "repeats a month"
                    raise InputError(
                        f"{chunk.describe(self.keys.date_column, row)} {fault}. A factor file has "
                        f"one row for each month. {self._advice_on_rows()}"
                    )
                months[month] = None
        return list(months)

    def _advice_on_rows(self) -> str:
        name = list_files(self.entry.file)[0].name
        if not _NOT_MONTHLY.search(name):
            return "Give monthly factors, not daily or weekly ones, or choose rows with `where`."
        # French marks only the files that are not monthly. Others mark each.
        marked = _NOT_MONTHLY.sub(lambda found: found[0].removesuffix(found[1]) + "monthly", name)
        monthly = _NOT_MONTHLY.sub("", name) if _is_french(self.entry) else marked
        return f"Give the monthly file, {monthly}."

    def cells(self, column: str) -> NDArray[np.float64]:
        """In the file's own unit, and in the order of `months`."""
        has_commas = bool(comma_columns(self.table, [column], self.entry.decimal_mark))
        parts = []
        for chunk in self.chunks(column):
            power = 0 if self.unit == "percent" else -2
            read = read_numbers(chunk.columns[column], has_commas, (), power)
            parts.append(read.values.to_numpy(zero_copy_only=False))
            for row in (*read.unreadable, *np.flatnonzero(np.isinf(parts[-1]))):
                raise InputError(
                    f"{chunk.describe(column, row)} is no return. Correct or empty it."
                )
        given = np.concatenate(parts)
        # Single precision, as in Stata's files, moves a code in its sixth digit.
        is_coded = np.isclose(given[:, None], _MISSING_CODES, rtol=1e-6).any(axis=1)
        return np.where(is_coded, np.nan, given)

    def returns(self, factor: str) -> NDArray[np.float64]:
        """As fractions for a month."""
        column = str(self.find(factor))
        values = self.cells(column) / (100 if self.unit == "percent" else 1)
        return values / 12 if column in self.annual_columns else values


def _is_french(entry: FactorFile) -> bool:
    path = list_files(entry.file)[0]
    try:
        head = survey_text(path, entry.encoding, entry.sheet).head
    except InputError:
        return False  # It is not text, or opening it will say what is wrong.
    return bool(head) and head[0].lstrip('\ufeff" ').startswith(_FRENCH_PREAMBLE)
