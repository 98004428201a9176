"""A confirmed plan, and its description in words."""

from dataclasses import dataclass
from typing import Any

from .._prose import counted
from ..channels import Channel
from ..decoders import Thresholds
from ._confirm import RISK


@dataclass(frozen=True)
class Plan:
    """What `required_tests` returns. Print it for a description in words.

    - `p`, `k`, `channel`, `target`: the problem, and the error probability that was asked for.
    - `n`, `nu`, `thresholds`: the Bernoulli design, and noisy DD's thresholds.
    - `error`, `trials`: the share of trials that failed in the confirming simulation, of how many.
    - `interval`: holds the true error with 99.9% confidence, allowing for all `attempts` at
      confirmation. Its upper end is at most `target`.
    - `asymptotic_tests`: k log2(p / k) over Theorem 5's rate at the best nu, or over COMP's if
      there are no false negatives and that is higher.
    - `capacity_bound`: log2 of (p choose k) over the capacity. Like the last, it is a limit as p
      grows and the error vanishes.
    - `individual_repeats`, `individual_threshold`: testing each item alone this many times, and
      declaring it on this many positives, is the cheapest such scheme that meets `target`.
    """

    p: int
    k: int
    channel: Channel
    target: float
    n: int
    nu: float
    thresholds: Thresholds
    error: float
    interval: tuple[float, float]
    trials: int
    attempts: int
    asymptotic_tests: float
    capacity_bound: float
    individual_repeats: int
    individual_threshold: int

    @property
    def individual_tests(self) -> int:
        """The number of tests if each item is tested separately."""
        return self.p * self.individual_repeats

    @property
    def individual_is_cheaper(self) -> bool:
        """Whether testing each item separately takes fewer tests than this plan."""
        return self.individual_tests < self.n

    def __str__(self) -> str:
        t, (low, high) = self.thresholds, self.interval
        verdict = "is cheaper" if self.individual_is_cheaper else "is not cheaper"
        return "\n".join(
            [
                f"Noisy DD needs {counted(self.n, 'test')} to find {counted(self.k, 'defective')} "
                f"among {counted(self.p, 'item')} with error at most {self.target:g}.",
                f"  Noise: false positives {self.channel.rho01:g}, "
                f"false negatives {self.channel.rho10:g}.",
                f"  Design: put each item in each test with chance nu/k, where nu = {self.nu:g}.",
                f"  Step 1: drop any item in at least {counted(t.negative, 'negative test')}.",
                "  Step 2: declare an item that is the only one left in at least "
                f"{counted(t.positive, 'positive test')}.",
                f"  Simulated error: {self.error:.4g} in {self.trials:,} trials "
                f"({1 - RISK:.1%} interval {low:.4g} to {high:.4g}, attempt {self.attempts}).",
                f"The paper's asymptotic count is {self.asymptotic_tests:,.0f} and the "
                f"capacity bound is {self.capacity_bound:,.0f}; both are limits as p grows.",
                f"Testing each item separately {verdict}: {counted(self.individual_tests, 'test')} "
                f"({self.individual_repeats:,} of each, declaring it on at least "
                f"{counted(self.individual_threshold, 'positive')}).",
            ]
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
