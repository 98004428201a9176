"""Argument checks shared by the package: each error names the argument and its range."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def in_range(
    name: str, value: ArrayLike, low: float, high: float = np.inf, *, open_low: bool = False
) -> Floats:
    """Return `value` as a float array, or raise unless all of it is finite and in the range."""
    span = f"{'(' if open_low or low == -np.inf else '['}{low:g}, {high:g}"
    span += ")" if high == np.inf else "]"
    try:
        raw = np.asarray(value)
        if raw.dtype.kind not in "biufO" or value is None or np.ma.is_masked(value):
            raise TypeError
        array = raw.astype(np.float64) + 0.0  # adding zero turns -0.0 into 0.0
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a real number in {span}; got {value!r}") from None
    valid = np.isfinite(array) & (array > low if open_low else array >= low) & (array <= high)
    if not valid.all():
        raise ValueError(f"{name} must be in {span}; got {np.asarray(array)[~valid][0]}")
    return np.asarray(array)


def unit(name: str, value: ArrayLike) -> Floats:
    """Check a probability or an exponent in [0, 1]."""
    return in_range(name, value, 0, 1)


def positive(name: str, value: ArrayLike) -> Floats:
    """Check a finite number above zero."""
    return in_range(name, value, 0, open_low=True)


def single(name: str, value: Floats) -> float:
    """Refuse an array where one number is needed."""
    if value.ndim:
        raise ValueError(f"{name} must be one number; got an array of shape {value.shape}")
    return float(value)


def probability(name: str, value: ArrayLike) -> float:
    """Check one number in [0, 1]."""
    return single(name, unit(name, value))


def plain(value: Any) -> Any:
    """The Python number in a NumPy scalar or a 0-d array; anything else as it is."""
    scalar = isinstance(value, np.generic | np.ndarray) and value.ndim == 0
    return value.item() if scalar and not np.ma.is_masked(value) else value


def noise_levels(rho01: ArrayLike, rho10: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Check a channel's noise levels; return them with the margin 1 - rho01 - rho10."""
    a, b = unit("rho01", rho01), unit("rho10", rho10)
    total = np.asarray(a + b)
    if (total > 1).any():
        raise ValueError(
            f"rho01 + rho10 must be in [0, 1]; got {total.max()}. Such tests mislead more often "
            "than not: flip the outcomes, and use 1 - rho01 and 1 - rho10 as the noise levels"
        )
    # When the margin is small, the subtractions in the chosen form are exact.
    low, high = np.minimum(a, b), np.maximum(a, b)
    margin = np.where(high < 0.5, (0.5 - high) + (0.5 - low), (1 - high) - low)
    # Decimal pairs such as 0.7 and 0.3 add up to 1, yet subtracting them from 1 leaves 6e-17.
    return a, b, np.where(total == 1, 0.0, margin)


def result(array: Any) -> Any:
    """Return a plain float for scalar input, and the array otherwise."""
    return float(array) if np.ndim(array) == 0 else array
