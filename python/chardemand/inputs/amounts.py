"""Tell a size in money from its logarithm, its rank or its score."""

import numpy as np
from numpy.typing import NDArray


def is_in_money(sizes: NDArray[np.float64]) -> bool:
    """A logarithm stays below 40, and a rank below twice its median. Neither is skewed."""
    if not len(sizes) or np.mean(sizes < 0) > 0.01:
        return False
    median = np.median(sizes)
    is_skewed = sizes.max() > 2 * median and (sizes.max() > 40 or sizes.mean() > 1.1 * median)
    return bool(is_skewed or sizes.min() > 40)
