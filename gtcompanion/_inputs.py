"""Checks of sizes, channels, designs, outcomes and seeds, for everything that runs a test."""

import math
import numbers
from collections.abc import Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._validate import in_range, plain, single
from .channels import Channel

Seed = int | np.random.Generator
Bools = NDArray[np.bool_]
Indices = NDArray[np.intp]

SIZE_LIMIT = 10**18  # the most items or tests, so that counts fit in 64 bits
MATRIX_LIMIT = 10**8  # the most items, ones or outcomes that are ever held in memory


def whole(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """One whole number in [low, high]. A float such as 1e12 is accepted."""
    number = plain(value)  # compares without overflow
    real = isinstance(number, numbers.Real) and not isinstance(number, bool)
    if not (real and low <= number <= high and number != math.inf and number == int(number)):
        span = f"[{low}, inf)" if high == math.inf else f"[{low}, {high:,}]"
        raise ValueError(f"{name} must be a whole number in {span}; got {value!r}")
    return int(number)


def real(name: str, value: Any, low: float, high: float, ends: str = "[]") -> float:
    """One real number between low and high; a round bracket in `ends` leaves that end out."""
    number = plain(value)
    if not (
        isinstance(number, int | float | np.floating)
        and not isinstance(number, bool)
        and (low <= number if ends[0] == "[" else low < number)
        and (number <= high if ends[1] == "]" else number < high)
    ):
        raise ValueError(
            f"{name} must be a number in {ends[0]}{low}, {high}{ends[1]}; got {value!r}"
        )
    return float(number)


def as_population(p: float, k: float) -> tuple[int, int]:
    """The numbers of items and of defectives, with 1 <= k <= p <= 10^18."""
    p = whole("p", p, 1, SIZE_LIMIT)
    return p, whole("k", k, 1, p)


def as_sizes(
    p: float, k: float, n: float, nu: float, most_tests: int = SIZE_LIMIT
) -> tuple[int, int, int, float]:
    """The population, a number of tests from 0, and the design parameter."""
    p, k = as_population(p, k)
    return p, k, whole("n", n, 0, most_tests), as_nu(nu, k)


def as_nu(nu: float, k: int) -> float:
    """The design parameter, in (0, k] so that nu / k is a probability."""
    return single("nu", in_range("nu", nu, 0, float(k), open_low=True))


def as_channel(channel: Channel) -> Channel:
    """Refuse anything but a `Channel`, such as a bare noise level."""
    if not isinstance(channel, Channel):
        raise ValueError(f"channel must be a Channel, such as Channel.z(0.1); got {channel!r}")
    return channel


def as_generator(rng: Seed) -> np.random.Generator:
    """A generator from a seed, or the generator itself."""
    if isinstance(rng, np.random.Generator):
        return rng
    try:
        return np.random.default_rng(whole("rng", rng, 0))
    except ValueError:
        raise ValueError(
            f"rng must be a whole number in [0, inf) or a numpy.random.Generator; got {rng!r}"
        ) from None


def check_fits(what: str, count: float) -> None:
    """Refuse a matrix with too many items, ones or tests, before any memory is taken."""
    if count > MATRIX_LIMIT:
        raise ValueError(
            f"{what} must be at most {MATRIX_LIMIT:,} for a design held in memory; got "
            f'{round(count):,}. Use a smaller size, or gt.simulate(..., method="counts"), which '
            "runs COMP, DD and noisy DD under Bernoulli testing with no matrix"
        )


def as_design(X: Any) -> sparse.csc_array:
    """A 0/1 design, tests by items, in sorted compressed columns of int32 with only ones stored.

    `X` is never changed. The result may share its memory, so it must not be written to either.
    """
    if not sparse.issparse(X):
        X = _numbers("X", X)
    if X.ndim != 2:
        raise ValueError(f"X must have two dimensions, tests by items; got shape {X.shape}")
    check_fits("the number of items in X", X.shape[1])
    if isinstance(X, np.ndarray):
        return sparse.csc_array(_ones("X", X)).astype(np.int32)
    if X.format in ("csc", "csr"):
        X = _compressed_columns(X)
        if _ones("X", X.data).all() and X.has_canonical_format:
            X.data = X.data.astype(np.int32, copy=False)
            return X
    return _from_entries(X.tocoo())


def as_outcomes(y: ArrayLike, tests: int, name: str = "y") -> Bools:
    """One Boolean for each test, in a new array."""
    array = _numbers(name, y)
    if array.shape != (tests,):
        raise ValueError(
            f"{name} must have shape ({tests},), one outcome for each test (row of X); "
            f"got shape {array.shape}"
        )
    return _ones(name, array)


def as_defectives(defectives: Any, items: int) -> Indices:
    """Sorted indices, from a sequence or set of distinct indices or from a Boolean mask."""
    unordered = isinstance(defectives, Set)
    array = _numbers("defectives", list(defectives) if unordered else defectives)
    if array.dtype == bool and array.shape == (items,) and not unordered:
        return np.flatnonzero(array)
    if array.ndim != 1 or array.dtype == bool:
        raise ValueError(
            f"defectives must be a list or set of indices, or a Boolean mask of shape ({items},); "
            f"got {array.dtype} values of shape {array.shape}"
        )
    wide = array.astype(np.float64)
    valid = (wide >= 0) & (wide < items) & (wide == np.floor(wide))
    if not valid.all():
        raise ValueError(
            f"defectives must be whole numbers in [0, {items}), as items count from 0; "
            f"got {array[~valid][0]}"
        )
    indices = np.sort(wide.astype(np.intp))
    repeats = indices[1:][indices[1:] == indices[:-1]]
    if repeats.size:
        raise ValueError(
            f"defectives must be distinct; got {repeats[0]} more than once. If this is a mask "
            "of zeros and ones, give it the type bool"
        )
    return indices


def _numbers(name: str, value: Any) -> NDArray[Any]:
    """A plain array of Booleans or real numbers, with none missing."""
    parts = value if isinstance(value, list | tuple) else [value]
    if any(np.ma.is_masked(part) for part in parts):
        raise ValueError(f"{name} must have no masked entries: fill them in or leave them out")
    if sparse.issparse(value):
        raise ValueError(f"{name} must be a list or a dense array; got a sparse one")
    try:
        array = np.asarray(value)
        if array.dtype == object:  # such as a table whose columns have different types
            array = np.array(array.tolist()).reshape(array.shape)
    except ValueError:
        raise ValueError(f"{name} must be a regular array; got rows of unequal length") from None
    if array.dtype.kind not in "biuf":
        found = "text" if array.dtype.kind in "SUT" else f"values of type {array.dtype}"
        raise ValueError(f"{name} must be an array of real numbers or Booleans; got {found}")
    return array


def _ones(name: str, values: NDArray[Any]) -> Bools:
    """Where the values are 1, given that all the others are 0."""
    if values.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold only 0 and 1; got values of type {values.dtype}")
    ones = values == 1
    if not ones.all() and (wrong := ~ones & (values != 0)).any():
        raise ValueError(f"{name} must hold only 0 and 1; got {values[wrong][0]}")
    return ones


def _compressed_columns(X: Any) -> sparse.csc_array:
    """A new object over CSC or CSR data, so that SciPy's cached flags are not trusted."""
    kind = sparse.csc_array if X.format == "csc" else sparse.csr_array
    try:
        X = kind((X.data, X.indices, X.indptr), shape=X.shape)
        X.check_format(full_check=True)  # SciPy's products read out of bounds otherwise
    except ValueError as error:
        raise ValueError(f"X must be a well-formed sparse array; {error}") from None
    return X.tocsc()


def _from_entries(entries: Any) -> sparse.csc_array:
    """Compress COO entries. They are checked before adding, since small types wrap round."""
    ones = _ones("X", entries.data)
    # SciPy adds the entries stored at one position; for Booleans that is a logical or.
    data = np.ones(np.count_nonzero(ones), bool if entries.dtype == bool else np.int64)
    X = sparse.csc_array((data, (entries.row[ones], entries.col[ones])), shape=entries.shape)
    X.sum_duplicates()
    if (X.data > 1).any():
        raise ValueError(
            f"X must hold only 0 and 1; got duplicate entries that add up to {X.data.max()}"
        )
    return X.astype(np.int32)
