"""One warehouse, as the report sees it: its result tables and the choices that they offer."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import duckdb

from chardemand.report.wording import ERROR_KINDS, ESTIMATORS, MONTH_ROBUST_KINDS

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Specification:
    name: str
    characteristics: list[str]
    lengths: list[int]
    has_changes: bool
    is_synchronous: bool


@dataclass(frozen=True)
class Results:
    connection: duckdb.DuckDBPyConnection
    name: str = ""

    def query(self, sql: str, *parameters: Any) -> "pd.DataFrame":
        return self.connection.execute(sql, parameters).df()

    def rows(self, sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters).fetchall()

    def distinct(self, table: str, column: str, order: Iterable[str]) -> list[str]:
        """The members of `order` that the column holds."""
        held = {value for (value,) in self.rows(f"select distinct {column} from {table}")}
        return [value for value in order if value in held]

    def holds(self, name: str) -> bool:
        """Whether there is a "table" or a "table.column". An older warehouse lacks some."""
        return name in self._names

    @cached_property
    def _names(self) -> set[str]:
        columns = self.rows(
            """
            select table_name, column_name from duckdb_columns()
            where database_name = current_database() and schema_name = 'main'
            """
        )
        return {name for table, column in columns for name in (table, f"{table}.{column}")}

    @cached_property
    def settings(self) -> dict[str, str]:
        return dict(self.rows("select setting, value from study where value is not null"))

    @property
    def is_demo(self) -> bool:
        return self.settings.get("is_demo") == "true"

    @property
    def is_placebo(self) -> bool:
        return "placebo_seed" in self.settings

    @property
    def placebo_method(self) -> str:
        return self.settings.get("placebo_method", "shuffle")

    @cached_property
    def n_draws(self) -> int:
        """The draws behind the placebo's bands: 0 until `chardemand placebo` has run."""
        if not self.holds("placebo_bands"):
            return 0
        return int(self.rows("select coalesce(max(n_draws), 0) from placebo_bands")[0][0])

    @cached_property
    def beyond_placebo(self) -> list[str]:
        """The characteristics that move with returns in a way that a placebo cannot rebuild."""
        issues = "select column_name from input_issues where issue = 'placebo_cannot_rebuild'"
        return [name for (name,) in self.rows(issues)]

    @property
    def label(self) -> str:
        return f"{self.name} (placebo)" if self.is_placebo else self.name

    @property
    def log_returns(self) -> bool:
        return self.settings.get("log_returns") != "false"

    @property
    def return_name(self) -> str:
        return "log return" if self.log_returns else "simple return"

    @cached_property
    def estimators(self) -> list[str]:
        return self.distinct("window_fits", "estimator", ESTIMATORS)

    @property
    def leading_estimators(self) -> list[str]:
        """The two that a figure opens with: the one to trust, and the paper's."""
        preferred = ("recursive", "within", "jackknife", "pooled", "two_way")
        return [one for one in preferred if one in self.estimators][:2]

    @property
    def requested_estimators(self) -> list[str]:
        """Those in the settings, though windows may be too short for some."""
        return list(json.loads(self.settings["estimators"]))

    @property
    def month_robust_kind(self) -> str | None:
        """The best requested error that allows for the shocks that firms share, if any."""
        requested = json.loads(self.settings["standard_errors"])
        return next((kind for kind in MONTH_ROBUST_KINDS if kind in requested), None)

    @cached_property
    def error_kinds(self) -> list[str]:
        """The most trustworthy first."""
        return [*self.distinct("standard_errors", "kind", ERROR_KINDS), "classical"]

    @cached_property
    def lengths(self) -> list[int]:
        return sorted({length for one in self.specifications for length in one.lengths})

    @cached_property
    def characteristics(self) -> list[str]:
        return list(json.loads(self.settings["characteristics"]))

    @cached_property
    def specifications(self) -> list[Specification]:
        """Those with at least one window, in the study's order."""
        lengths = dict(
            self.rows(
                "select specification, list(distinct window_months) from window_fits group by all"
            )
        )
        return [
            Specification(
                name=name,
                characteristics=given.get("characteristics") or self.characteristics,
                lengths=sorted(lengths[name]),
                has_changes=given.get("changes", True),
                is_synchronous=given.get("timing") == "synchronous",
            )
            for name, given in json.loads(self.settings["specifications"]).items()
            if name in lengths
        ]
