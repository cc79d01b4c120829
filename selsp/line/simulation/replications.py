"""Independent replications of a set length, as the papers simulate them."""

import math
from collections.abc import Iterable
from functools import lru_cache

from selsp.core.errors import InputError
from selsp.line.plant import Plant
from selsp.line.simulation.demand import (
    MAX_KNOTS,
    Stretch,
    Window,
    knots_a_cycle,
    sample,
    window_for,
)
from selsp.line.simulation.programme import Programme
from selsp.stochastic.streams import Streams


def timed_window(usual: Window, length: float | None, warm_up: float | None) -> Window:
    """A window with its length or its warm-up set in time units. None keeps the usual one."""
    start = usual.start if warm_up is None else warm_up
    return Window(start, start + (length or usual.end - usual.start), usual.cycle)


def longest_time(programme: Programme) -> float:
    """The most time that one simulation can hold in memory."""
    return window_for(programme, math.inf).end


def require_affordable(programme: Programme, window: Window) -> None:
    """Refuse a window that a user set and that would have to be cut short."""
    if window.end > (longest := longest_time(programme)):
        raise InputError(
            f"a replication of this plan holds at most {longest:.6g} time units, not "
            f"{window.end:.6g}; lower length or warm_up, and raise replications"
        )


def replications(plant: Plant, window: Window, streams: Streams, count: int) -> Iterable[Stretch]:
    """So many stretches of demand. Short ones are kept, since a plant's next cell wants them."""
    if count * knots_a_cycle(plant, window.cycle) * window.end / window.cycle <= MAX_KNOTS / 2:
        return _kept(plant, window, streams, count)
    return (sample(plant, window, streams, number) for number in range(count))


@lru_cache(maxsize=3)
def _kept(plant: Plant, window: Window, streams: Streams, count: int) -> tuple[Stretch, ...]:
    return tuple(sample(plant, window, streams, number) for number in range(count))
