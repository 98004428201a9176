"""Your own pooled experiment: read its files, and decode it. See docs/files.md."""

from ._answer import Answer, analyse
from ._experiment import Experiment

__all__ = ["Answer", "Experiment", "analyse"]
