"""Chances of counts of independent events, over arrays. Arguments are not checked."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ._validate import Floats


def none_of(count: ArrayLike, chance: ArrayLike) -> Floats:
    """The probability that none of `count` independent events happens."""
    return np.exp(special.xlog1py(np.asarray(count, float), -np.asarray(chance)))


def tail(count: ArrayLike, chance: ArrayLike, threshold: ArrayLike, *, upper: bool) -> Floats:
    """P(Binomial(count, chance) >= threshold) if `upper`, and else its complement."""
    count, threshold = np.asarray(count), np.asarray(threshold)
    function = special.betainc if upper else special.betaincc
    inner = function(np.maximum(threshold, 1), np.maximum(count - threshold + 1, 1), chance)
    return np.where(
        threshold < 1, float(upper), np.where(threshold > count, float(not upper), inner)
    )
