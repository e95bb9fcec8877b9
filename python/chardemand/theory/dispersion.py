"""How far apart the firms' sample means lie, by chance and by nature."""

from numpy.typing import ArrayLike

from chardemand.errors import InputError
from chardemand.theory.arrays import covariance_matrix, finite, positive


def expected_dispersion(means: ArrayLike, covariance: ArrayLike, months: int) -> float:
    """The expected variance (divisor N), across N firms, of their mean returns over `months`.

    With returns that are independent through time, of mean μ (N,) and covariance Ω (N, N), it is

        var(μ) + (mean of Ω's diagonal - mean of Ω) / months.

    A `covariance` of shape (N,) holds the variances of uncorrelated firms.
    """
    means = finite("means", means, (None,))
    n_firms = len(means)
    covariance = finite("covariance", covariance)
    if covariance.ndim == 1:
        variances = finite("covariance", covariance, (n_firms,))
        if (variances < 0).any():
            raise InputError(f"`covariance` holds the variance {variances.min():g}, below 0.")
    else:
        variances = covariance_matrix("covariance", covariance, n_firms).diagonal()
    noise = variances.mean() - covariance.sum() / n_firms**2
    return float(means.var() + noise / positive("months", months, ()))
