import numpy as np
import pytest
from scipy import integrate, stats

from selsp.stochastic.distributions import (
    excess,
    fit_gamma,
    fit_mixed_erlang,
    fit_weibull,
    normal_loss,
    normal_square_loss,
    sample_mixed_erlang,
)

SQUARED_CVS = [0.0004, 0.03, 0.25, 0.7, 1.0, 1.5, 9.0]


def branches(fit):
    return [
        (fit.weight, stats.gamma(fit.phases, scale=1 / fit.rate)),
        (1 - fit.weight, stats.gamma(fit.other_phases, scale=1 / fit.other_rate)),
    ]


@pytest.mark.parametrize("scv", SQUARED_CVS)
def test_the_mixed_erlang_fit_keeps_both_moments(scv):
    fit = fit_mixed_erlang(3.0, 9.0 * scv)
    moments = [sum(p * erlang.moment(n) for p, erlang in branches(fit)) for n in (1, 2)]
    assert -1e-9 <= fit.weight <= 1 + 1e-9
    assert moments == pytest.approx([3.0, 9.0 * (1 + scv)])


@pytest.mark.parametrize("scv", SQUARED_CVS)
@pytest.mark.parametrize("z", [-0.3, 0.0, 2.5])
def test_excess_agrees_with_integration(scv, z):
    sd = 3.0 * scv**0.5
    level, parts = 3.0 + z * sd, branches(fit_mixed_erlang(3.0, sd**2))
    beyond = np.linspace(0, 60 * sd, 20_001)
    tail = sum(p * erlang.sf(level + beyond) for p, erlang in parts)
    first, second = (integrate.simpson(y, x=beyond) for y in (tail, 2 * beyond * tail))
    assert excess(3.0, sd**2, level) == pytest.approx((tail[0], first, second), rel=1e-5)


def test_excess_in_the_limits():
    assert excess(3.0, 0.0, 1.0) == (1.0, 2.0, 4.0)
    assert excess(3.0, 0.0, 4.0) == (0.0, 0.0, 0.0)
    assert excess(3.0, 2.0, -1.0) == (1.0, 4.0, 18.0)
    assert excess(1e3, 1.0, 1e3) == pytest.approx((0.5, 0.398942, 0.5), rel=1e-5)


@pytest.mark.parametrize("z", [-2.0, 0.0, 1.645])
def test_normal_losses_agree_with_integration(z):
    assert normal_loss(z) == pytest.approx(stats.norm.expect(lambda x: x - z, lb=z))
    assert normal_square_loss(z) == pytest.approx(stats.norm.expect(lambda x: (x - z) ** 2, lb=z))


@pytest.mark.parametrize("cv", [0.0, 0.6, 1.0, 2.0])
def test_samples_have_the_asked_moments(cv):
    sample = sample_mixed_erlang(np.random.default_rng(1), 5.0, cv, 200_000)
    assert (sample.mean(), sample.std()) == pytest.approx((5.0, 5.0 * cv), rel=0.02)


@pytest.mark.parametrize("cv", [0.1, 1.0, 3.5])
def test_weibull_and_gamma_fits(cv):
    power, scale = fit_weibull(cv)
    assert stats.weibull_min(1 / power, scale=scale).stats() == pytest.approx((1.0, cv**2))
    shape, scale = fit_gamma(2.0, cv)
    assert stats.gamma(shape, scale=scale).stats() == pytest.approx((2.0, cv))
