"""The half-panel jackknife: 2 b - (b1 + b2) / 2, from the within fits of a window and its halves.

Its classical variance is s² (B1 + B2) / 4, with s² from the whole window's fit. Its sum of squares
is that of the whole window's demeaned rows, at the jackknife's own slopes.
"""

import numpy as np

from chardemand.estimation.fit import Fit, Window

_WEIGHTS = (2.0, -0.5, -0.5)


def fit(window: Window) -> Fit:
    """A term that any of the three cannot fit is left out of all."""
    terms = window.candidates
    while True:
        fits = [one.among(terms).fit("within") for one in (window, *window.halves)]
        if not all(one.is_solved for one in fits):
            return window.fit("within").unsolved()
        whole, earlier, later = fits
        terms = whole.kept & earlier.kept & later.kept
        if all(np.array_equal(one.kept, terms) for one in fits):
            break
    found = whole.at_slopes(np.dot(_WEIGHTS, [one.slopes for one in fits]), window.candidates)
    found.parts, found.part_weights = tuple(one.parts[0] for one in fits), _WEIGHTS
    found.unscaled_covariance = (earlier.unscaled_covariance + later.unscaled_covariance) / 4
    return found
