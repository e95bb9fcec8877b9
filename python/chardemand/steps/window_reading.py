"""Read which windows there are, and the rows of single ones."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import compress
from typing import cast

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Mask
from chardemand.months import month_ends
from chardemand.steps.arrow import WINDOW
from chardemand.steps.engine import Relation, collect, subset
from chardemand.study import Design, Study


@dataclass(frozen=True)
class Window:
    design: Design
    length: int
    end_index: int
    end: date
    is_last: bool

    @property
    def key(self) -> dict[str, object]:
        return dict(zip(WINDOW, (self.design.name, self.length, self.end), strict=True))

    def observations(self, relation: Relation, *columns: str, months_after: int = 0) -> pa.Table:
        """The window's rows of int_observations, by firm and then by month."""
        where = (
            f"specification_key = {self.design.key} and month_index "
            f"between {self.end_index - self.length + 1} and {self.end_index + months_after}"
        )
        rows = subset(relation, where, "firm_key", "month_index", "outcome", *columns)
        return collect(rows.order("firm_key, month_index"))

    def characteristics(self, window_coverage: Relation) -> list[str]:
        """Those that the window fits, which under dynamic entry may be only some."""
        ends = range(self.end_index, self.end_index + 1)
        (is_included,) = included_characteristics(window_coverage, self.design, self.length, ends)
        return list(compress(self.design.characteristics, is_included))


def included_characteristics(
    window_coverage: Relation, design: Design, length: int, ends: range
) -> Mask:
    """For each of those windows, which characteristics it fits: (ends, K)."""
    if design.min_coverage is None:
        return np.ones((len(ends), len(design.characteristics)), dtype=bool)
    where = (
        f"specification_key = {design.key} and window_months = {length} "
        f"and end_index between {ends[0]} and {ends[-1]}"
    )
    rows = collect(subset(window_coverage, where, "end_index", "sort_key", "is_included"))
    rows = rows.sort_by([("end_index", "ascending"), ("sort_key", "ascending")])
    return rows["is_included"].to_numpy().reshape(len(ends), -1)


def monthly_candidates(month_coverage: Relation, design: Design) -> dict[int, Mask]:
    """By month, which of the specification's terms may be fitted."""
    where = f"specification_key = {design.key} and not is_included"
    left_out = collect(subset(month_coverage, where, "month_index", "sort_key"))
    candidates: dict[int, Mask] = defaultdict(partial(np.ones, len(design.terms), dtype=bool))
    for month, key in zip(*left_out.to_pydict().values(), strict=True):
        candidates[month][key - 1 :: len(design.characteristics)] = False
    return candidates


def window_ends(int_windows: Relation) -> dict[int, dict[int, range]]:
    """By specification key and window length, the months in which a window ends."""
    spans = collect(int_windows.select("specification_key", "window_months", "end_index"))
    ends: dict[int, dict[int, range]] = {}
    for key, length, end in sorted(zip(*spans.to_pydict().values(), strict=True)):
        lengths = ends.setdefault(key, {})
        lengths[length] = range(lengths[length].start if length in lengths else end, end + 1)
    return ends


def list_windows(study: Study, int_windows: Relation) -> list[Window]:
    all_ends = window_ends(int_windows)
    return [
        Window(design, length, end, cast(date, month_ends(end).item()), is_last=end == ends[-1])
        for design in study.designs
        for length, ends in all_ends.get(design.key, {}).items()
        for end in ends
    ]
