"""Random variates for kernels that draw millions of them from thousands of streams.

A numpy generator takes as long to seed as these take for thousands of draws. The source of bits is
SplitMix64 (Steele, Lea and Flood, 2014), which computes any draw from the stream's key and the
draw's number. No draw waits for another, so the processor makes four at once, provided that the
loop calls no library. That is why the logarithm, the exponential and the sine are series here.
They are right to ten digits, and give the same digits on every processor.
"""

import math

import numpy as np

from selsp.core.jit import Index, hot
from selsp.core.timeline import Floats

Word = np.uint64

BLOCK = 128
"""So many variates are drawn in one loop, and stay in the nearest cache until they are used."""

_STEP, _MIX, _REMIX = map(Word, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))
_ONE, _ROOT_OF_HALF, _WHOLE = np.array([1.0, math.sqrt(0.5), 2.0**52]).view(Word)
"""The bits of three doubles. From 2**52 up, the lowest bits of a double count whole numbers."""
_MANTISSA, _LOW_HALF = Word(2**52 - 1), Word(2**32 - 1)
_LOG_2 = math.log(2)


@hot
def bits(key: Word, number: int) -> Word:
    """The draw of that number, counted from 0, in the stream of that key."""
    word = key + Word(number + 1) * _STEP
    word = (word ^ (word >> Word(30))) * _MIX
    word = (word ^ (word >> Word(27))) * _REMIX
    return word ^ (word >> Word(31))


@hot
def uniform_and_bits(key: Word, number: int) -> tuple[float, int]:
    """A number in (0, 1) from one half of a draw, and the other half's 32 bits."""
    word = bits(key, number)
    return _uniform(word >> Word(32)), int(word & _LOW_HALF)


@hot
def _uniform(half: Word) -> float:
    return (_whole(half) + 0.5) * 2.0**-32


@hot
def _whole(word: Word) -> float:
    """A word under 2**52 as a double, which most processors cannot convert four at once."""
    return float(Word(word | _WHOLE).view(np.float64) - 2.0**52)


@hot
def log(x: float) -> float:
    """For x > 0. It is split into a power of two and a factor m near 1: log m = 2 artanh s."""
    word = np.float64(x).view(Word) + (_ONE - _ROOT_OF_HALF)
    m = Word((word & _MANTISSA) + _ROOT_OF_HALF).view(np.float64)
    s = (m - 1) / (m + 1)
    t = s * s
    series = (2 + t * (2 / 3)) + t * t * ((2 / 5 + t * (2 / 7)) + t * t * (2 / 9 + t * (2 / 11)))
    return float((_whole(word >> Word(52)) - 1023) * _LOG_2 + s * series)


@hot
def take_logs(values: Floats) -> None:
    """In place. Several short loops overlap their steps better than one long loop does."""
    for place in range(len(values)):
        values[place] = log(values[place])


@hot
def exp(x: float) -> float:
    """For x <= 0, and no less than 1e-304. A power of two, times Pade's ratio for the rest."""
    x = max(x, -700.0)
    rounded = x * (1 / _LOG_2) + (2.0**52 + 1023)
    r = x - (rounded - (2.0**52 + 1023)) * _LOG_2
    t = r * r
    even, odd = 1680 + t * (180 + t), r * (840 + 20 * t)
    power = Word(np.float64(rounded).view(Word) << Word(52)).view(np.float64)
    return float(power * (even + odd) / (even - odd))


@hot
def sin(x: float) -> float:
    """For x within a quarter turn of 0."""
    t = x * x
    rest = 1 / 362_880 - t * (
        1 / 39_916_800 - t * (1 / 6_227_020_800 - t * (1 / 1_307_674_368_000))
    )
    return x * (1 - t * (1 / 6 - t * (1 / 120 - t * (1 / 5_040 - t * rest))))


def gammas(key: Word, shape: float, scale: float, count: int) -> Floats:
    """So many gamma variates. More only extend fewer."""
    values = np.empty(count + BLOCK)
    _fill_with_gammas(key, float(shape), float(scale), np.empty((3, BLOCK)), values)
    return values[:count]


@hot
def _fill_with_gammas(key: Word, shape: float, scale: float, room: Floats, values: Floats) -> None:
    """Marsaglia and Tsang's method (2000), on Box and Muller's normals. The last block is spare.

    For a shape under 1 it draws at shape + 1, and multiplies by exp(-E / shape) with E exponential.
    The margin by which a trial was accepted is such an E.
    """
    d, fading = (shape - 1 / 3, 0.0) if shape >= 1 else (shape + 2 / 3, -1 / shape)
    c, tried, filled = 1 / math.sqrt(9 * d), 0, 0
    trials, normals, margins = room[0], room[1], room[2]
    while filled < len(values) - BLOCK:
        for i in range(BLOCK):
            trials[i], half = uniform_and_bits(key, 2 * (tried + i))
            normals[i] = _uniform(Word(half))
            margins[i] = (_whole(bits(key, 2 * (tried + i) + 1) >> Word(12)) + 0.5) * 2.0**-52
        take_logs(trials)
        take_logs(margins)
        for i in range(BLOCK):
            normals[i] = math.sqrt(-2 * trials[i]) * sin(math.pi * (normals[i] - 0.5))
        for i in range(BLOCK):
            root = 1 + c * normals[i]
            cube = max(root * root * root, 1e-300)  # Its logarithm then refuses the trial.
            margins[i] = normals[i] * normals[i] / 2 + d * (1 - cube + log(cube)) - margins[i]
            trials[i] = scale * d * cube
        for i in range(BLOCK if fading else 0):
            trials[i] *= exp(fading * abs(margins[i]))
        for i in range(BLOCK):
            values[Index(filled)] = trials[i]
            filled += margins[i] > 0
        tried += BLOCK
