"""Split a long-short return by its month's slopes. No firm effect enters, so none of Λ's bias."""

import numpy as np

from chardemand.estimation.moments import Array

SOURCES = ("total", "own_level", "own_change", "other_levels", "other_changes", "residual")


def split_returns(total: Array, psi: Array, phi: Array, beta: Array, eta: Array, own: int) -> Array:
    """The SOURCES (6, T) of the sort on characteristic `own`. Spreads and slopes are (T, K)."""
    levels, changes = beta * psi, eta * phi
    parts = [levels[:, own], changes[:, own]]
    parts += [np.delete(terms, own, axis=1).sum(axis=1) for terms in (levels, changes)]
    return np.array([total, *parts, total - sum(parts)])
