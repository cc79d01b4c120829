import math

import numpy as np
import pytest
from scipy import stats

from selsp.stochastic import variates
from selsp.stochastic.streams import Streams

KEY = Streams(0).key()


def test_the_bits_are_those_of_splitmix64():
    drawn = [variates.bits(np.uint64(1234567), number) for number in range(3)]
    assert drawn == [6457827717110365317, 3203168211198807973, 9817491932198370423]


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("log", np.append(np.geomspace(1e-300, 1e300, 999), np.linspace(0.5, 2, 999))),
        ("exp", -np.geomspace(1e-9, 700, 999)),
        ("sin", np.linspace(-math.pi / 2, math.pi / 2, 999)),
    ],
)
def test_the_series_are_right_to_ten_digits(name, points):
    found = [getattr(variates, name)(point) for point in points]
    np.testing.assert_allclose(found, getattr(np, name)(points), rtol=1e-10)


@pytest.mark.parametrize("shape", [0.02, 0.4, 1, 2.5, 1e6])
def test_gammas_are_independent_and_have_their_shape(shape):
    values, expected = variates.gammas(KEY, shape, 3, 400_000), stats.gamma(shape, scale=3)
    shares = expected.cdf(values)
    assert stats.kstest(shares, "uniform").pvalue > 0.001
    assert stats.binomtest(int((shares > 0.999).sum()), len(values), 0.001).pvalue > 0.001
    assert stats.pearsonr(shares[1:], shares[:-1]).pvalue > 0.001
    assert list(variates.gammas(KEY, shape, 3, 200)) == list(values[:200])


def test_a_key_depends_on_all_that_names_its_stream():
    keys = [KEY, Streams(1).key(), Streams(0, "a").key(), Streams(0).child("a").key()]
    assert len({*keys, Streams(0).key(1), Streams(0).key(0, "a")}) == 6
