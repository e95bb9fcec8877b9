"""Warn where a column that the study does not read shows that it lacks a key."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.errors import InputError
from chardemand.inputs.cells.text import read_ids
from chardemand.inputs.guesses.names import squeeze
from chardemand.inputs.raw_table import Chunk, Note, RawTable, note
from chardemand.inputs.rows import Reading
from chardemand.inputs.rules import Tester, apply_where
from chardemand.study import Study
from chardemand.study.labels import source_of

# In the form that `squeeze` gives.
_COMPANIES = ("permco", "companyid")
_PUBLICATION_DATES = ("rdq", "filingdate", "filed", "datekey", "publishdate", "annodt", "anndate")
_PERIOD_ENDS = ("datadate", "reportperiod", "reportdate", "periodend", "accper", "enddate")


def unset_key_notes(study: Study, tables: list[RawTable]) -> Iterator[Note]:
    settings = study.settings
    for source in settings.sources[settings.returns_source + 1 :]:
        yield from _about_share_classes(study, source, tables)
        is_used = source in study.source["holders"].values()
        if is_used and settings.further_files[source - 1].available_column is None:
            # A column that the study does not name need not be readable.
            with suppress(InputError):
                yield from _about_publication(Reading(study, source), tables[source])


def ratios_over_one_share(study: Study, source: int) -> dict[str, int]:
    """The ratios that set a total of `source` over one share's value, with that value's source."""
    ratios = {}
    for name, one in study.characteristics.items():
        if one.numerator is None or one.sum_denominator_by is not None:
            continue
        below = str(one.denominator or one.shares)
        holder = source_of(study, below)
        prices = [study.settings.price_column, *study.source["prices"][holder]]
        if source_of(study, one.numerator) == source != holder and below not in prices:
            ratios[name] = holder
    return ratios


def _column_among(table: RawTable, names: tuple[str, ...]) -> str | None:
    return next((one for one in table.names if squeeze(one) in names), None)


def _kept_chunks(reading: Reading, table: RawTable, *names: str) -> Iterator[Chunk]:
    columns = [*reading.keys.columns, *names, *(rule.column for rule in reading.where)]
    for chunk in table.read(list(dict.fromkeys(columns))):
        yield apply_where(reading.where, Tester(chunk, reading.keys, reading.comma_columns))[0]


def _about_share_classes(study: Study, source: int, tables: list[RawTable]) -> Iterator[Note]:
    ratios = ratios_over_one_share(study, source)
    for holder in set(ratios.values()):
        column = _column_among(tables[holder], _COMPANIES)
        example = column and _shares_of_one_company(Reading(study, holder), tables[holder], column)
        for name in (one for one in ratios if example and ratios[one] == holder):
            action = f"kept; set `sum_denominator_by: {study.settings.prefix(holder)}{column}`"
            found = note("several_share_classes", 0, str(example), action, "warning")
            yield found | {"column_name": name}


def _shares_of_one_company(reading: Reading, table: RawTable, column: str) -> str | None:
    first_shares: dict[str, str] = {}
    for chunk in _kept_chunks(reading, table, column):
        ids = {"company": read_ids(chunk.columns[column]), "share": reading.keys.ids(chunk)}
        pairs = pa.table(ids).drop_null().group_by(list(ids), use_threads=False).aggregate([])
        for company, share in zip(*pairs.select(list(ids)).to_pydict().values(), strict=True):
            if (first := first_shares.setdefault(company, share)) != share:
                return f"{first} and {share} are shares of `{column}` {company}"
    return None


def _about_publication(reading: Reading, table: RawTable) -> Iterator[Note]:
    settings, dated_by = reading.study.settings, reading.keys.date_column
    published = _column_among(table, _PUBLICATION_DATES)
    period = _column_among(table, _PERIOD_ENDS) if published == dated_by else dated_by
    if published is None or period is None:
        return
    lag, n_rows = settings.further_files[reading.source - 1].lag_months, 0
    for chunk in _kept_chunks(reading, table, published, period):
        tester = Tester(chunk, reading.keys, ())
        public, ends = (_months(tester.dates(name)) for name in (published, period))
        if published == dated_by:
            n_rows += _n_out_of_order(reading.keys.ids(chunk), ends, public)
        else:
            n_rows += int((public > ends + lag).sum())
    if n_rows:
        example = f"rows stand before the month of their `{published}`"
        keys = f"`available_column: {published}`"
        if published == dated_by:
            example = f"rows that came out late replace those of a later `{period}`"
            keys = f"`date_column: {period}` and {keys}, and count its months from `{period}`"
        found = note("late_report_misused", n_rows, example, f"kept; set {keys}", "warning")
        yield found | {"column_name": settings.file_name(reading.source)}


def _months(days: pa.Array) -> NDArray[np.float64]:
    """NaN where a date is missing."""
    months = pc.add(pc.multiply(pc.year(days), 12), pc.month(days))
    return months.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _n_out_of_order(ids: pa.Array, ends: NDArray[np.float64], public: NDArray[np.float64]) -> int:
    """The rows that came out after the row of their id's next period."""
    is_dated = ~np.isnan(ends + public)
    owners = ids.dictionary_encode().indices.fill_null(-1).to_numpy()[is_dated]
    order = np.lexsort((ends[is_dated], owners))
    return int(((np.diff(owners[order]) == 0) & (np.diff(public[is_dated][order]) < 0)).sum())
