"""Distributions fitted to a mean and a variance, with their loss functions and samplers.

The kernels take scalars and serve Python and other kernels alike.
"""

import math
from typing import NamedTuple

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats

MAX_PHASES = 10_000
"""Past this many phases an Erlang distribution is taken as normal."""


class MixedErlang(NamedTuple):
    """With probability `weight` an Erlang of `phases` at `rate`, otherwise the other one."""

    weight: float
    phases: float
    rate: float
    other_phases: float
    other_rate: float


@kernel
def normal_cdf(z: float) -> float:
    """Phi(z), the standard normal distribution function."""
    return 0.5 * math.erfc(-z / math.sqrt(2.0))


@kernel
def normal_loss(z: float) -> float:
    """G(z) = E[(Z - z)+] for a standard normal Z."""
    return math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi) - z * normal_cdf(-z)


@kernel
def normal_square_loss(z: float) -> float:
    """E[((Z - z)+)^2] for a standard normal Z."""
    return max(normal_cdf(-z) - z * normal_loss(z), 0.0)


@kernel
def fit_mixed_erlang(mean: float, variance: float) -> MixedErlang:
    """The usual fit to a positive mean and variance (Tijms, Stochastic Models, 1994).

    Up to a squared coefficient of variation of 1 it mixes k - 1 and k phases of one rate. Above,
    it mixes two exponentials that also match the gamma distribution's third moment.
    """
    scv = variance / mean**2
    if scv <= 1.0:
        k = np.floor(1.0 / scv) + 1.0
        weight = (k * scv - math.sqrt(max(k * (1.0 + scv - k * scv), 0.0))) / (1.0 + scv)
        rate = (k - weight) / mean
        return MixedErlang(weight, k - 1.0, rate, k, rate)
    fast = 2.0 / mean * (1.0 + math.sqrt((scv - 0.5) / (scv + 1.0)))
    slow = 4.0 / mean - fast
    return MixedErlang(fast * (slow * mean - 1.0) / (slow - fast), 1.0, fast, 1.0, slow)


@kernel
def excess(mean: float, variance: float, level: float) -> tuple[float, float, float]:
    """P(X > level) and the first two moments of (X - level)+, for a mixed-Erlang X.

    The first moment is the loss function: the expected shortage at that level.
    """
    gap = mean - level
    if variance <= 0.0 or mean <= 0.0:
        return (1.0, gap, gap * gap) if gap > 0.0 else (0.0, 0.0, 0.0)
    if level <= 0.0:
        return 1.0, gap, variance + gap * gap
    if mean * mean > MAX_PHASES * variance:
        sd = math.sqrt(variance)
        z = -gap / sd
        return normal_cdf(-z), sd * normal_loss(z), variance * normal_square_loss(z)
    fit = fit_mixed_erlang(mean, variance)
    a = _erlang_excess(fit.phases, fit.rate, level)
    b = _erlang_excess(fit.other_phases, fit.other_rate, level)
    p, q = fit.weight, 1.0 - fit.weight
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@kernel
def _erlang_excess(k: float, rate: float, level: float) -> tuple[float, float, float]:
    x = rate * level
    mass = math.exp(k * math.log(x) - x - math.lgamma(k + 1.0))
    tail = _poisson_below(k, x, mass)
    first = (k - x) * tail + k * mass
    second = ((k - x) ** 2 + k) * tail + k * (k - x + 1.0) * mass
    return tail, max(first, 0.0) / rate, max(second, 0.0) / rate**2


@kernel
def _poisson_below(k: float, x: float, mass: float) -> float:
    """P(N < k) for N Poisson of mean x, from mass = P(N = k), summed over the lighter tail."""
    total = 0.0
    if x < k:
        while mass > 1e-17:
            total += mass
            k += 1.0
            mass *= x / k
        return 1.0 - total
    while k > 0.0 and mass > 1e-17 * total:
        mass *= k / x
        total += mass
        k -= 1.0
    return total


def sample_mixed_erlang(rng: np.random.Generator, mean: float, cv: float, size: int) -> Floats:
    """Draws with this mean and coefficient of variation; all equal if that is 0."""
    if cv == 0:
        return np.full(size, float(mean))
    fit = fit_mixed_erlang(float(mean), float(mean * cv) ** 2)
    first = rng.spawn(1)[0].random(size) < fit.weight  # Apart, so more draws only extend fewer.
    phases = np.where(first, fit.phases, fit.other_phases)
    return rng.standard_gamma(phases) / np.where(first, fit.rate, fit.other_rate)


def fit_gamma(mean: float, variance: float) -> tuple[float, float]:
    """Shape and scale, as `rng.gamma` takes them."""
    return mean**2 / variance, variance / mean


def fit_weibull(cv: float) -> tuple[float, float]:
    """Power and scale such that scale * E**power has mean 1 and this coefficient of variation.

    E is a standard exponential draw, and the power is one over the Weibull shape.
    """
    from scipy.optimize import brentq  # Slow to import, and few plants need it.

    def surplus(power: float) -> float:
        return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) - math.log1p(cv**2)

    power = brentq(surplus, 0.0, 100.0) if cv else 0.0
    return power, 1 / math.gamma(1 + power)
