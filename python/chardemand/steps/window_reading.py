"""Read single windows, for the extras that fit only a few of them."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array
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

    def characteristics(self, window_characteristics: Relation) -> list[str]:
        """Those that the window fits, which under dynamic entry may be only some."""
        if self.design.min_coverage is None:
            return list(self.design.characteristics)
        where = f"is_included and window_months = {self.length} and window_end = '{self.end}'"
        rows = collect(subset(window_characteristics, where, "specification", "characteristic"))
        included = {tuple(row.values()) for row in rows.to_pylist()}
        return [one for one in self.design.characteristics if (self.design.name, one) in included]


def list_windows(study: Study, int_windows: Relation) -> list[Window]:
    rows = collect(int_windows.order("specification_key, window_months, end_index")).to_pylist()
    last_ends = {(row["specification_key"], row["window_months"]): row["end_index"] for row in rows}
    designs = {design.key: design for design in study.designs}
    return [
        Window(
            design=designs[row["specification_key"]],
            length=row["window_months"],
            end_index=row["end_index"],
            end=row["window_end"],
            is_last=row["end_index"] == last_ends[row["specification_key"], row["window_months"]],
        )
        for row in rows
    ]


def matrix(table: pa.Table, columns: list[str]) -> Array:
    """Those columns side by side, with NaN for null."""
    values = np.array([table[column].to_numpy() for column in columns], dtype=np.float64)
    return values.reshape(len(columns), len(table)).T
