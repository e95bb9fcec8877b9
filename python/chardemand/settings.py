"""The one typed schema of a study's settings. docs/settings.md describes each key."""

import difflib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from chardemand.errors import InputError, require_extra
from chardemand.paths import DEMO_STUDY
from chardemand.yaml_files import Schema, read_yaml_map

MAX_CHARACTERISTICS = 500
MAX_SPECIFICATIONS = 50
MAX_WINDOWS = 20
MAX_WINDOW_MONTHS = 1200

Estimator = Literal["pooled", "within", "jackknife", "two_way"]
ErrorKind = Literal["heteroskedastic", "by_firm", "by_month", "by_firm_and_month", "driscoll_kraay"]
Extra = Literal["monthly_demands", "forecasts", "optimal_weights", "spline", "trees", "network"]
Derivation = Literal["momentum", "market_cap", "ratio", "growth", "volatility"]
Months = Annotated[int, Field(ge=0, le=MAX_WINDOW_MONTHS)]

# The keys that name a definition's input columns, in the order that the models take them.
INPUT_KEYS: dict[Derivation | None, tuple[str, ...]] = {
    None: ("column",),
    "momentum": (),
    "market_cap": ("price", "shares"),
    "ratio": ("numerator", "denominator"),
    "growth": ("column",),
    "volatility": (),
}


class Characteristic(Schema):
    column: str | None = None
    derive: Derivation | None = None
    price: str | None = None
    shares: str | None = None
    numerator: str | None = None
    denominator: str | None = None
    lag_months: Months = 0
    carry_months: Months = 0
    moves_with_price: Literal[True, False, "inverse"] = False

    @property
    def input_columns(self) -> list[str]:
        return [getattr(self, key) for key in INPUT_KEYS[self.derive]]

    @model_validator(mode="after")
    def _check_inputs(self) -> Self:
        needed = INPUT_KEYS[self.derive]
        kind = f"`derive: {self.derive}`" if self.derive else "a definition without `derive`"
        for key in ("column", "price", "shares", "numerator", "denominator"):
            if key in needed and getattr(self, key) is None:
                raise ValueError(f"{kind} needs `{key}`. Add it.")
            if key not in needed and getattr(self, key) is not None:
                raise ValueError(f"{kind} takes no `{key}`. Remove it.")
        return self


class Specification(Schema):
    characteristics: Annotated[list[str], Field(min_length=1)] | None = None
    timing: Literal["predictive", "synchronous"] = "predictive"
    identity: Literal["first", "second"] = "first"
    changes: bool = True
    entry: Literal["fixed", "dynamic"] = "fixed"
    min_coverage: Annotated[float, Field(ge=0, le=1)] = 0.5

    @field_validator("characteristics")
    @classmethod
    def _check_distinct(cls, names: list[str] | None) -> list[str] | None:
        _refuse_repeats(names or ())
        return names


class Filter(Schema):
    column: str
    min: float | None = None
    max: float | None = None
    allowed: Annotated[list[bool | int | float | str] | None, Field(alias="in")] = None

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if (self.min is None and self.max is None) == (self.allowed is None):
            raise ValueError("a filter takes either `min` and `max` (one or both), or `in`.")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("`min` is above `max`, so no row could pass. Swap them.")
        return self


