"""The approximate error of noisy DD, and the search for the thresholds that minimise it."""

import math

import numpy as np
from scipy import special

from ..channels import Channel
from ..decoders import Thresholds
from ._model import Model
from ._problem import sizes

MAX_TESTS = 10**18
_OFFSETS = np.arange(-2, 3)
_GAIN = 1e-6  # a smaller fall in the log odds is not worth a move
_MAX_ROUNDS = 200


def best_thresholds(p: float, k: float, n: float, channel: Channel, nu: float = 1.0) -> Thresholds:
    """The whole-number thresholds for noisy DD that minimise `approximate_error`.

    A local search ranks thresholds by the odds of an error, so the choice stays sensible where the
    error rounds to 0 or to 1. Without false negatives the negative threshold is 1, and without
    false positives the positive threshold is 1; nothing else can do better there.

    It needs 1 <= k <= p <= 1e18, 1 <= n <= 1e18 and nu in (0, k].

    >>> best_thresholds(10_000, 50, 1866, Channel.symmetric(0.01), nu=0.9)
    Thresholds(negative=4, positive=3)
    """
    with np.errstate(all="ignore"):
        return _search(_model(p, k, n, channel, nu), channel)


def approximate_error(
    p: float,
    k: float,
    n: float,
    channel: Channel,
    thresholds: Thresholds | None = None,
    nu: float = 1.0,
) -> float:
    """An approximation to the probability that noisy DD fails, at the best thresholds if None.

    It averages over the numbers of negative tests, of flipped tests and of non-defectives that
    survive step 1, and treats the items' counts of lone positive tests as independent given those.
    It is neither exact nor a bound: confirm a figure with `simulate` before citing it.

    It needs 1 <= k <= p <= 1e18, 1 <= n <= 1e18 and nu in (0, k].

    >>> round(approximate_error(10_000, 50, 1866, Channel.symmetric(0.01), nu=0.9), 3)
    0.045
    """
    if not (thresholds is None or isinstance(thresholds, Thresholds)):
        raise ValueError(f"thresholds must be a Thresholds or None; got {thresholds!r}")
    with np.errstate(all="ignore"):
        model = _model(p, k, n, channel, nu)
        t = _search(model, channel) if thresholds is None else thresholds
        odds = model.log_odds(np.array([t.negative], float), np.array([t.positive], float))
    return float(special.expit(odds.item()))


def _model(p: float, k: float, n: float, channel: Channel, nu: float) -> Model:
    if not isinstance(channel, Channel):
        raise ValueError(f"channel must be a Channel, such as Channel.z(0.1); got {channel!r}")
    return Model(*sizes(p, k, n, nu, MAX_TESTS), channel)


def _search(model: Model, channel: Channel) -> Thresholds:
    """Move a 5 by 5 grid to its best point, shrinking it until the centre beats all its neighbours.

    The first grid spans the mean counts of defectives and non-defectives. A step grows again when
    the best point is on the edge, so the search can travel far.
    """
    free = np.array([channel.rho10 > 0, channel.rho01 > 0])
    if not free.any():
        return Thresholds(1, 1)
    low, high = np.array([model.negative_means, model.positive_means]).T
    high = np.maximum(high, low + 3 * np.sqrt(low))
    step = np.maximum(np.round((high - low) / 6), 1) * free
    centre = np.where(free, np.maximum(np.round(low + 2.5 * step), 3), 1)
    best = math.inf
    for _ in range(_MAX_ROUNDS):
        axes = [
            np.unique(np.maximum(c + s * _OFFSETS, 1)) for c, s in zip(centre, step, strict=True)
        ]
        odds = model.log_odds(*axes)
        row, column = np.unravel_index(np.argmin(odds), odds.shape)
        edge = np.zeros(2, bool)
        if odds[row, column] < best - _GAIN:
            point = np.array([axes[0][row], axes[1][column]])
            edge = (abs(point - centre) >= 2 * step) & (point > 1)
            centre, best = point, odds[row, column]
        if not edge.any() and step.max() == 1:
            break
        step = np.where(edge, np.ceil(1.5 * step), np.ceil(step / (1 if edge.any() else 3)))
    return Thresholds(int(centre[0]), int(centre[1]))
