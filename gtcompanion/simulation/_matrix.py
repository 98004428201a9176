"""Trials on a real test matrix, with any design, noise model and decoder."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs import as_defectives, as_design
from ..channels import Channel
from ..designs import NoiseModel, bernoulli, constant_column, outcomes

Decoder = Callable[[Any, Any], Any]
Design = Callable[[int, int, int, float, np.random.Generator], Any]


@dataclass(frozen=True)
class MatrixTrials:
    """Called with a number of trials and a generator, it returns how many failed."""

    p: int
    k: int
    n: int
    channel: Channel | NoiseModel
    nu: float
    design: Design
    decoder: Decoder

    def __call__(self, trials: int, rng: np.random.Generator) -> int:
        return sum(not self._succeeds(rng) for _ in range(trials))

    def _succeeds(self, rng: np.random.Generator) -> bool:
        X = self._matrix(rng)
        # A user's design or decoder need not treat all items alike, so the set must be uniform.
        defectives = np.sort(rng.choice(self.p, self.k, replace=False, shuffle=False))
        # Only the defectives affect the outcomes, and passing no more saves a check of all of X.
        y = outcomes(X[:, defectives], np.ones(self.k, bool), self.channel, rng)
        declared = self.decoder(X, y)
        try:
            return np.array_equal(as_defectives(declared, self.p), defectives)
        except ValueError as error:
            raise ValueError(f"decoder must return the defectives it declares: {error}") from None

    def _matrix(self, rng: np.random.Generator) -> Any:
        if self.n == 0:  # there is nothing for a design to choose
            return as_design(np.zeros((0, self.p), bool))
        drawn = self.design(self.p, self.k, self.n, self.nu, rng)
        if self.design in (bernoulli, constant_column):
            return drawn
        try:
            X = as_design(drawn)
        except ValueError as error:
            raise ValueError(f"design must return a test matrix X: {error}") from None
        if X.shape != (self.n, self.p):
            raise ValueError(
                f"design must return a matrix of shape (n, p) = {(self.n, self.p)}; got {X.shape}"
            )
        return X
