"""The days that a schedule covers. Its times are in the plant's unit, from 0 at its start."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property

import numpy as np

from selsp.core.errors import InputError
from selsp.core.timeline import Floats, Series
from selsp.line.calendar import WEEK, Calendar
from selsp.line.simulation.clock import Clock, line_clock, sales_clock

MAX_DAYS = 366
_YEARS = (1971, 2999)


@dataclass(frozen=True)
class Horizon:
    """So many days of a calendar. The first is that of `start`, and the last ends at midnight."""

    calendar: Calendar
    start: datetime
    days: int

    def __post_init__(self) -> None:
        if not 1 <= self.days <= MAX_DAYS:
            raise InputError(f"a schedule covers 1 to {MAX_DAYS} days, not {self.days:,}")
        if not _YEARS[0] <= self.start.year <= _YEARS[1]:
            raise InputError(f"the schedule would start in the year {self.start.year}; correct it")

    @cached_property
    def midnights(self) -> Floats:
        """When each day begins, which for the first may be before 0, and when the last ends."""
        first = self.time_of(datetime.combine(self.start.date(), time()))
        return first + self.day * np.arange(self.days + 1)

    @property
    def end(self) -> float:
        """No changeover of the plan's begins after it, but a run may end after it."""
        return float(self.midnights[-1])

    @property
    def day(self) -> float:
        """The length of a day."""
        return 24 / self.calendar.unit_hours

    @property
    def instant(self) -> float:
        """The time that a step in stock takes, so that stock has one value at each time."""
        return 1e-5 / self.calendar.unit_hours

    @property
    def reach(self) -> float:
        """How far the shifts and the days that sell are laid out."""
        return self.end + MAX_DAYS * self.day

    @cached_property
    def clock(self) -> Clock:
        """Of the shifts, with the calendar's dates."""
        return line_clock(self.calendar, self.reach, self.start)

    @cached_property
    def pace(self) -> Series:
        """The cumulative demand of a product that sells one unit a time unit."""
        calendar, reach = self.calendar, self.reach
        if calendar.sales_hour is None:
            sales = sales_clock(calendar, reach, self.start)
            times = np.concatenate([[0.0], sales.corners(reach), [reach]])
            return Series(times, sales.reading(times))
        hours = calendar.sales_moments(reach * calendar.unit_hours, self.start)
        day = WEEK / len(calendar.sales_days) / calendar.unit_hours
        return self.steps(hours / calendar.unit_hours, np.full(len(hours), day))

    def steps(self, times: Floats, sizes: Floats) -> Series:
        """The running total of amounts that come at these times, or at once if that has passed."""
        moments, places = np.unique(times.clip(min=2 * self.instant), return_inverse=True)
        totals = np.append(0.0, np.bincount(places, sizes, len(moments)).cumsum())
        corners = np.column_stack([moments - self.instant, moments]).ravel()
        return Series(np.append(0.0, corners), np.repeat(totals, 2)[:-1])

    def time_of(self, moment: datetime) -> float:
        """A moment as a time of the schedule."""
        return (moment - self.start) / timedelta(hours=self.calendar.unit_hours)

    def moment(self, when: float) -> datetime:
        """A time of the schedule, to the second."""
        return self.start + timedelta(seconds=round(when * self.calendar.unit_hours * 3600))

    def open_hours(self, start: float, end: float) -> float:
        """The hours of work between two times."""
        readings = self.clock.reading(np.array([start, end]))
        return float((readings[1] - readings[0]) / self.clock.speed * self.calendar.unit_hours)
