"""Fit one window that is held in arrays, as a simulation has it."""

import numpy as np

from chardemand.estimation.fit import Window
from chardemand.estimation.fit_statistics import t_test
from chardemand.estimation.moments import Array, FirmRows, Sample, moments_of
from chardemand.estimation.robust import influence_sums, robust_errors
from chardemand.estimation.window_rows import WindowRows


def fit_recursive(returns: Array, regressors: Array) -> tuple[Array, Array, Array]:
    """The recursive slopes (p,), their errors by month, and their p-values.

    `returns` is (months, firms) and `regressors` (months, firms, p). A NaN leaves its row out.
    """
    values = np.dstack([returns, regressors])
    is_observed = np.isnan(values).sum(axis=2) == 0
    n_months, n_firms, width = values.shape
    rows = WindowRows(n_months, width, n_firms, is_weighted=False)
    for month, firms in enumerate(map(np.flatnonzero, is_observed)):
        own = FirmRows(firms, np.ones(len(firms)), values[month, firms])
        rows.add(month, own, moments_of(own.values))

    firms = np.flatnonzero(is_observed.any(axis=0))
    means = values[:, firms].mean(axis=0, where=is_observed[:, firms, None])
    firm_means = FirmRows(firms, is_observed[:, firms].sum(axis=0, dtype=float), means)
    sample = Sample(n_months - 1, n_months, moments_of(values[is_observed]), firm_means)
    fit = Window(sample, np.ones(width - 1, dtype=bool), rows=rows).fit("recursive")

    kinds = ["by_month"]
    errors = robust_errors(list(influence_sums(rows, [fit], kinds)), fit.estimates[None], kinds)
    slopes, std_errors = fit.estimates[1:], errors.std_errors[0, 0, 1:]
    return slopes, std_errors, t_test(slopes, std_errors, errors.df[0, 0])[1]
