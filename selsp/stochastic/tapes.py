"""Demand tapes: demand that is sampled once and then replayed for every candidate plan."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints

STRIDE = 8
"""Knots that a reader may skip at once. Each tape is padded with as many that never come."""

_LARGEST_TABULATED_MEAN = 1e6


class Tape(NamedTuple):
    """One product's demand: `quantities` at `times`, or, if it `flows`, evenly up to them."""

    times: Floats
    quantities: Floats
    flows: bool = False


class Tapes(NamedTuple):
    """Several tapes end to end, as knots of cumulative demand that begin with (0, 0)."""

    times: Floats
    totals: Floats
    first: Ints
    """Each tape's first knot, and the number of all knots at the end."""
    flows: NDArray[np.bool_]

    def knots(self, tape: int) -> tuple[Floats, Floats]:
        """One tape's times and cumulative demand."""
        part = slice(self.first[tape], self.first[tape + 1] - STRIDE)
        return self.times[part], self.totals[part]


def join(tapes: Sequence[Tape]) -> Tapes:
    """Lay tapes end to end for a kernel to read."""
    first = np.cumsum([0] + [1 + len(tape.times) + STRIDE for tape in tapes])
    times, totals = np.empty(first[-1]), np.empty(first[-1])
    for tape, begin, end in zip(tapes, first, first[1:], strict=False):
        given, quantities = (np.ascontiguousarray(part, dtype=float) for part in tape[:2])
        _write_knots(given, quantities, times[begin:end], totals[begin:end])
    return Tapes(times, totals, first, np.array([tape.flows for tape in tapes]))


def arrival_times(draw_gaps: Callable[[int], Floats], rate: float, horizon: float) -> Floats:
    """A renewal process up to `horizon`, from gaps of mean 1. A longer horizon only extends it."""
    expected = rate * horizon
    batch = int(expected + 4 * math.sqrt(expected)) + 1
    gaps = draw_gaps(batch)
    while gaps.sum() <= expected:
        gaps = np.concatenate([gaps, draw_gaps(batch)])
    return gaps[: _accumulate_until(gaps, 1 / rate, horizon)] if rate else gaps[:0]


def poisson_sizes(rng: np.random.Generator, mean: float, count: int) -> Floats:
    """Poisson variates by table look-up, several times faster than numpy's own."""
    if mean > _LARGEST_TABULATED_MEAN:
        return rng.poisson(mean, count).astype(float)
    sizes = rng.random(count)
    _invert(sizes, *_poisson_table(mean))
    return sizes


@lru_cache(maxsize=256)
def _poisson_table(mean: float) -> tuple[int, Floats, Ints]:
    """The least value, the distribution function from there, and a guide table into it."""
    reach = 9 * math.sqrt(mean) + 20  # Beyond it lies less probability than a double resolves.
    least = max(int(mean - reach), 0)
    log_ratios = np.log(mean / np.arange(least + 1, int(mean + reach)))
    log_masses = np.concatenate([[0.0], np.cumsum(log_ratios)])
    cdf = np.cumsum(np.exp(log_masses - log_masses.max()))
    cdf /= cdf[-1]
    return least, cdf, np.searchsorted(cdf, np.arange(4096) / 4096, side="right")


@kernel
def _invert(uniforms: Floats, least: int, cdf: Floats, guide: Ints) -> None:
    for draw, uniform in enumerate(uniforms):
        value = guide[int(uniform * len(guide))]
        while cdf[value] <= uniform:
            value += 1
        uniforms[draw] = least + value


@kernel
def _accumulate_until(gaps: Floats, scale: float, horizon: float) -> int:
    """Turn gaps into times in place, and count those up to the horizon."""
    time = 0.0
    for count in range(len(gaps)):
        time += gaps[count] * scale
        if time > horizon:
            return count
        gaps[count] = time
    return len(gaps)


@kernel
def _write_knots(given_times: Floats, quantities: Floats, times: Floats, totals: Floats) -> None:
    total = times[0] = totals[0] = 0.0
    for knot in range(len(quantities)):
        total += quantities[knot]
        times[knot + 1], totals[knot + 1] = given_times[knot], total
    for knot in range(len(quantities) + 1, len(times)):
        times[knot], totals[knot] = np.inf, total
