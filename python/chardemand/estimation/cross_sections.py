"""One cross-sectional fit a month, and the theory's restriction on two consecutive ones."""

from dataclasses import dataclass

import numpy as np

from chardemand.estimation.fit import Window
from chardemand.estimation.moments import Array, FirmRows, Mask, Sample, moments_of


@dataclass(frozen=True)
class CrossSection:
    """The intercept and the slopes (q,), and each firm's influence on them (firms, q).

    Influences are multiplied by √(n / (n - p - 1)). A term that was not fitted is NaN in both.
    """

    month: int
    firms: np.ndarray
    estimates: Array
    influence: Array

    @property
    def std_errors(self) -> Array:
        return np.sqrt((self.influence**2).sum(axis=0))


def fit_cross_section(month: int, rows: FirmRows, candidates: Mask) -> CrossSection:
    """Regress the first column of the rows on an intercept and the others."""
    moments = moments_of(rows.values, rows.weights)
    fit = Window(Sample(month, 1, moments, rows), candidates).fit("pooled")
    centred = rows.values - moments.mean
    residuals = rows.weights * (centred[:, 0] - centred[:, 1:] @ fit.slopes)
    on_slopes = centred[:, 1:] * residuals[:, None] @ fit.parts[0].solution.inverse
    on_intercept = residuals / moments.weight - on_slopes @ moments.mean[1:]
    influence = np.column_stack([on_intercept, on_slopes])
    influence *= np.sqrt(moments.n / max(fit.df_resid, 1))
    estimates, is_fitted = fit.estimates, ~np.isnan(fit.estimates)
    return CrossSection(month, rows.firms, estimates, np.where(is_fitted, influence, np.nan))


def restriction_gap(
    current: CrossSection, following: CrossSection, is_second_identity: bool
) -> tuple[Array, Array]:
    """eta(m+1) - eta(m) - beta(m) for each characteristic, and its standard error.

    eta is the first identity's. The variance sums, over firms, the square of each firm's
    combined influence; a firm absent from one month has none there.
    """

    def demands(values: Array) -> tuple[Array, Array]:
        beta, eta = np.split(values[..., 1:], 2, axis=-1)
        return beta, eta - beta if is_second_identity else eta

    gap = demands(following.estimates)[1] - sum(demands(current.estimates))
    firms = np.union1d(current.firms, following.firms)
    combined = np.zeros((len(firms), len(gap)))
    combined[np.searchsorted(firms, following.firms)] += demands(following.influence)[1]
    combined[np.searchsorted(firms, current.firms)] -= sum(demands(current.influence))
    return gap, np.sqrt((combined**2).sum(axis=0))
