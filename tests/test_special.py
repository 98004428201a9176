"""D_gamma, Lambert W and Lemma 7."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtcompanion.special import d_gamma, intersection, lambert_w
from tests import oracle

sizes = st.floats(0, 1e300)
positives = st.floats(0, 1e300, exclude_min=True)


def close(truth, rel=1e-13):
    return pytest.approx(float(truth), rel=rel, abs=0)


@pytest.mark.parametrize("gamma", [1e-300, 1e-12, 0.3, 1e100])
def test_d_gamma_keeps_its_accuracy_near_and_far(gamma):
    for ratio in [0, 1e-9, 0.36, 0.37, 0.81, 0.82, 0.999, 1.001, 1.22, 1.23, 2.7, 2.8, 1e200]:
        assert d_gamma(gamma, gamma * ratio) == close(oracle.d_gamma(gamma, gamma * ratio))


def test_d_gamma_one_float_from_its_minimum():
    for t in np.nextafter(0.3, [0, 1]):
        assert d_gamma(0.3, t) == close(oracle.d_gamma(0.3, t))


def test_d_gamma_at_the_ends():
    assert d_gamma([0, 0, 2, 2], [0, 1, 0, 2]).tolist() == [0, np.inf, 2, 0]
    assert d_gamma(5e-324, 1) == close(oracle.d_gamma(5e-324, 1))


@given(sizes, sizes)
def test_d_gamma_is_never_negative_or_nan(gamma, t):
    assert d_gamma(gamma, t) >= 0


@pytest.mark.parametrize("branch", [0, -1])
def test_lambert_w_agrees_with_mpmath(branch):
    xs = [*(np.logspace(-16, -0.5, 32) - 1 / np.e), -0.2, -0.05, -1e-9, -1e-300, -5e-324]
    xs += [5e-324, 1e-9, 1, np.e, 1e308] if branch == 0 else []
    for x in xs:
        assert lambert_w(x, branch) == close(oracle.lambert_w(x, branch))


def test_lambert_w_at_the_ends():
    assert lambert_w([-1 / np.e, 0]).tolist() == [-1, 0]
    assert lambert_w([-1 / np.e, 0], branch=-1).tolist() == [-1, -np.inf]


@given(st.floats(-1 / np.e, -1e-300))
def test_both_branches_invert_w_exp_w(x):
    upper, lower = lambert_w(x), lambert_w(x, -1)
    assert lower <= -1 <= upper
    assert upper * np.exp(upper) == close(x)
    assert lower * np.exp(lower) == close(x, 1e-12)


@pytest.mark.parametrize("c", [0, 1e-6, 0.3, 1 - 1e-15, 1, 1 + 1e-15, 1.001, 4, 1e6])
@pytest.mark.parametrize("low", [2e-12, 0.2, 1.998])
def test_lemma_7_agrees_with_a_direct_search(low, c):
    for share in [0, 0.5, 0.999, 1.001]:  # (138) holds up to 1
        d = share * c * float(oracle.d_gamma(2, low))
        assert intersection(low, 2, c, d) == close(oracle.intersection(low, 2, c, d), 1e-10)


def test_lemma_7_where_141_is_zero_over_zero():
    # gamma1 + d - c gamma2 = 0 exactly.
    assert intersection(0.125, 1, 0.25, 0.125) == close(oracle.intersection(0.125, 1, 0.25, 0.125))
    assert intersection(0.25, 1, 0.25) == close(oracle.intersection(0.25, 1, 0.25, 0))


@given(positives, positives, sizes, sizes)
def test_lemma_7_stays_between_the_gammas(one, other, c, d):
    low, high = sorted([one, other])
    assert low <= intersection(low, high, c, d) <= high


def test_arguments_broadcast():
    table = intersection([[0.1], [0.2]], 1, [0.5, 1, 2])
    assert table.shape == (2, 3)
    assert table[1, 2] == close(oracle.intersection(0.2, 1, 2, 0))
    assert d_gamma([[1], [2]], [1, 2, 3]).shape == (2, 3)
    assert type(d_gamma(1, 2)) is type(lambert_w(1)) is type(intersection(1, 2, 1)) is float


def test_the_callers_floating_point_settings_survive_nesting_and_threads():
    def work(mode):
        with np.errstate(all=mode):
            for _ in range(20):
                intersection(1e-300, 1, [0, 1, 2])
            return set(np.geterr().values())

    modes = ["raise", "warn", "raise", "ignore"]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, modes)) == [{mode} for mode in modes]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (d_gamma, (-1, 1), r"gamma must be in \[0, inf\); got -1"),
        (d_gamma, (1, np.nan), r"t must be in \[0, inf\); got nan"),
        (lambert_w, (-0.4,), r"x must be in \[-0.367879, inf\)"),
        (lambert_w, (0.1, -1), r"x must be in \[-0.367879, 0\]"),
        (lambert_w, (0.1, 1), "branch must be 0 or -1; got 1"),
        (intersection, (0, 1, 1), r"gamma1 must be in \(0, inf\)"),
        (intersection, (2, 1, 1), r"gamma1 must be in \(0, gamma2\]"),
        (intersection, (1, 2, -1), r"c must be in \[0, inf\)"),
        (intersection, (1, 2, 1, -1), r"d must be in \[0, inf\)"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
