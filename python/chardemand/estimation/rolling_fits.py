"""Fit every window of one specification from monthly and firm-mean cross-products."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from chardemand.estimation.estimators import (
    Fit,
    Sample,
    fit_jackknife,
    fit_pooled,
    fit_two_way,
    fit_within,
)
from chardemand.estimation.moments import Array, Mask, Moments, merge, rolling


@dataclass(frozen=True)
class PanelSums:
    """One specification's sufficient statistics. The maps' keys are (length, end month).

    `months` runs from `first_month` without gaps. `between` holds the number of firms and
    Σ n (firm mean - mean)(firm mean - mean)'; it lacks the windows that have no rows.
    """

    first_month: int
    months: Sequence[Moments]
    between: Mapping[tuple[int, int], tuple[int, Array]]
    dummy_cross: Mapping[tuple[int, int], Array]

    def samples(self, length: int) -> Iterator[Sample]:
        first_end = self.first_month + length - 1
        for end, pooled in enumerate(rolling(self.months, length, merge), start=first_end):
            n_firms, between = self.between.get((length, end), (0, 0.0))
            yield Sample(end, length, n_firms, pooled, pooled.cross - between)


class _HalfFits:
    """The within fits of the jackknife's halves, each solved once for the two windows it serves."""

    def __init__(self, sums: PanelSums, length: int) -> None:
        self._samples = sums.samples(length)
        self._recent: dict[int, Sample] = {}
        self._fits: dict[int, Fit] = {}

    def ending(self, end: int, candidates: Mask) -> Fit:
        while end not in self._recent:
            sample = next(self._samples)
            self._recent[sample.end] = sample
        if end not in self._fits or (self._fits[end].candidates != candidates).any():
            self._fits[end] = fit_within(self._recent[end], candidates)
        return self._fits[end]

    def forget(self, end: int) -> None:
        self._recent.pop(end, None)
        self._fits.pop(end, None)


def fit_windows(
    sums: PanelSums,
    length: int,
    candidates: Sequence[Mask],
    halves: tuple[int, int] | None,
    two_way: bool,
) -> Iterator[dict[str, Fit]]:
    """Each window's fits by estimator: pooled and within, and the others where they are asked for.

    `candidates` marks, for each window in turn, the terms that it may fit.
    """
    half_fits = {half: _HalfFits(sums, half) for half in halves or ()}
    for sample, terms in zip(sums.samples(length), candidates, strict=True):
        fits = {"pooled": fit_pooled(sample, terms), "within": fit_within(sample, terms)}
        if halves is not None:
            midpoint = sample.end - halves[1]
            earlier = half_fits[halves[0]].ending(midpoint, terms)
            later = half_fits[halves[1]].ending(sample.end, terms)
            fits["jackknife"] = fit_jackknife(fits["within"], earlier, later)
            for one in half_fits.values():
                one.forget(midpoint)
        if two_way:
            empty = np.zeros((length, length + len(terms) + 1))
            dummy_cross = sums.dummy_cross.get((length, sample.end), empty)
            fits["two_way"] = fit_two_way(sample, terms, dummy_cross)
        yield fits
