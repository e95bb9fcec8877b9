"""Among the columns that can be the id, find one that lasts where a ticker changes."""

import re
from collections.abc import Sequence
from itertools import islice

import pyarrow as pa

from chardemand.inputs.cells.text import as_text, count_distinct, read_ids
from chardemand.inputs.guesses.keys import could_be_ids
from chardemand.inputs.guesses.names import CHANGING_IDS, squeeze, why_not_a_characteristic
from chardemand.inputs.raw_table import RawTable

_CHUNKS_JUDGED = 20
# Whole numbers that may stay the same for years, and be no id.
_QUANTITIES = re.compile(r"shrout|shares|csho|vol|emp|size|cap|rank")


def steadier_id(table: RawTable, chosen: str, dates: Sequence[str]) -> tuple[str, str] | None:
    """A column that names the same firms as `chosen` and breaks fewer histories, and the reason."""
    if squeeze(chosen) in ("permno", "lpermno") or table.is_reshaped:
        return None
    if not (rivals := _rivals(table, chosen, dates)):
        return None
    # A file in order of date shows no change of ticker in its first rows.
    rows = pa.concat_tables(
        pa.table({name: read_ids(cells) for name, cells in chunk.columns.items()})
        for chunk in islice(table.read([chosen, *rivals, *dates]), _CHUNKS_JUDGED)
    )
    best = max(rivals, key=lambda name: (_gain(rows, name, chosen, dates), _is_lasting(name)))
    gain = _gain(rows, best, chosen, dates)
    return (best, f"{chosen} breaks or mixes {gain:,} more histories") if gain > 0 else None


def _rivals(table: RawTable, chosen: str, dates: Sequence[str]) -> list[str]:
    """The other columns whose values come back, and tell the first rows apart as well."""
    head = table.head.columns
    days = [as_text(head[name]) for name in dates]
    n_told_apart = count_distinct(read_ids(head[chosen]), *days)
    return [
        name
        for name, cells in head.items()
        if name not in (chosen, *dates)
        and why_not_a_characteristic(name) in (None, "an id")
        and not _QUANTITIES.search(squeeze(name))
        and not pa.types.is_nested(cells.type)
        and could_be_ids(cells[:200])
        and count_distinct(read_ids(cells), *days) >= n_told_apart
        and could_be_ids(cells)
    ]


def _is_lasting(name: str) -> bool:
    return why_not_a_characteristic(name) == "an id" and squeeze(name) not in CHANGING_IDS


def _gain(rows: pa.Table, rival: str, chosen: str, dates: Sequence[str]) -> int:
    """The histories that `rival` mends, less those that it breaks. 0 if it is no id of firms."""

    def n_distinct(*names: str) -> int:
        return count_distinct(*(rows[name] for name in names))

    def n_breaks(name: str, witness: str) -> int:
        """How often `name` changes or lapses while `witness` stays."""
        known = rows.filter(rows[witness].is_valid())
        return count_distinct(known[name], known[witness]) - count_distinct(known[witness])

    # A company's key does not tell its two share classes apart.
    is_coarser = n_distinct(rival, *dates) < n_distinct(chosen, *dates)
    is_row_number = 2 * n_distinct(rival) > len(rows)
    if is_coarser or is_row_number or rows[rival].null_count > rows[chosen].null_count:
        return 0
    n_mended, n_broken = n_breaks(chosen, rival), n_breaks(rival, chosen)
    if _is_lasting(rival) and squeeze(chosen) in CHANGING_IDS and n_broken < n_distinct(chosen):
        # Where a lasting id changes under one ticker, that ticker has passed to another firm.
        return n_mended + n_broken
    return n_mended - n_broken if 4 * n_broken <= n_distinct(chosen) else 0
