"""A design and its outcomes, with the labels that their files gave them."""

from dataclasses import dataclass

from scipy import sparse

from .._inputs import Bools


@dataclass(frozen=True, eq=False)
class Experiment:
    """A pooled experiment, as `read` returns it.

    `X` is the design, tests by items, and `y` is true for each positive test. `tests` and `items`
    label the rows and columns of `X`. `reading` says in plain words how the files were read.
    """

    X: sparse.csc_array
    y: Bools
    tests: tuple[str, ...]
    items: tuple[str, ...]
    reading: str
