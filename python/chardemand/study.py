"""A study: settings with nothing left to detect, and the positions that stand for its names.

Models never see a user's text. Characteristic k is the column `raw_k`, specification s has
`specification_key = s`, and its regressors are `x_1` to `x_p`: every beta, then every eta.
"""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from chardemand.settings import Characteristic, Settings

FORMAT_VERSION = 1
MIN_JACKKNIFE_MONTHS = 4


@dataclass(frozen=True)
class Design:
    """One specification, resolved."""

    key: int
    name: str
    characteristics: tuple[str, ...]
    timing: str
    identity: str
    changes: bool
    fills_zero: bool
    min_coverage: float | None  # None unless entry is dynamic
    sorts_on_levels: bool = False  # whether the `beta` regressors are the sorts' quantiles

    @property
    def terms(self) -> list[tuple[str, str]]:
        """(term, characteristic) of each regressor, in order."""
        kinds = ("beta", "eta") if self.changes else ("beta",)
        return [(kind, name) for kind in kinds for name in self.characteristics]

    @property
    def regressor_columns(self) -> list[str]:
        return numbered("x", len(self.terms))

    @property
    def sort_columns(self) -> list[str]:
        return numbered("quantile", len(self.characteristics))

    @property
    def observed_columns(self) -> list[str]:
        """Under dynamic entry, the flags of int_observations that tell a value from a filled 0."""
        return numbered("observed", 0 if self.min_coverage is None else len(self.characteristics))

    @property
    def is_second_identity(self) -> bool:
        """Whether the `eta` slopes are the first identity's eta plus beta."""
        return self.identity == "second" and self.changes

    def candidate_terms(self, coverage: np.ndarray) -> np.ndarray:
        """Which terms (..., p) are fitted, given each characteristic's coverage (..., K)."""
        if self.min_coverage is None:
            return np.ones((*coverage.shape[:-1], len(self.terms)), dtype=bool)
        return np.tile(coverage >= self.min_coverage, 2 if self.changes else 1)


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}_{position}" for position in range(1, count + 1)]


def halves(window_months: int) -> tuple[int, int]:
    """The lengths of the jackknife's earlier and later half."""
    return window_months - window_months // 2, window_months // 2


@dataclass(frozen=True)
class Study:
    """`source` is what the reader learned about the input, as JSON values.

    It holds at least `checksum`, `guesses` (lines to print) and `notes` (rows for input_issues).
    """

    settings: Settings
    source: dict[str, Any]

    @property
    def characteristics(self) -> dict[str, Characteristic]:
        return self.settings.characteristics or {}

    @cached_property
    def characteristic_keys(self) -> dict[str, int]:
        return {name: key for key, name in enumerate(self.characteristics, start=1)}

    @cached_property
    def value_columns(self) -> list[str]:
        """The file's columns that the definitions read; the j-th is `value_j` in stg_rows."""
        definitions = self.characteristics.values()
        return list(dict.fromkeys(column for one in definitions for column in one.input_columns))

    @property
    def sorts_on_scores(self) -> bool:
        """Whether the scores are normal quantiles, whose clip at ±3 moves no firm out of a leg."""
        settings = self.settings
        return settings.score_method in ("midrank", "ecdf") and settings.sort_fraction > 0.00135

    @cached_property
    def designs(self) -> list[Design]:
        designs = []
        for key, (name, given) in enumerate(self.settings.specifications.items(), start=1):
            fills_zero = self.settings.missing_scores == "zero" or given.entry == "dynamic"
            is_level_at_sort = (given.timing, given.identity) == ("predictive", "first")
            designs.append(
                Design(
                    key=key,
                    name=name,
                    characteristics=tuple(given.characteristics or self.characteristics),
                    timing=given.timing,
                    identity=given.identity,
                    changes=given.changes,
                    fills_zero=fills_zero,
                    min_coverage=given.min_coverage if given.entry == "dynamic" else None,
                    sorts_on_levels=self.sorts_on_scores and is_level_at_sort and not fills_zero,
                )
            )
        return designs

    def has_jackknife(self, window_months: int) -> bool:
        return "jackknife" in self.settings.estimators and window_months >= MIN_JACKKNIFE_MONTHS

    @property
    def lengths(self) -> list[int]:
        """Every length that needs firm means: the windows, and the jackknife's halves."""
        windows = self.settings.windows
        parts = [
            half for window in windows if self.has_jackknife(window) for half in halves(window)
        ]
        return sorted({*windows, *parts})

    def plan(self) -> dict[str, Any]:
        """What the SQL models may know: numbers, flags and fixed words."""
        settings = self.settings
        fixed_words = {
            "return_type", "return_timing", "characteristics_lagged", "windows", "score_method",
            "log_returns", "sort_fraction", "estimators", "extras", "placebo_seed",
            "absolute_prices", "frequency",
        }  # fmt: skip
        in_returns_panel = self.source.get("returns_panel_columns", ())
        value_keys = {column: key for key, column in enumerate(self.value_columns, start=1)}
        return {
            **settings.model_dump(include=fixed_words),
            "has_prices": settings.price_column is not None,
            "has_returns_panel": settings.returns_panel is not None,
            "has_delisting_returns": settings.delisting_return_column is not None,
            "weight_key": self.characteristic_keys.get(settings.portfolio_weights or ""),
            "has_dynamic_entry": any(one.min_coverage is not None for one in self.designs),
            "sorts_on_scores": self.sorts_on_scores,
            "lengths": self.lengths,
            "n_values": len(self.value_columns),
            "n_filters": len(settings.filters),
            "value_sources": [int(column in in_returns_panel) for column in self.value_columns],
            "filter_sources": [int(one.column in in_returns_panel) for one in settings.filters],
            "price_value": value_keys.get(settings.price_column or ""),
            "n_terms": max(len(design.terms) for design in self.designs),
            "n_sorts": max(len(design.characteristics) for design in self.designs),
            "characteristics": [
                {
                    "key": self.characteristic_keys[name],
                    "inputs": [value_keys[column] for column in given.input_columns],
                    **given.model_dump(
                        include={"derive", "lag_months", "carry_months", "moves_with_price"}
                    ),
                }
                for name, given in self.characteristics.items()
            ],
            "specifications": [
                {
                    "key": design.key,
                    "characteristics": [
                        self.characteristic_keys[n] for n in design.characteristics
                    ],
                    "lag": int(design.timing == "predictive"),
                    "identity": design.identity,
                    "changes": design.changes,
                    "fills_zero": design.fills_zero,
                    "n_terms": len(design.terms),
                }
                for design in self.designs
            ],
        }

    def to_row(self) -> dict[str, str]:
        """The one row of stg_study."""
        parts = {"settings": self.settings.given(), "source": self.source, "plan": self.plan()}
        return {column: json.dumps(value) for column, value in parts.items()}

    @classmethod
    def from_row(cls, row: dict[str, str]) -> Self:
        return cls(Settings.parse(json.loads(row["settings"])), json.loads(row["source"]))
