"""Form the windows of one length as the months go by, from monthly and firm-mean cross-products."""

from collections.abc import Mapping
from typing import Any

from chardemand.estimation.fit import Window
from chardemand.estimation.moments import (
    FirmRows,
    Mask,
    Moments,
    Rolling,
    Sample,
    merge,
    merge_firms,
)
from chardemand.estimation.window_rows import WindowRows


class RollingWindow:
    """Holds one window's worth of months. Give `add` every month, in order.

    `halves` are the lengths of the earlier and the later half, if an estimator reads them.
    """

    def __init__(
        self, length: int, halves: tuple[int, ...] = (), rows: WindowRows | None = None
    ) -> None:
        self.length, self.rows, self._halves = length, rows, halves
        # A window with halves takes its moments and its firms' means from theirs.
        self._pooled = {one: Rolling(one, merge) for one in halves or (length,)}
        # By (length, end). A half is solved once for the two windows that it serves.
        self._samples: dict[tuple[int, int], Sample] = {}
        self._half_windows: dict[tuple[int, int], Window] = {}
        self._memory: dict[str, Any] = {}

    def add(
        self, month: int, rows: FirmRows, moments: Moments, firm_means: Mapping[int, FirmRows]
    ) -> None:
        """`firm_means` holds, by length, the firms' means over the months up to this one."""
        self._end = month
        spent = month - 1 - (self._halves[1] if self._halves else 0)
        for length, pooled in self._pooled.items():
            sample = Sample(month, length, pooled.add(moments), firm_means[length])
            self._samples[length, month] = sample
            self._samples.pop((length, spent), None)
            self._half_windows.pop((length, spent), None)
        if self.rows is not None:
            self.rows.add(month, rows, moments)

    def latest(self, candidates: Mask) -> Window:
        """The window that ends with the last month added. Fit it before adding another."""
        if not self._halves:
            sample = self._samples[self.length, self._end]
            return Window(sample, candidates, (), self.rows, self._memory)
        earlier, later = self._halves
        keys = (earlier, self._end - later), (later, self._end)
        for key in keys:
            half = self._half_windows.get(key) or Window(self._samples[key], candidates)
            self._half_windows[key] = half.among(candidates)
        pooled = merge(*(self._samples[key].pooled for key in keys))
        firm_means = merge_firms(*(self._samples[key].firm_means for key in keys))
        sample = Sample(self._end, self.length, pooled, firm_means)
        halves = tuple(self._half_windows[key] for key in keys)
        return Window(sample, candidates, halves, self.rows, self._memory)
