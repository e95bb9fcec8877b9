"""How one month's forecasts fared."""

import numpy as np
from scipy.special import ndtri

from chardemand.estimation.moments import Array
from chardemand.estimation.ranks import Ordered, rank_correlations
from chardemand.estimation.sorts import form_legs

TIE_DIGITS = 13  # forecasts that differ only by rounding are ties


def forecast_record(expected: Array, returns: Array, units: list[int], fraction: float) -> Array:
    """Of E estimators' forecasts (n, E), which are NaN where a firm has none, five rows (5, E).

    They are the count, the squared errors, the squared returns, the rank correlation, and the
    simple return of a sort on the forecasts, or NaN if a leg is empty. `returns` (n, 2) holds the
    outcome, which is NaN after a total loss if it is a log, and the simple return. `units` (E,)
    says which of them each estimator forecasts.
    """
    realized, simple = returns[:, units], returns[:, 1]
    errors, signals = realized - expected, Ordered.of(expected.round(TIE_DIGITS))
    in_order = Ordered.of(returns[:, : max(units) + 1])
    is_judged = ~np.isnan(errors)
    held = form_legs(ndtri(signals.shares()), np.ones(len(simple)), fraction).long_short()
    return np.array(
        [
            is_judged.sum(axis=0),
            (errors**2).sum(axis=0, where=is_judged),
            (realized**2).sum(axis=0, where=is_judged),
            rank_correlations(signals, Ordered(in_order.places[units], in_order.most)),
            np.where(held.any(axis=1), held @ simple, np.nan),
        ]
    )
