"""An executable companion to Scarlett and Johnson's paper on noisy group testing.

The paper is "Noisy Non-Adaptive Group Testing: A (Near-)Definite Defectives Approach",
arXiv:1808.09143. Equation and theorem numbers in this package are the paper's.
"""

from . import channels, rates, special
from .channels import Channel

__all__ = ["Channel", "channels", "rates", "special"]
