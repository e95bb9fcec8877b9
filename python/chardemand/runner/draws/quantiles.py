"""Where an observed figure stands among its draws."""

import numpy as np

from chardemand.estimation.moments import Array


def band(observed: Array, draws: Array) -> dict[str, Array]:
    """The columns of a table of bands, from F figures and their draws (D, F). NaN is missing.

    With n draws, of which k are at or beyond the observed value on its nearer side,
    p = min(1, 2 (1 + k) / (n + 1)).
    """
    n_draws = np.count_nonzero(~np.isnan(draws), axis=0)
    cuts = np.full((3, len(observed)), np.nan)
    if n_draws.any():
        cuts[:, n_draws > 0] = np.nanquantile(draws[:, n_draws > 0], [0.025, 0.5, 0.975], axis=0)
    # A figure that no draw changes, such as the market's mean return, differs only by rounding.
    is_tied = np.isclose(draws, observed, rtol=1e-9, atol=1e-11)
    n_beyond = np.minimum(
        (is_tied | (draws < observed)).sum(axis=0), (is_tied | (draws > observed)).sum(axis=0)
    )
    p_value = np.minimum(1, 2 * (1 + n_beyond) / (n_draws + 1))
    return {
        **dict(zip(("placebo_low", "placebo_median", "placebo_high"), cuts, strict=True)),
        "n_draws": n_draws,
        "p_value": np.where(np.isnan(observed) | (n_draws == 0), np.nan, p_value),
    }
