"""What a section of the report is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from chardemand import wording
from chardemand.results.issues import Basis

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
    """`needs` stands in for the figure where it has no data, and says how to get some."""

    name: str
    title: str
    caption: str
    plots: list[Plot]
    needs: str
    in_paper: int | None = None

    @property
    def follows(self) -> list[str]:
        return [key for key in SELECTORS if any(key in plot.follows for plot in self.plots)]


@dataclass(frozen=True)
class Judgement:
    """A cell that holds a verdict, its figures and its reason."""

    verdict: str
    estimate: str
    evidence: str
    reason: str


# A pair is an estimate over its error.
Cell = str | tuple[str, str] | Judgement


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    write: Callable[[Any], Cell]
    is_numeric: bool = True


def words(name: str, heading: str) -> Column:
    return Column(name, heading, wording.text, is_numeric=False)


def written(name: str, heading: str, *, is_numeric: bool = True) -> Column:
    """A column whose values are cells already."""
    return Column(name, heading, lambda cell: cell, is_numeric)


@dataclass(frozen=True)
class Table:
    """A row shows while the reader's choice matches it on the columns in `follows`.

    `errors` names those behind its t, p or intervals, where the reader cannot choose them. A table
    with a `footer` keeps its grid on a narrow screen, and scrolls. One that `is_closed` shows only
    its title at first.
    """

    name: str
    title: str
    caption: str
    frame: pd.DataFrame
    columns: list[Column]
    follows: tuple[str, ...] = ()
    absent: str | None = None
    errors: str = ""
    basis: Basis = "returns"
    footer: list[list[str]] = field(default_factory=list)
    is_closed: bool = False


@dataclass(frozen=True)
class Section:
    """`parts` are sections that stand under this one's heading, after its items."""

    name: str
    title: str
    introduction: str
    items: list[Figure | Table]
    parts: list["Section"] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def own_figures(self) -> list[Figure]:
        return [item for item in self.items if isinstance(item, Figure)]

    @property
    def figures(self) -> list[Figure]:
        return [*self.own_figures, *(figure for part in self.parts for figure in part.figures)]
