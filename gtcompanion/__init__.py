"""An executable companion to Scarlett and Johnson's paper on noisy group testing.

The paper is "Noisy Non-Adaptive Group Testing: A (Near-)Definite Defectives Approach",
arXiv:1808.09143. Equation and theorem numbers in this package are the paper's.
"""

from . import channels, decoders, designs, experiments, finite, planning, rates, simulation, special
from .channels import Channel
from .decoders import Thresholds
from .designs import outcomes
from .experiments._decode import decode
from .planning import required_tests
from .simulation import simulate

__all__ = [
    "Channel",
    "Thresholds",
    "channels",
    "decode",
    "decoders",
    "designs",
    "experiments",
    "finite",
    "outcomes",
    "planning",
    "rates",
    "required_tests",
    "simulate",
    "simulation",
    "special",
]
