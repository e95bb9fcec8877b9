"""Least squares on rows demeaned by firm; df = n - N - p."""

from chardemand.estimation.fit import Fit, Window
from chardemand.estimation.influence import Part
from chardemand.estimation.least_squares import solve


def fit(window: Window) -> Fit:
    sample = window.sample
    solution = solve(sample.within_cross, sample.pooled.raw_squares, window.candidates)
    return Fit.of(Part(sample, solution), window.candidates, n_constants=sample.n_firms)
