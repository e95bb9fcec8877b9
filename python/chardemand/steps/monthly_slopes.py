"""Read int_monthly_fits back as arrays, with a row for every calendar month of the span."""

from dataclasses import dataclass

import numpy as np

from chardemand.estimation.moments import Array
from chardemand.estimation.verdict.paths import Choices
from chardemand.estimation.verdict.series import Series
from chardemand.steps.engine import Relation, collect, subset
from chardemand.study import Design, Study


@dataclass(frozen=True)
class MonthlySlopes:
    """`estimates` (months, 1 + p) begins with the intercept. NaN stands for no estimate."""

    first_month: int
    n_observed: int
    estimates: Array

    @property
    def has_fit(self) -> np.ndarray:
        return ~np.isnan(self.estimates[:, 0])


def choices_of(study: Study, design: Design) -> Choices:
    has_size = study.size_characteristic is not None
    return Choices(has_size, design.weights is not None, study.settings.log_returns)


def linked_names(study: Study, price_links: Relation) -> set[str]:
    """The characteristics that move with the price."""
    keys = collect(subset(price_links, "link != 0", "characteristic_key"))[0].to_pylist()
    return {name for name, key in study.characteristic_keys.items() if key in keys}


def looking_ahead(input_notes: Relation) -> set[str]:
    """The characteristics that the guard warned of."""
    return set(collect(subset(input_notes, "issue = 'look_ahead'", "column_name"))[0].to_pylist())


def read_slopes(design: Design, monthly_fits: Relation) -> MonthlySlopes:
    months, estimates = _by_month_and_term(design, monthly_fits, "estimate")
    return MonthlySlopes(int(months.min()), len(np.unique(months)), estimates[..., 0])


def read_series(study: Study, design: Design, monthly_fits: Relation) -> Series:
    """The slopes on every path, of a predictive specification's tested characteristics."""
    fits = _by_month_and_term(design, monthly_fits, "path_fits")[1][:, 1:]
    fits = fits.reshape(*fits.shape[:2], 2, 2, *choices_of(study, design).shape)
    n_fitted, n_tested = len(design.characteristics), len(design.tested)
    levels = fits[:, :n_tested]
    changes = fits[:, n_fitted:][:, :n_tested] if design.changes else np.full_like(levels, np.nan)
    return Series(levels, changes, study.settings.newey_west_lags)


def _by_month_and_term(design: Design, fits: Relation, column: str) -> tuple[np.ndarray, Array]:
    """Each row's month, and a column of numbers or of equal lists as (months, 1 + p, numbers)."""
    where = f"specification_key = {design.key} and term != 'gap'"
    rows = collect(subset(fits, where, "month_index", "term_key", column))
    months, cells = rows["month_index"].to_numpy(), rows[column].combine_chunks()
    values = cells.flatten() if column == "path_fits" else cells
    flat = values.to_numpy(zero_copy_only=False).reshape(len(rows), -1)
    dense = np.full((np.ptp(months) + 1, 1 + len(design.terms), flat.shape[1]), np.nan)
    dense[months - months.min(), rows["term_key"].to_numpy()] = flat
    return months, dense
