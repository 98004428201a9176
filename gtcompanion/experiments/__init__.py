"""Your own pooled experiment: read its files, and decode it. See docs/files.md."""

from ._experiment import Experiment

__all__ = ["Experiment"]
