"""Decoders: from a design and its outcomes to the items declared defective.

Each takes a 0/1 design `X`, tests by items, as a list or a dense or sparse array, and one 0/1
outcome for each test in `y`. It returns sorted indices that count from 0.
"""

from ._dd import Thresholds, comp, dd, ndd

__all__ = ["Thresholds", "comp", "dd", "ndd"]
