"""What a section of the report is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

# The columns whose value the reader chooses. Of characteristics, several are chosen at once.
SELECTORS = ("specification", "window_months", "kind", "estimator", "characteristic")

Choice = Mapping[str, Any]


@dataclass(frozen=True)
class Dataset:
    """A query. Rows that share `keys` form one series, ordered by the first other column.

    `computed` holds the columns of a figure that comes from a formula, which `sql` restates.
    `added` names a "table" or "table.column" without which an older warehouse has no series.
    """

    name: str
    keys: tuple[str, ...]
    sql: str
    computed: dict[str, list[float]] | None = None
    added: str | None = None


@dataclass(frozen=True)
class Plot:
    """A Vega-Lite `spec`, drawn from the series that match the reader's choice.

    Keys in `across` are drawn side by side whatever is chosen; those in `fixed` are pinned.
    A series with no value in the column `requires` is left out.
    """

    dataset: Dataset
    spec: dict[str, Any]
    across: tuple[str, ...] = ()
    fixed: Choice = field(default_factory=dict)
    requires: str | None = None

    @property
    def follows(self) -> list[str]:
        chosen = (key for key in SELECTORS if key in self.dataset.keys)
        return [key for key in chosen if key not in self.across and key not in self.fixed]


@dataclass(frozen=True)
class Figure:
    """`needs` stands in for the figure where it has no data, and says how to get some.

    `warns_of` names what it draws that the within estimator's bias can distort.
    """

    name: str
    title: str
    caption: str
    plots: list[Plot]
    needs: str
    in_paper: int | None = None
    warns_of: Literal["eta", "beta", "fixed_effect_term"] | None = None

    @property
    def follows(self) -> list[str]:
        return [key for key in SELECTORS if any(key in plot.follows for plot in self.plots)]


@dataclass(frozen=True)
class Judgement:
    """A cell that holds a verdict, above the figures behind it."""

    outcome: str
    figures: list[str]


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    write: Callable[[Any], str | Judgement]
    is_numeric: bool = True


@dataclass(frozen=True)
class Table:
    """A row shows while the reader's choice matches it on the columns in `follows`."""

    name: str
    title: str
    caption: str
    frame: pd.DataFrame
    columns: list[Column]
    follows: tuple[str, ...] = ()
    absent: str | None = None


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    introduction: str
    items: list[Figure | Table]

    @property
    def figures(self) -> list[Figure]:
        return [item for item in self.items if isinstance(item, Figure)]
