import numpy as np
import pytest
from scipy import stats

from selsp.stochastic.intervals import controlled_mean


def test_one_control_gives_the_intercept_of_a_regression():
    control, noise = np.random.default_rng(0).normal(size=(2, 20))
    values = 5 + 3 * control + noise
    fit = stats.linregress(control, values)
    expected = pytest.approx((fit.intercept, fit.intercept_stderr))
    assert controlled_mean(values, control[:, None]) == expected
    idle = [1e9 * control, np.full(20, 1e-7), np.zeros(20)]
    assert controlled_mean(values, np.column_stack([control, *idle])) == expected


def test_controls_that_never_vary_leave_the_plain_mean():
    values = [1.0, 4, 2, 9]
    assert controlled_mean(values, np.zeros((4, 2))) == pytest.approx((4, stats.sem(values)))
