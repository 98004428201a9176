"""The noise models and their capacities."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import entropy

from gtcompanion import Channel
from gtcompanion.channels import capacity
from tests import oracle

units = st.floats(0, 1)


def test_the_named_channels_flip_the_right_outcomes():
    assert Channel.noiseless().matrix.tolist() == [[1, 0], [0, 1]]
    assert Channel.z(0.25).matrix.tolist() == [[1, 0], [0.25, 0.75]]
    assert Channel.reverse_z(0.25).matrix.tolist() == [[0.75, 0.25], [0, 1]]
    assert Channel.symmetric(0.25).matrix.tolist() == [[0.75, 0.25], [0.25, 0.75]]


def test_a_channel_is_a_value():
    channel = Channel(np.float32(0.25), 0)
    assert {channel} == {Channel.reverse_z(0.25)}
    assert repr(channel) == "Channel(rho01=0.25, rho10=0.0)"
    with pytest.raises(dataclasses.FrozenInstanceError):
        channel.rho01 = 0.5


@pytest.mark.parametrize(
    "levels",
    [
        (0, 1e-12),
        (0.999, 0),
        (0.01, 0.1),
        (0.9, 0.05),
        (1e-300, 0.5),
        (0, 1 - 1e-12),
        (0.3, 0.7 - 1e-12),
        (0.5 - 1e-13, 0.5 - 3e-13),
    ],
)
def test_capacity_is_the_largest_mutual_information(levels):
    truth = float(oracle.capacity(*levels))
    assert Channel(*levels).capacity == pytest.approx(truth, rel=1e-9, abs=0)


def test_capacity_agrees_with_11_and_12():
    rho = np.linspace(0.01, 0.49, 25)
    z = np.log2(1 + (1 - rho) * rho ** (rho / (1 - rho)))
    np.testing.assert_allclose([capacity(0, rho), capacity(rho, 0)], [z, z], rtol=1e-13)
    np.testing.assert_allclose(capacity(rho, rho), 1 - entropy([rho, 1 - rho], base=2), rtol=1e-11)


def test_capacity_at_the_ends():
    assert Channel.noiseless().capacity == pytest.approx(1, rel=1e-15)
    assert capacity([0, 1, 0.5, 0.7, 0.1], [1, 0, 0.5, 0.3, 0.9]).tolist() == [0] * 5


@given(units, units, units)
def test_more_noise_never_adds_capacity(rho01, share, less):
    rho10 = share * (1 - rho01)
    assert 0 <= capacity(rho01, rho10) <= capacity(less * rho01, rho10) * (1 + 1e-12) <= 1 + 1e-12


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (Channel, (0.6, 0.5), r"rho01 \+ rho10 must be in \[0, 1\]; got 1.1.*flip the outcomes"),
        (Channel.symmetric, (0.6,), "flip the outcomes"),
        (capacity, ([0.1, 0.6], 0.5), "flip the outcomes"),
        (Channel, (-0.1, 0), r"rho01 must be in \[0, 1\]; got -0.1"),
        (Channel, (0, np.nan), r"rho10 must be in \[0, 1\]; got nan"),
        (Channel, ("0.1", 0), "rho01 must be a real number"),
        (Channel, ([0.1, 0.2], 0), "rho01 must be one number"),
        (Channel.z, (1.5,), r"rho must be in \[0, 1\]"),
        (Channel.reverse_z, (None,), "rho must be a real number"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
