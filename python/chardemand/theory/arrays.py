"""Check the arrays that callers hand to the theory's functions."""

import numpy as np
from numpy.typing import ArrayLike

from chardemand.errors import InputError
from chardemand.estimation.moments import Array


def finite(name: str, values: ArrayLike, shape: tuple[int | None, ...] | None = None) -> Array:
    """`values` as finite floats of that shape, in which None stands for any length but 0."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"`{name}` must be a rectangular array of numbers.") from None
    if shape is not None and not _has_shape(array, shape):
        wanted = ", ".join("any" if length is None else str(length) for length in shape)
        raise InputError(f"`{name}` has shape {array.shape}, and it needs shape ({wanted}).")
    if not np.isfinite(array).all():
        raise InputError(f"`{name}` holds a missing or infinite value. Fill it or leave it out.")
    return array


def positive(name: str, values: ArrayLike, shape: tuple[int | None, ...] | None = None) -> Array:
    array = finite(name, values, shape)
    if (array <= 0).any():
        raise InputError(f"`{name}` holds {array.min():g}, and it must be above 0.")
    return array


def one_each(name: str, values: ArrayLike, length: int) -> Array:
    """A vector of that length, from such a vector or from one number."""
    array = finite(name, values)
    return np.full(length, array) if array.ndim == 0 else finite(name, array, (length,))


def covariance_matrix(name: str, values: ArrayLike, size: int) -> Array:
    matrix = finite(name, values, (size, size))
    rounding = 1e-10 * np.abs(matrix).max()
    if np.abs(matrix - matrix.T).max() > rounding or np.linalg.eigvalsh(matrix)[0] < -rounding:
        raise InputError(f"`{name}` must be symmetric, with no negative eigenvalue.")
    return matrix


def _has_shape(array: Array, shape: tuple[int | None, ...]) -> bool:
    return array.ndim == len(shape) and all(
        length > 0 if wanted is None else length == wanted
        for length, wanted in zip(array.shape, shape, strict=True)
    )
