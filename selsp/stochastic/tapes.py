"""Demand tapes: demand that is sampled once and then replayed for every candidate plan."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.jit import Index, hot
from selsp.core.prefetch import prefetch
from selsp.core.timeline import Floats, Ints
from selsp.stochastic.variates import BLOCK, Word, log, uniform_and_bits

STRIDE = 8
"""Knots that a reader may skip at once. Each tape is padded with as many that never come."""

LARGEST_TABULATED_MEAN = 1e6
_A_CACHE_LINE = 8
_GUIDE_SHIFT = 20
"""It leaves 4,096 guides to a table of sizes, which fit the nearest cache."""


class Tape(NamedTuple):
    """One product's demand: `quantities` at `times`, or, if it `flows`, evenly up to them."""

    times: Floats
    quantities: Floats
    flows: bool = False


class PoissonOrders(NamedTuple):
    """A tape that is yet to be drawn: Poisson orders of Poisson size. `join` draws it in place.

    An order for nothing is left out. A longer horizon only extends the tape.
    """

    key: Word
    rate: float
    size: float
    """The mean, at most `LARGEST_TABULATED_MEAN`."""
    horizon: float
    flows: bool = False

    @property
    def asking_rate(self) -> float:
        """The rate of the orders that ask for something."""
        return -self.rate * math.expm1(-self.size)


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


def join(tapes: Sequence[Tape | PoissonOrders], spread: float = 5.0) -> Tapes:
    """Lay tapes end to end for a kernel to read.

    Orders get room for so many standard deviations above their mean number, and more if need be.
    """
    expected = sum(t.asking_rate * t.horizon for t in tapes if isinstance(t, PoissonOrders))
    given = sum(len(tape.times) for tape in tapes if isinstance(tape, Tape))
    room = given + int(expected + spread * (math.sqrt(expected) + 1)) + (1 + STRIDE) * len(tapes)
    times, totals = np.empty((2, room))  # The C library keeps one block for reuse, but not two.
    first = [0]
    for tape in tapes:
        begin, end = first[-1] + 1, room - STRIDE
        if (count := _write(tape, times[begin:end], totals[begin:end])) > end - begin:
            return join(tapes, 2 * spread + 1)
        end = begin + count
        times[begin - 1] = totals[begin - 1] = 0.0
        times[end : end + STRIDE], totals[end : end + STRIDE] = np.inf, totals[end - 1]
        first.append(end + STRIDE)
    flows = np.array([tape.flows for tape in tapes])
    return Tapes(times[: first[-1]], totals[: first[-1]], np.array(first), flows)


def drawn(tape: Tape | PoissonOrders) -> Tape:
    """A tape whose times and quantities can be read."""
    if isinstance(tape, Tape):
        return tape
    times, totals = join([tape]).knots(0)
    return Tape(times[1:], np.diff(totals))


def _write(tape: Tape | PoissonOrders, times: Floats, totals: Floats) -> int:
    """Write a tape's knots and count them. The count exceeds the room if they do not fit."""
    if isinstance(tape, PoissonOrders):
        gap, table = 1 / tape.asking_rate, _poisson_table(tape.size, 1)
        room = np.empty(BLOCK), np.empty(BLOCK, np.int64)
        return _draw_orders(tape.key, gap, float(tape.horizon), *table, *room, times, totals)
    if (count := len(tape.times)) <= len(times):
        times[:count] = tape.times
        _add_up(np.ascontiguousarray(tape.quantities, dtype=float), totals)
    return count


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
    if mean > LARGEST_TABULATED_MEAN:
        return rng.poisson(mean, count).astype(float)
    sizes = rng.random(count)
    _invert(sizes, *_poisson_table(mean, 0))
    return sizes


@lru_cache(maxsize=256)
def _poisson_table(mean: float, lowest: int) -> tuple[int, Ints, Ints]:
    """The least value, the first 32-bit draw beyond each value from there, and a guide table.

    Values under `lowest` are left out. A draw's top bits choose its guide. The draw plus its guide
    has the value in its high half, unless the guide spans several steps. It is then negative.
    """
    reach = 9 * math.sqrt(mean) + 20  # Beyond it lies less probability than a double resolves.
    least = max(int(mean - reach), lowest)
    log_ratios = np.log(mean / np.arange(least + 1, int(mean + reach)))
    log_masses = np.concatenate([[0.0], np.cumsum(log_ratios)])
    cdf = np.cumsum(np.exp(log_masses - log_masses.max()))
    steps = np.ceil(cdf / cdf[-1] * 2**32 - 0.5).astype(np.int64)
    starts = np.arange(0, 2**32, 1 << _GUIDE_SHIFT)
    first, last = steps.searchsorted([starts, starts + (1 << _GUIDE_SHIFT) - 1], side="right")
    guides = ((least + first + 1) << 32) - steps[first]
    return least, steps, np.where(last - first > 1, -1 - first, guides)


@hot
def _look_up(draw: int, least: int, steps: Ints, guides: Ints) -> int:
    """The Poisson variate of a draw of 32 bits."""
    guide = guides[Index(draw >> _GUIDE_SHIFT)]
    if guide >= 0:
        return int((guide + draw) >> 32)
    passed = -1 - guide
    while steps[Index(passed)] <= draw:
        passed += 1
    return int(least + passed)


@hot
def _invert(draws: Floats, least: int, steps: Ints, guides: Ints) -> None:
    for place in range(len(draws)):
        draws[place] = _look_up(int(draws[place] * 2**32), least, steps, guides)


@hot
def _draw_orders(
    key: Word,
    gap: float,
    horizon: float,
    least: int,
    steps: Ints,
    guides: Ints,
    waits: Floats,
    sizes: Ints,
    times: Floats,
    totals: Floats,
) -> int:
    time, total = 0.0, 0
    for guide in range(0, len(guides), _A_CACHE_LINE):  # The last tape has pushed them out.
        prefetch(guides, guide)
    for first in range(0, len(times), BLOCK):
        for ahead in range(first + BLOCK, first + 2 * BLOCK, _A_CACHE_LINE):
            prefetch(times, ahead)
            prefetch(totals, ahead)
        for order in range(BLOCK):
            waits[order], sizes[order] = uniform_and_bits(key, first + order)
        for order in range(BLOCK):
            waits[order] = gap * log(waits[order])
        end = min(first + BLOCK, len(times))
        for order in range(end - first):
            time -= waits[order]
            total += _look_up(sizes[order], least, steps, guides)
            times[Index(first + order)], totals[Index(first + order)] = time, total
        if time > horizon:
            while end > first and times[end - 1] > horizon:
                end -= 1
            return end
    return len(times) + 1


@hot
def _accumulate_until(gaps: Floats, scale: float, horizon: float) -> int:
    """Turn gaps into times in place, and count those up to the horizon."""
    time = 0.0
    for count in range(len(gaps)):
        time += gaps[count] * scale
        if time > horizon:
            return count
        gaps[count] = time
    return len(gaps)


@hot
def _add_up(quantities: Floats, totals: Floats) -> None:
    total = 0.0
    for knot in range(len(quantities)):
        total += quantities[knot]
        totals[knot] = total
