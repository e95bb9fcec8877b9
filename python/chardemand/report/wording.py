"""The report's names for things, and how it writes numbers, months and lists."""

import math
import shlex
from collections.abc import Sequence
from datetime import date
from typing import Any

from chardemand.plurals import counted as counted

ESTIMATORS = {
    "pooled": "Pooled",
    "within": "Within",
    "jackknife": "Jackknife",
    "recursive": "Recursive",
    "two_way": "Two-way",
}
# The first three allow for shocks that all firms share in a month.
ERROR_KINDS = {
    "by_month": "Clustered by month",
    "by_firm_and_month": "Clustered by firm and month",
    "driscoll_kraay": "Driscoll-Kraay",
    "by_firm": "Clustered by firm",
    "heteroskedastic": "Heteroskedastic",
    "classical": "Classical",
}
MONTH_ROBUST_KINDS = ("by_month", "by_firm_and_month", "driscoll_kraay")
MODELS = {"linear": "Linear", "spline": "Spline", "trees": "Trees", "network": "Network"}
SLOPES = {"eta": "η", "beta": "β"}
JUDGED = {"eta": "Demand η", "beta": "Change in demand β", "fixed_effect_term": "Fixed effects Λ"}
PLACEBOS = {
    "shuffle": "returns were shuffled among the firms of each month",
    "sign_flip": "a coin kept each month’s returns, or reflected them about their mean",
}
TERMS = {
    "fixed_effect_term": "Fixed effects Λ",
    "own_level_term": "Own level βΨ",
    "own_change_term": "Own change ηΦ",
    "cross_level_term": "Other levels",
    "cross_change_term": "Other changes",
    "residual_term": "Residual Ξ",
}

Q_VALUE = "q is a p-value that allows for testing every characteristic (Benjamini-Hochberg)."
MISSING = "–"
MAX_LISTED = 6


def _is_missing(value: Any) -> bool:
    if isinstance(value, int | float):  # A run's summary need not wait to import pandas.
        return math.isnan(value)
    import pandas as pd

    return bool(pd.isna(value))


def number(value: Any, style: str = ".3g") -> str:
    """`value` in a format-spec `style`, with a true minus sign and no negative zero."""
    return MISSING if _is_missing(value) else format(float(value), f"z{style}").replace("-", "−")


def percent(value: Any) -> str:
    return number(value, ".2%")


def share(value: Any) -> str:
    """A share of a figure near zero can be huge, and its digits then mean nothing."""
    if not _is_missing(value) and abs(value) > 2:
        return "over 200%" if value > 0 else "under −200%"
    return number(value, ".0%")


def p_value(value: Any) -> str:
    return "< 0.001" if not _is_missing(value) and value < 0.001 else number(value, ".3f")


def slope(value: Any) -> str:
    """Four decimals, unless they would all be zeros."""
    return number(value, ".1e" if 0 < abs(value or 0) < 5e-5 else ".4f")


def t_value(value: Any) -> str:
    return number(value, ".1f")


def count(value: Any) -> str:
    return number(value, ",.0f")


def text(value: Any) -> str:
    return MISSING if _is_missing(value) else str(value)


def month(value: date) -> str:
    return MISSING if _is_missing(value) else f"{value:%B %Y}"


def placebo_command(db: str) -> str:
    named = "" if db == "chardemand.duckdb" else f" --db {shlex.quote(db)}"
    return f"`chardemand placebo{named}`"


def listed(names: Sequence[str], conjunction: str = "and") -> str:
    """'a, b and c', cut short where the list would swamp its sentence."""
    if len(names) > MAX_LISTED:
        names = [*names[: MAX_LISTED - 1], f"{len(names) - MAX_LISTED + 1} others"]
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}" if len(names) > 1 else names[0]
