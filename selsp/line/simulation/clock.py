"""Clocks that stand still while a line is closed, or on the days that do not sell.

In between they run so much faster that they keep pace with real time over a week. The machine works
by the first, so no control needs to know of shifts. Demand is drawn by the second.
"""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np

from selsp.core.jit import hot
from selsp.core.timeline import Floats, Ints
from selsp.line.calendar import WEEK, WEEKDAYS, Calendar

_MOMENT = 1e-7
"""In hours. What ends so near to the end of a span ends with it."""


class Pieces(NamedTuple):
    """Stretches of work, cut where the clock stands still."""

    owner: Ints
    """The stretch that each piece is of."""
    start: Floats
    end: Floats
    share: Floats
    done: Floats
    """The shares of its stretch that a piece holds, and that are done when it ends."""
    is_last: np.ndarray


@dataclass(frozen=True, eq=False)
class Clock:
    """It runs from each of `starts` to its end, and reads 0 at time 0. The last span never ends."""

    starts: Floats
    ends: Floats
    speed: float
    moment: float

    @classmethod
    def of(cls, spans: Floats, share: float, unit_hours: float) -> Self:
        """From spans in hours, which take this share of an ordinary week."""
        starts, ends = np.ascontiguousarray(spans.T / unit_hours)
        ends[-1] = np.inf
        return cls(starts, ends, 1 / share, _MOMENT / unit_hours)

    @cached_property
    def _readings(self) -> Floats:
        """At the start of each span."""
        return np.append(0.0, self.speed * np.cumsum(self.ends - self.starts)[:-1])

    def since(self, time: float) -> "Clock":
        """The same clock, with the given time as time 0."""
        later = self.ends > time + self.moment
        starts = (self.starts[later] - time).clip(min=0)
        return Clock(starts, self.ends[later] - time, self.speed, self.moment)

    def corners(self, until: float) -> Floats:
        """The times at which it starts or stops."""
        times = np.column_stack([self.starts, self.ends]).ravel()
        return times[(times > 0) & (times < until)]

    def reading(self, times: Floats | float) -> Floats:
        """What it shows at these times."""
        span = (np.searchsorted(self.starts, times, "right") - 1).clip(min=0)
        passed = np.clip(times, self.starts[span], self.ends[span]) - self.starts[span]
        return np.asarray(self._readings[span] + self.speed * passed)

    def stamps(self, times: Floats) -> Floats:
        """The readings of tapes. What comes in a pause comes a moment after the work before it."""
        stamps = np.empty(len(times))
        _stamp(self.starts, self.ends, self._readings, self.speed, 2 * self.moment, times, stamps)
        return stamps

    def time_of(self, readings: Floats, begins: bool = False) -> Floats:
        """When it shows these rising readings: first, or last for work that `begins` then."""
        times, lead = np.empty(len(readings)), self.moment if begins else -self.moment
        given = np.ascontiguousarray(readings)
        _find_times(self.starts, self.ends, self._readings, self.speed, lead, given, times)
        return times

    def pieces(self, starts: Floats, ends: Floats) -> Pieces:
        """The parts of these stretches of real time in which it runs. Each has at least one."""
        first = np.searchsorted(self.ends, starts, "right")
        counts = (np.searchsorted(self.starts, ends) - first).clip(min=1)
        owner = np.repeat(np.arange(len(starts)), counts)
        place = np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
        span, is_last = first[owner] + place, place == counts[owner] - 1
        start = np.where(place == 0, starts[owner], self.starts[span])
        end = np.minimum(ends[owner], self.ends[span])
        whole = np.bincount(owner, end - start, len(starts))[owner]
        share = np.divide(end - start, whole, out=np.ones(len(owner)), where=whole > 0)
        return Pieces(owner, start, end, share, share.cumsum() - owner, is_last)


@lru_cache(maxsize=4)
def line_clock(calendar: Calendar, until: float, start: datetime | None = None) -> Clock:
    """The clock of the shifts, which is right up to the given time."""
    hours = until * calendar.unit_hours
    spans = calendar.open_spans(hours, start)
    beyond = max(hours, spans.max(initial=0)) + 1
    spans = np.append(spans, [[beyond, beyond]], axis=0)
    return Clock.of(spans, calendar.open_hours / WEEK, calendar.unit_hours)


@lru_cache(maxsize=4)
def sales_clock(calendar: Calendar, until: float, start: datetime | None = None) -> Clock:
    """The clock of the days that sell."""
    spans = calendar.selling_spans(until * calendar.unit_hours, start)
    return Clock.of(spans, len(calendar.sales_days) / len(WEEKDAYS), calendar.unit_hours)


def corners_a_time_unit(calendar: Calendar) -> float:
    """At most how often the line opens or closes, or a day of sales begins."""
    shifts = np.count_nonzero(calendar.open_spans(WEEK)[:, 0] < WEEK)
    return (2 * shifts + len(WEEKDAYS)) * calendar.unit_hours / WEEK


@hot
def _stamp(
    starts: Floats,
    ends: Floats,
    readings: Floats,
    speed: float,
    delay: float,
    times: Floats,
    stamps: Floats,
) -> None:
    span, stamp = 0, 0.0
    for knot, time in enumerate(times):
        if time == 0:  # Each tape begins with this knot.
            span, stamp = 0, 0.0
        elif time == np.inf:
            stamp = time
        else:
            while ends[span] < time:
                span += 1
            stamp = max(stamp, readings[span] + max(speed * (time - starts[span]), delay))
        stamps[knot] = stamp


@hot
def _find_times(
    starts: Floats,
    ends: Floats,
    readings: Floats,
    speed: float,
    lead: float,
    given: Floats,
    times: Floats,
) -> None:
    span = 0
    for place, reading in enumerate(given):
        while span + 1 < len(readings) and readings[span + 1] <= reading + lead:
            span += 1
        times[place] = min(starts[span] + max(reading - readings[span], 0.0) / speed, ends[span])
