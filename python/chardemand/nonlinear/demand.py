"""What a fitted model is: two demand functions, and the ways to look inside them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from chardemand.estimation.moments import Array
from chardemand.nonlinear.rows import Integers, Rows

# Partial dependence averages over this many of the window's rows.
_BACKGROUND_ROWS = 256

Function = Callable[[Array], Array]


@dataclass(frozen=True)
class Demand:
    """Each function maps scores (n, K) to demands (n,). `past` is None for levels only."""

    current: Function
    past: Function | None

    def residuals(self, rows: Rows) -> Array:
        """r - g_current(c(t)) + g_past(c(t-1)), which still holds the firm's constant."""
        if self.past is None or rows.past is None:
            return rows.outcome - self.current(rows.current)
        return rows.outcome - self.current(rows.current) + self.past(rows.past)

    def shuffled_residuals(self, rows: Rows, residuals: Array, order: Integers) -> Iterator[Array]:
        """What `residuals` become when each characteristic in turn has its rows put in `order`."""
        for position in range(rows.current.shape[1]):

            def shuffle(scores: Array, position: int = position) -> Array:
                shuffled = scores.copy()
                shuffled[:, position] = scores[order, position]
                return shuffled

            yield self.residuals(rows.with_scores(shuffle))

    def dependence(self, function: Function, rows: Rows, position: int, grid: Array) -> Array:
        """The mean of `function` with one score set to each value of `grid`, up to a constant."""
        picked = np.linspace(0, len(rows) - 1, min(len(rows), _BACKGROUND_ROWS)).astype(int)
        scores = np.tile(rows.current[picked], (len(grid), 1))
        scores[:, position] = np.repeat(grid, len(picked))
        return function(scores).reshape(len(grid), -1).mean(axis=1)
