"""The registry of rolling estimators: all that settings, SQL and the page know of each.

To add one, write `estimation/estimators/<name>.py` with a function `fit(window)`, and list it here.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Estimator:
    """`firm_effects` are `reported` as results and decomposed, or they serve `forecasts` only.

    With `none`, the fit has an intercept. Windows shorter than `min_months` are skipped.
    """

    title: str
    colour: str
    firm_effects: Literal["reported", "forecasts", "none"]
    is_default: bool = False
    min_months: int = 2
    reads_halves: bool = False
    reads_rows: bool = False
    fits_simple_returns: bool = False  # whatever `log_returns` says


ESTIMATORS = {
    "pooled": Estimator("Pooled", "#009e73", "none", is_default=True),
    "within": Estimator("Within", "#d55e00", "reported", is_default=True),
    "jackknife": Estimator(
        "Jackknife", "#a352cc", "reported", is_default=True, min_months=4, reads_halves=True
    ),
    "recursive": Estimator(
        "Recursive", "#0072b2", "reported", is_default=True, min_months=4, reads_rows=True
    ),
    "two_way": Estimator("Two-way", "#566070", "forecasts", reads_rows=True),
}
# The lasso is an extra with tables of its own, and forecasts beside the estimators.
LASSO = Estimator("Lasso", "#b8860b", "none", min_months=10, fits_simple_returns=True)
FORECASTERS = ESTIMATORS | {"lasso": LASSO}
DEFAULT_ESTIMATORS = [name for name, one in ESTIMATORS.items() if one.is_default]
EFFECT_ESTIMATORS = [name for name, one in ESTIMATORS.items() if one.firm_effects == "reported"]
