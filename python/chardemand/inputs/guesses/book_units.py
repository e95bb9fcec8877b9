"""Measure book equity against the panel's market value, to see whether their units differ."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from chardemand.inputs.cells.text import read_ids
from chardemand.inputs.guesses.date_formats import with_date_format
from chardemand.inputs.guesses.decimal_marks import comma_columns
from chardemand.inputs.guesses.sample import Sample, Scanner, passing
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import RawTable
from chardemand.settings.joins import Join

_USUAL_RATIO = 0.6
_PAIRS_JUDGED = 20_000


def nearest_scale(median: float) -> float:
    """The power of 1,000 that brings a median book-to-market nearest to the usual one."""
    power = round(np.log10(_USUAL_RATIO / median) / 3)
    return float(10.0 ** (3 * power)) if power < 0 else int(1000**power)


def median_ratio(
    join: Join,
    accounts: RawTable,
    book: str,
    links: RawTable | None,
    market: Scanner,
    columns: Sequence[str],
) -> float | None:
    """Of book equity to the product of `columns`, for a firm in the month of its accounts."""
    keys = Keys(str(join.id_column), str(join.date_column))
    keys, _ = with_date_format(accounts, keys, None, is_shared=False)
    commas = comma_columns(accounts, [book], None)
    scanner = Scanner(passing(accounts, join.where, keys), keys, commas, frozenset())
    books = _frame(scanner.sample([book]), "book").query("book > 0")
    if join.link is not None and links is not None:
        ends = [join.link.from_column, join.link.to_column]
        pairs = pd.concat(
            pd.DataFrame({end: _plain(read_ids(chunk.columns[end])) for end in ends})
            for chunk in passing(links, join.link.where, keys).read(ends)
        ).set_axis(["own", "firm"], axis=1)
        books = books.rename(columns={"firm": "own"}).merge(pairs.drop_duplicates())

    ratios: list[float] = []
    for part in market.parts(columns):
        matched = books.merge(_frame(part, "market").query("abs(market) > 0"))
        ratios += list(matched["book"] / matched["market"].abs())
        if len(ratios) >= _PAIRS_JUDGED:
            break
    return float(np.median(ratios)) if ratios else None


def _frame(sample: Sample, name: str) -> pd.DataFrame:
    product = np.prod(list(sample.values.values()), axis=0)
    return pd.DataFrame({"firm": _plain(sample.ids), "month": sample.months, name: product})


def _plain(ids: pa.Array) -> pd.Series:
    """A spreadsheet may have taken the zeros from one file's ids."""
    return pd.Series(ids.to_pylist(), dtype="string").str.lstrip("0")
