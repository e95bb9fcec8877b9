"""Propose sorts, with value weights and NYSE breakpoints where the columns for them are there."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from chardemand.inputs.cells.numbers import read_either_mark
from chardemand.inputs.cells.text import read_ids
from chardemand.inputs.guesses.draft import Draft, flow_yaml
from chardemand.inputs.guesses.names import is_size_name
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.raw_table import RawTable

_NYSE: dict[str, int | str] = {
    "exchcd": 1, "crsp_exchcd": 1, "primaryexch": "N", "primexch": "N", "exchange": "NYSE",
}  # fmt: skip
_MOST_SORTS = 6
_GROUPS = {100: 10, 25: 5, 0: 2}  # by the number of firms


def market_value(draft: Draft, tables: Sequence[RawTable]) -> str | None:
    """The characteristic that can weight a portfolio: a size, and no logarithm or rank of one."""
    for name, definition in draft.values["characteristics"].items():
        if definition.get("derive") == "market_cap":
            return str(name)
        column = "" if definition.get("derive") else definition["column"]
        table = next((one for one in tables if column and one.find(column)), None)
        if table is not None and is_size_name(name):
            values = read_either_mark(table.first_chunk([column]).columns[column])
            if definition.get("moves_with_price") is True or _is_in_money(values):
                return str(name)
    return None


def _is_in_money(sizes: NDArray[np.float64]) -> bool:
    """A logarithm stays below 40, and a rank below twice its median. Neither is skewed."""
    if not len(sizes) or sizes.min() < 0:
        return False
    median = np.median(sizes)
    is_skewed = sizes.max() > 2 * median and (sizes.max() > 40 or sizes.mean() > 1.1 * median)
    return bool(is_skewed or sizes.min() > 40)


def _breakpoints(tables: Sequence[RawTable]) -> dict[str, Any] | None:
    for table in tables:
        for name, code in _NYSE.items():
            if column := table.find(name):
                cells = (read_ids(chunk.columns[column]) for chunk in table.read([column]))
                if any(pc.equal(codes, str(code)).true_count for codes in cells):
                    return {"column": column, "in": [code]}
    return None


def _n_groups(table: RawTable, keys: Keys) -> int:
    firms: set[str] = set()
    for chunk in table.read([keys.id_column]):
        firms.update(keys.ids(chunk).unique().to_pylist())
        if len(firms) >= max(_GROUPS):
            break
    return next(groups for least, groups in _GROUPS.items() if len(firms) >= least)


def propose_sorts(draft: Draft, tables: Sequence[RawTable], keys: Keys, size: str | None) -> None:
    """`size` is what `market_value` gave."""
    breakpoints = _breakpoints(tables)
    if not (size or breakpoints or draft.values.get("factors")):
        return
    shared = {"groups": _n_groups(tables[0], keys), "weights": size, "breakpoints": breakpoints}
    shared = {key: value for key, value in shared.items() if value}
    names = list(draft.values["characteristics"])[:_MOST_SORTS]
    weights = "equal and value weights" if size else "equal weights"
    sorts = {name: {"by": name, **shared} for name in names}
    draft.guess(
        "sorts", sorts, f"portfolios with {weights}{', on NYSE breakpoints' * bool(breakpoints)}"
    )
    if size:
        example = flow_yaml({"equal": {}, "weighted": {"weights": size}})
        draft.advice.append(f"To weight the regressions too, add `specifications: {example}`.")
