"""Fit the windows of one length as the months go by, from monthly and firm-mean cross-products."""

from collections.abc import Collection, Mapping

from chardemand.estimation.estimators import (
    Fit,
    Sample,
    fit_jackknife,
    fit_pooled,
    fit_two_way,
    fit_within,
)
from chardemand.estimation.moments import FirmRows, Mask, Moments, Rolling, merge
from chardemand.estimation.recursive import ForwardSums, fit_recursive
from chardemand.estimation.window_rows import WindowRows


class RollingFits:
    """Holds one window's worth of months. Give `add` every month, in order.

    `rows` must be there for `recursive` and `two_way`, and `halves`, two lengths, for `jackknife`.
    """

    def __init__(
        self,
        length: int,
        estimators: Collection[str],
        halves: tuple[int, int] | None = None,
        rows: WindowRows | None = None,
        is_weighted: bool = False,
    ) -> None:
        self.length, self.rows, self._estimators, self._halves = length, rows, estimators, halves
        # A window with halves takes its moments from theirs, and so holds none of its own.
        self._pooled = {one: Rolling(one, merge) for one in halves or (length,)}
        # By (length, end). A half is solved once for the two windows that it serves.
        self._samples: dict[tuple[int, int], Sample] = {}
        self._half_fits: dict[tuple[int, int], Fit] = {}
        is_recursive = rows is not None and "recursive" in estimators
        self._forward = ForwardSums(rows, is_weighted) if rows and is_recursive else None

    def add(
        self, month: int, rows: FirmRows, moments: Moments, firm_means: Mapping[int, FirmRows]
    ) -> None:
        """`firm_means` holds, by length, the firms' means over the months up to this one."""
        self._end, self._firm_means = month, firm_means[self.length]
        for length, pooled in self._pooled.items():
            sample = Sample.of(month, length, pooled.add(moments), firm_means[length])
            self._samples[length, month] = sample
            spent = month - 1 - (self._halves[1] if self._halves else 0)
            self._samples.pop((length, spent), None)
            self._half_fits.pop((length, spent), None)
        if self.rows is not None:
            self.rows.add(month, rows, moments)
        if self._forward is not None:
            self._forward.advance()

    def fit(self, candidates: Mask) -> dict[str, Fit]:
        """The fits of the window that ends now: pooled and within, and the others if asked for."""
        if self._halves is None:
            halves, sample = [], self._samples[self.length, self._end]
        else:
            earlier, later = self._halves
            keys = (earlier, self._end - later), (later, self._end)
            halves = [self._fit_half(key, candidates) for key in keys]
            pooled = merge(*(half.sample.pooled for half in halves))
            sample = Sample.of(self._end, self.length, pooled, self._firm_means)
        within = fit_within(sample, candidates)
        fits = {"pooled": fit_pooled(sample, candidates), "within": within}
        if halves:
            fits["jackknife"] = fit_jackknife(within, *halves)
        if self._forward is not None:
            fits["recursive"] = fit_recursive(within, self._forward)
        if self.rows is not None and "two_way" in self._estimators:
            fits["two_way"] = fit_two_way(sample, candidates, self.rows)
        return fits

    def _fit_half(self, key: tuple[int, int], candidates: Mask) -> Fit:
        if key not in self._half_fits or (self._half_fits[key].candidates != candidates).any():
            self._half_fits[key] = fit_within(self._samples[key], candidates)
        return self._half_fits[key]
