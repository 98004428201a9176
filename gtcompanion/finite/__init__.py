"""Error probabilities and thresholds at a finite size, without simulation.

These are ours: the paper's results are limits as p grows. All are for the Bernoulli design, and an
error is any difference between the declared set and the defective set. `comp_error` and `dd_error`
are exact. `approximate_error` is an approximation, and `best_thresholds` minimises it.
"""

from ._exact import comp_error, dd_error
from ._noisy_dd import approximate_error, best_thresholds

__all__ = ["approximate_error", "best_thresholds", "comp_error", "dd_error"]
