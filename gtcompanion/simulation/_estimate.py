"""An error probability estimated from independent trials."""

from dataclasses import dataclass

from scipy import special

from .._inputs import whole


@dataclass(frozen=True, repr=False)
class Estimate:
    """How many trials failed to recover the defective set exactly.

    >>> Estimate(failures=3, trials=100)
    Estimate(error=0.03, interval=(0.00623, 0.0852), failures=3, trials=100)
    """

    failures: int
    trials: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "trials", whole("trials", self.trials, 1))
        object.__setattr__(self, "failures", whole("failures", self.failures, 0, self.trials))

    @property
    def error(self) -> float:
        """The share of trials that failed."""
        return self.failures / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """The Clopper-Pearson interval, which holds the true error at least 95% of the time."""
        return clopper_pearson(self, 0.025)

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"Estimate(error={self.error:.4g}, interval=({low:.3g}, {high:.3g}), "
            f"failures={self.failures}, trials={self.trials})"
        )


def clopper_pearson(estimate: Estimate, tail: float) -> tuple[float, float]:
    """The exact binomial interval, each end of which is wrong with chance at most `tail`."""
    failures, successes = estimate.failures, estimate.trials - estimate.failures
    low = special.betaincinv(failures, successes + 1, tail) if failures else 0
    high = special.betainccinv(failures + 1, successes, tail) if successes else 1
    return float(low), float(high)
