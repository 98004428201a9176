"""Checks of the sizes that every finite-size calculation takes."""

from .._inputs import as_nu, whole

MAX_ITEMS = 10**18


def sizes(p: float, k: float, n: float, nu: float, max_tests: int) -> tuple[int, int, int, float]:
    """Checked p, k and n, and the chance nu / k that an item is in a test."""
    p = whole("p", p, 1, MAX_ITEMS)
    k = whole("k", k, 1, p)
    n = whole("n", n, 1, max_tests)
    return p, k, n, as_nu(nu, k) / k
