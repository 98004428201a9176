"""Everything that takes p, k and n reads them in the same way."""

import numpy as np
import pytest

import gtcompanion as gt

NOISE = gt.Channel.symmetric(0.05)
CALLS = {
    "simulate": lambda p, k, n: gt.simulate(p, k, n, NOISE, trials=50),
    "comp_error": gt.finite.comp_error,
    "dd_error": gt.finite.dd_error,
    "approximate_error": lambda p, k, n: gt.finite.approximate_error(p, k, n, NOISE),
    "best_thresholds": lambda p, k, n: gt.finite.best_thresholds(p, k, n, NOISE),
    "bernoulli": lambda p, k, n: gt.designs.bernoulli(p, k, n).toarray().tolist(),
    "constant_column": lambda p, k, n: gt.designs.constant_column(p, k, n).toarray().tolist(),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_type_of_a_size_does_not_matter(call):
    for kind in (float, np.int8, np.float32, np.array):
        assert call(kind(100), kind(3), kind(80)) == call(100, 3, 80)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize(
    "bad",
    [{"p": 1e19}, {"p": np.ma.masked}, {"k": 0}, {"k": 101}, {"n": -1}, {"n": np.array([80])}],
)
def test_the_same_sizes_are_refused(call, bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must be"):
        call(**{"p": 100, "k": 3, "n": 80} | bad)


@pytest.mark.parametrize("method", ["counts", "matrix"])
@pytest.mark.parametrize("k", [2, 5])
def test_with_no_tests_the_formulas_agree_with_simulation(k, method):
    def simulated(decoder, channel):
        return gt.simulate(5, k, 0, channel, decoder, trials=4, method=method).error

    assert gt.finite.comp_error(5, k, 0) == simulated("comp", gt.Channel()) == (k < 5)
    assert gt.finite.dd_error(5, k, 0) == simulated("dd", gt.Channel()) == 1
    assert gt.finite.approximate_error(5, k, 0, NOISE) == simulated("ndd", NOISE) == 1


@pytest.mark.parametrize("design", [gt.designs.bernoulli, gt.designs.constant_column])
def test_a_design_may_have_no_tests(design):
    X = design(5, 2, 0)
    assert X.shape == (0, 5)
    assert gt.decoders.comp(X, gt.outcomes(X, [0, 1], NOISE)).tolist() == [0, 1, 2, 3, 4]


def test_a_threshold_past_the_range_of_floats_is_never_reached():
    assert gt.finite.approximate_error(100, 3, 80, NOISE, gt.Thresholds(1, 10**400)) == 1


def test_a_masked_number_is_not_read_as_zero():
    with pytest.raises(ValueError, match=r"^theta must"):
        gt.rates.z_achievable(np.ma.masked, 0.1)
