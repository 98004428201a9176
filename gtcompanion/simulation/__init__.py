"""Monte Carlo estimates of a decoder's error probability, with or without a test matrix."""

from ._estimate import Estimate
from ._simulate import simulate

__all__ = ["Estimate", "simulate"]
