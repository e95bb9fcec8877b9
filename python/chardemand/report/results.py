"""One warehouse, as the report sees it: its result tables and the choices that they offer."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import duckdb
import pandas as pd

from chardemand.report.wording import ERROR_KINDS, ESTIMATORS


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
    name: str

    def query(self, sql: str, *parameters: Any) -> pd.DataFrame:
        return self.connection.execute(sql, parameters).df()

    def rows(self, sql: str, *parameters: Any) -> list[tuple[Any, ...]]:
        return self.connection.execute(sql, parameters).fetchall()

    def distinct(self, table: str, column: str, order: Iterable[str]) -> list[str]:
        """The members of `order` that the column holds."""
        held = {value for (value,) in self.rows(f"select distinct {column} from {table}")}
        return [value for value in order if value in held]

    def fitted(self, specification: str, length: int) -> set[str]:
        """The estimators that have any slope for this specification and window length."""
        rows = self.rows(
            """
            select distinct estimator from coefficients
            where specification = ? and window_months = ? and estimate is not null
            """,
            specification,
            length,
        )
        return {estimator for (estimator,) in rows}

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
    def label(self) -> str:
        return f"{self.name} (placebo)" if self.is_placebo else self.name

    @property
    def return_name(self) -> str:
        return "return" if self.settings.get("log_returns") == "false" else "log return"

    @cached_property
    def estimators(self) -> list[str]:
        return self.distinct("window_fits", "estimator", ESTIMATORS)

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
