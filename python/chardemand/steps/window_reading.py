"""Read which windows there are, and their rows."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import compress, pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array, Mask
from chardemand.months import month_end
from chardemand.steps.arrow import WINDOW, as_matrix
from chardemand.steps.engine import Relation, collect, slices_of, subset, workers_for
from chardemand.study import Design, Study

# A month's observations have the length 0, and come before the rows of the windows that end in it.
BY_MONTH_AND_LENGTH = ("month_index", "window_months", "firm_key")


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
        """The window's observations among int_regressors, by firm and then by month."""
        where = (
            f"specification_key = {self.design.key} and outcome is not null and month_index "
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


def monthly_characteristics(month_coverage: Relation, design: Design) -> dict[int, Mask]:
    """By month, which of the specification's characteristics may be fitted."""
    where = f"specification_key = {design.key} and not is_included"
    left_out = collect(subset(month_coverage, where, "month_index", "sort_key"))
    included: dict[int, Mask] = defaultdict(np.ones(len(design.characteristics), dtype=bool).copy)
    for month, key in zip(*left_out.to_pydict().values(), strict=True):
        included[month][key - 1] = False
    return included


@dataclass(frozen=True)
class Stretch:
    """One job's months. `condition` and `slices` also hold those that it reads before them."""

    first_month: int
    condition: str
    slices: list[range]


def month_stretches(
    session: Any, sample: Relation, where: str, row_cells: int, lead_months: int = 0
) -> list[Stretch]:
    """The months of those rows of int_sample, in a stretch for each worker."""
    months = collect(subset(sample, where, "month_index"))[0].to_numpy()
    span, stretches = range(months.min(), months.max() + 1), []
    month_rows = len(months) // len(span) + 1
    for own in filter(len, np.array_split(span, workers_for(session, month_rows * row_cells))):
        read = range(own[0] - lead_months, own[-1] + 1)
        slices = slices_of(read, month_rows, row_cells)
        stretches.append(Stretch(own[0], f"month_index between {read[0]} and {read[-1]}", slices))
    return stretches


def window_ends(int_windows: Relation) -> dict[int, dict[int, range]]:
    """By specification key and window length, the months in which a window ends."""
    spans = collect(int_windows.select("specification_key", "window_months", "end_index"))
    ends: dict[int, dict[int, range]] = {}
    for key, length, end in sorted(zip(*spans.to_pydict().values(), strict=True)):
        lengths = ends.setdefault(key, {})
        lengths[length] = range(lengths[length].start if length in lengths else end, end + 1)
    return ends


def window_halves(int_windows: Relation) -> dict[int, tuple[int, ...]]:
    """By window length, the lengths of the earlier and the later half, or none."""
    rows = collect(int_windows.select("window_months", "earlier_months", "later_months"))
    return {
        length: (earlier, later) if later else ()
        for length, earlier, later in zip(*rows.to_pydict().values(), strict=True)
    }


def count_firms(int_firms: Relation) -> int:
    """The largest key of a firm."""
    return int(collect(int_firms.select("firm_key"))["firm_key"].to_numpy().max())


def most_firms(int_windows: Relation, design: Design) -> int:
    """The observations of the specification's largest month. Over time, far more firms pass."""
    own = subset(int_windows, f"specification_key = {design.key}", "most_firms")
    return collect(own.limit(1))[0][0].as_py()


def by_month_and_length(
    groups: Iterator[pa.Table], months: range, width: int
) -> Iterator[tuple[int, dict[int, Array]]]:
    """Every month, with or without rows, and by length its cells from `firm_key` on.

    The groups are in the order BY_MONTH_AND_LENGTH. A length with no rows has `width` columns.
    """
    group = next(groups, None)
    for month in months:
        by_length: dict[int, Array] = defaultdict(partial(np.zeros, (0, width)))
        if group is not None and group["month_index"][0].as_py() == month:
            lengths = group["window_months"].to_numpy()
            edges = [0, *(np.flatnonzero(np.diff(lengths)) + 1), len(group)]
            for start, stop in pairwise(edges):
                by_length[int(lengths[start])] = as_matrix(group[start:stop])[:, 2:]
            group = next(groups, None)
        yield month, by_length


def list_windows(study: Study, int_windows: Relation) -> list[Window]:
    all_ends = window_ends(int_windows)
    return [
        Window(design, length, end, month_end(end), is_last=end == ends[-1])
        for design in study.designs
        for length, ends in all_ends.get(design.key, {}).items()
        for end in ends
    ]
