"""The approximate error of noisy DD, and the thresholds that minimise it."""

import numpy as np
from scipy import special

from ..channels import Channel
from ..decoders import Thresholds
from ._model import Model
from ._problem import sizes
from ._search import search

MAX_TESTS = 10**18


def best_thresholds(p: float, k: float, n: float, channel: Channel, nu: float = 1.0) -> Thresholds:
    """The whole-number thresholds for noisy DD that minimise `approximate_error`.

    A local search, on a coarser quadrature, ranks thresholds by the odds of an error, so the choice
    stays sensible where the error rounds to 0 or to 1.

    Without false negatives the negative threshold is 1, and without false positives the positive
    threshold is 1; nothing else can do better there.

    It needs 1 <= k <= p <= 1e18, 1 <= n <= 1e18 and nu in (0, k].

    >>> best_thresholds(10_000, 50, 1866, Channel.symmetric(0.01), nu=0.9)
    Thresholds(negative=4, positive=3)
    """
    with np.errstate(all="ignore"):
        return search(_model(p, k, n, channel, nu))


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

    In 35 simulated cases with errors from 0.5 to 1e-4 it was within 2% of the simulated error at
    0.5, 3% at 0.05, and 10% below that (about the simulations' own uncertainty). That places n
    within about 1%, except where the error is nearly flat in n. It is worst for a handful of items
    (8% low at p = 7, k = 3), and may be far too low under 1e-9. As thresholds are whole numbers,
    the error at the best ones can rise a little with n before it falls again.

    It needs 1 <= k <= p <= 1e18, 1 <= n <= 1e18 and nu in (0, k].

    >>> round(approximate_error(10_000, 50, 1866, Channel.symmetric(0.01), nu=0.9), 3)
    0.045
    """
    if not (thresholds is None or isinstance(thresholds, Thresholds)):
        raise ValueError(f"thresholds must be a Thresholds or None; got {thresholds!r}")
    with np.errstate(all="ignore"):
        t = best_thresholds(p, k, n, channel, nu) if thresholds is None else thresholds
        model = _model(p, k, n, channel, nu, refine=4)
        odds = model.log_odds(np.array([t.negative], float), np.array([t.positive], float))
    return float(special.expit(odds.item()))


def _model(p: float, k: float, n: float, channel: Channel, nu: float, refine: int = 1) -> Model:
    if not isinstance(channel, Channel):
        raise ValueError(f"channel must be a Channel, such as Channel.z(0.1); got {channel!r}")
    return Model(*sizes(p, k, n, nu, MAX_TESTS), channel, refine)