class Settings(Schema):
    panel: str | None = None
    panel_table: str | None = None
    id_column: str | None = None
    date_column: str | None = None
    return_column: str | None = None
    price_column: str | None = None
    return_type: Literal["simple", "percent", "log"] = "simple"
    return_timing: Literal["same_month", "next_month"] = "same_month"
    characteristics_lagged: bool = False
    characteristics: Annotated[dict[str, Characteristic], Field(min_length=1)] | None = None
    specifications: Annotated[dict[str, Specification], Field(min_length=1)] = {
        "baseline": Specification()
    }
    windows: Annotated[
        list[Annotated[int, Field(ge=2, le=MAX_WINDOW_MONTHS)]], Field(min_length=1)
    ] = [12, 60]
    score_method: Literal["midrank", "ecdf", "uniform", "none"] = "midrank"
    missing_scores: Literal["drop", "zero"] = "drop"
    log_returns: bool = True
    sort_fraction: Annotated[float, Field(gt=0, le=0.5)] = 0.5
    portfolio_weights: str | None = None
    filters: list[Filter] = []
    estimators: Annotated[list[Estimator], Field(min_length=1)] = ["pooled", "within", "jackknife"]
    standard_errors: list[ErrorKind] = ["by_month"]
    extras: list[Extra] = []
    newey_west_lags: Months | None = None
    agents: Annotated[int, Field(ge=1, le=1024)] = 16
    risk_aversion: Annotated[float, Field(gt=0)] = 5
    budget: float = 1
    placebo_seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    returns_panel: str | None = None
    returns_id_column: str | None = None
    returns_date_column: str | None = None
    delisting_return_column: str | None = None
    missing_codes: list[int | float | str] = []
    absolute_prices: bool = False
    frequency: Literal["monthly", "daily"] = "monthly"
    date_format: str | None = None
    decimal_mark: Literal["point", "comma"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    memory_limit: str | None = None

    @field_validator("characteristics", mode="before")
    @classmethod
    def _expand_shorthand(cls, given: Any) -> Any:
        if isinstance(given, list):
            if any(isinstance(name, dict | list) for name in given):
                raise ValueError("a list holds column names only. For definitions, use a map.")
            _refuse_repeats(given)
            given = {name: name for name in given}
        if not isinstance(given, Mapping):
            return given
        _refuse_excess(given, MAX_CHARACTERISTICS, "characteristics")
        return {
            name: value if isinstance(value, Mapping | Characteristic) else {"column": value}
            for name, value in given.items()
        }

    @field_validator("specifications", mode="before")
    @classmethod
    def _allow_bare_specifications(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        _refuse_excess(given, MAX_SPECIFICATIONS, "specifications")
        return {name: {} if value is None else value for name, value in given.items()}

    @field_validator(
        "windows", "estimators", "standard_errors", "extras", "missing_codes", mode="before"
    )
    @classmethod
    def _allow_one_value(cls, given: Any) -> Any:
        return [] if given is None else given if isinstance(given, list | tuple) else [given]

    @field_validator("windows", "estimators", "standard_errors", "extras")
    @classmethod
    def _drop_repeats(cls, values: list[Any]) -> list[Any]:
        return list(dict.fromkeys(values))

    @field_validator("windows")
    @classmethod
    def _limit_windows(cls, windows: list[int]) -> list[int]:
        _refuse_excess(windows, MAX_WINDOWS, "window lengths")
        return sorted(windows)

    @field_validator("memory_limit")
    @classmethod
    def _check_memory_limit(cls, limit: str | None) -> str | None:
        if limit is not None and not re.fullmatch(r"(?i)\d+(\.\d+)? ?[MGT]i?B", limit):
            raise ValueError(f"`{limit}` is not a size. Write it like 4GB or 500MB.")
        return limit

    @model_validator(mode="after")
    def _check_combinations(self) -> Self:
        for one, other in (("panel", "panel_table"), ("return_column", "price_column")):
            if getattr(self, one) is not None and getattr(self, other) is not None:
                raise ValueError(f"`{one}` and `{other}` are both set. Keep one.")
        if self.return_timing == "next_month" and (self.price_column or self.frequency == "daily"):
            raise ValueError(
                "`return_timing: next_month` describes monthly returns, not prices or daily rows. "
                "Remove it."
            )
        if self.characteristics is not None:
            for name, specification in self.specifications.items():
                for used in specification.characteristics or ():
                    self._require_defined(used, f"specification `{name}`")
            if self.portfolio_weights not in (None, "equal"):
                self._require_defined(str(self.portfolio_weights), "`portfolio_weights`")
        return self

    def _require_defined(self, name: str, user: str) -> None:
        defined = list(self.characteristics or ())
        if name not in defined:
            nearest = difflib.get_close_matches(name, defined, n=1, cutoff=0)[0]
            raise ValueError(
                f"{user} names `{name}`, which is not under `characteristics`. "
                f"Add it there, or did you mean `{nearest}`?"
            )

    def given(self) -> dict[str, Any]:
        """The keys that were set, as plain values that `parse` takes back."""
        return self.model_dump(mode="json", exclude_unset=True)


def _refuse_repeats(names: Iterable[Any]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise ValueError(f"`{name}` is listed twice. Keep one.")
        seen.add(name)


def _refuse_excess(items: Any, limit: int, what: str) -> None:
    if len(items) > limit:
        raise ValueError(f"there are {len(items)} {what}, and the limit is {limit}. Use fewer.")


def anchor_paths(values: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """`values`, with its file paths made absolute from `folder`."""
    anchored = dict(values)
    for key in ("panel", "returns_panel"):
        path = anchored.get(key)
        if isinstance(path, str | Path):
            if "://" in str(path):
                raise InputError(f"`{key}` is a URL. Download the file, and give its path.")
            anchored[key] = os.path.abspath(folder / os.path.expanduser(path))
    return anchored


def read_study_file(path: Path) -> dict[str, Any]:
    return anchor_paths(read_yaml_map(path), path.absolute().parent)


def load_settings(values: Mapping[str, Any]) -> Settings:
    """Validate a user's keys. With no panel named, they apply over the demo's study file."""
    values = anchor_paths(values, Path.cwd())
    if values.get("panel") is None and values.get("panel_table") is None:
        demo = read_study_file(DEMO_STUDY)
        if "characteristics" in values:
            # The demo's specifications name characteristics that the user has just replaced.
            demo.pop("specifications", None)
        values = {**demo, **values, "panel": demo["panel"]}
    settings = Settings.parse(values)
    if "trees" in settings.extras:
        require_extra("trees", "`extras: [trees]`", "sklearn")
    if "network" in settings.extras:
        require_extra("network", "`extras: [network]`", "jax", "optax")
    return settings


def check_spark_support(settings: Settings) -> None:
    """Refuse, by name, the settings that would bring a panel's rows to Spark's driver."""
    if settings.extras:
        raise InputError(
            f"Spark does not support `extras: [{', '.join(settings.extras)}]`. "
            "Set `extras: []`, or build on DuckDB."
        )
    if settings.memory_limit is not None:
        raise InputError(
            "Spark does not support `memory_limit`. Remove it, and set spark.executor.memory."
        )
