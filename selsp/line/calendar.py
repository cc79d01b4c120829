"""When a line works, and on which days its products sell."""

import re
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, get_args

import numpy as np
from pydantic import Field, field_validator, model_validator

from selsp.core.errors import InputError
from selsp.core.model import Model, Positive
from selsp.core.timeline import Floats

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
WEEK = 168.0
"""In hours."""
MAX_SHIFTS = 20_000

Hour = Annotated[float, Field(ge=0, le=24)]
_Span = tuple[float, float]


class Shift(Model):
    """A stretch of work on a weekday or on a date.

    Args:
        day: ``"Mon"`` to ``"Sun"``, or a date.
        start: Hours from midnight, or a text such as ``"06:30"``.
        end: The same. A shift that ends no later than it starts runs past midnight.

    Raises:
        InputError: If the day or a time cannot be read.

    Example:
        >>> line.Shift(day="Mon", start="22:00", end="06:00").span
        (22.0, 30.0)
    """

    day: Weekday | date
    start: Hour
    end: Hour

    @field_validator("start", "end", mode="before")
    @classmethod
    def _from_the_clock(cls, hour: Any) -> Any:
        found = re.fullmatch(r"(\d\d?):([0-5]\d)", hour) if isinstance(hour, str) else None
        return int(found[1]) + int(found[2]) / 60 if found else hour

    @property
    def span(self) -> _Span:
        """Its start and end, in hours from its day's midnight."""
        return self.start, self.end + 24 * (self.end <= self.start)

    def __str__(self) -> str:
        return f"{self.day} {hour_text(self.start)} to {hour_text(self.end)}"


class Calendar(Model):
    """A week of shifts, and the dates that differ from it.

    A simulation has no dates, so it repeats the week. A schedule and a replay heed the dates too.

    Args:
        shifts: The shifts. Those of a date replace the shifts of its weekday.
        closed: Dates with no work.
        sales_days: The weekdays among which a week's demand is shared evenly.
        sales_hour: The hour at which all of a day's demand comes. With None it comes all day.
        unit_hours: The length of the plant's time unit, in hours.

    Raises:
        InputError: If shifts overlap, no weekday has one, or a closed date has one.

    Example:
        >>> days = "Mon", "Tue", "Wed", "Thu", "Fri"
        >>> line.Calendar(shifts=[line.Shift(day=day, start=6, end=22) for day in days]).open_hours
        80.0
    """

    shifts: tuple[Shift, ...] = Field(min_length=1, max_length=MAX_SHIFTS)
    closed: tuple[date, ...] = Field(default=(), max_length=MAX_SHIFTS)
    sales_days: tuple[Weekday, ...] = Field(default=WEEKDAYS, min_length=1)
    sales_hour: Annotated[float, Field(ge=0, lt=24)] | None = None
    unit_hours: Positive = 24.0

    @field_validator("sales_days")
    @classmethod
    def _in_the_weeks_order(cls, days: tuple[Weekday, ...]) -> tuple[Weekday, ...]:
        return tuple(day for day in WEEKDAYS if day in days)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        by_day = self._by_day()
        if not self.open_hours:
            raise InputError("no weekday has a shift; add the shifts of an ordinary week")
        for day in {shift.day for shift in self.shifts} & set(self.closed):
            raise InputError(f"{day} is closed and also has a shift; keep one of the two")
        for place, weekday in enumerate(WEEKDAYS):
            _require_apart(by_day[WEEKDAYS[place - 1]], by_day[weekday])
        for day in sorted(day for day in by_day if isinstance(day, date)):
            before, after = (_on(day + timedelta(step), by_day) for step in (-1, 1))
            _require_apart(before, by_day[day])
            _require_apart(by_day[day], after)
        return self

    @property
    def open_hours(self) -> float:
        """Of an ordinary week."""
        return sum(s.span[1] - s.span[0] for s in self.shifts if not isinstance(s.day, date))

    @property
    def longest_pause(self) -> float:
        """Between two shifts of ordinary weeks, in the plant's time unit."""
        spans = self.open_spans(WEEK)
        return float((spans[1:, 0] - spans[:-1, 1]).max(initial=0)) / self.unit_hours

    def open_spans(self, hours: float, start: datetime | None = None) -> Floats:
        """Rows of when work begins and ends, in hours from `start`, for at least so many hours.

        Shifts that adjoin are one row. With no `start`, ordinary weeks follow a Monday at 00:00.
        """
        by_day = self._by_day()
        if start is None:
            week = [_shifted(by_day[day], 24 * place) for place, day in enumerate(WEEKDAYS)]
            return _weekly(np.concatenate(week), _mondays(hours, None))
        midnight = datetime.combine(start.date(), time())
        late = (start - midnight) / timedelta(hours=1)
        days = range(-1, int(hours / 24) + 9)
        spans = [_shifted(_on(start.date() + timedelta(n), by_day), 24 * n - late) for n in days]
        return _joined(np.concatenate(spans))

    def selling_spans(self, hours: float, start: datetime | None = None) -> Floats:
        """As `open_spans`, for the days that sell."""
        days = np.array([WEEKDAYS.index(day) for day in self.sales_days], dtype=float)
        return _weekly(24 * np.column_stack([days, days + 1]), _mondays(hours, start))

    def sales_moments(self, hours: float, start: datetime | None = None) -> Floats:
        """The `sales_hour` of each day that sells, in hours from `start`, for so many or more."""
        days = np.array([WEEKDAYS.index(day) for day in self.sales_days])
        moments = (_mondays(hours, start)[:, None] + 24 * days + (self.sales_hour or 0)).ravel()
        return np.asarray(moments[moments >= 0])

    def _by_day(self) -> dict[Weekday | date, list[Shift]]:
        by_day: dict[Weekday | date, list[Shift]] = defaultdict(list)
        for shift in sorted(self.shifts, key=lambda shift: shift.span):
            by_day[shift.day].append(shift)
        by_day.update({day: [] for day in self.closed})
        return by_day


def hour_text(hour: float) -> str:
    """Such as "06:30"."""
    return "{:02}:{:02}".format(*divmod(round(60 * hour), 60))


def days_text(days: tuple[Weekday, ...]) -> str:
    """Such as "Mon-Fri" or "Mon,Thu"."""
    is_range = len(days) > 2 and WEEKDAYS.index(days[-1]) - WEEKDAYS.index(days[0]) < len(days)
    return f"{days[0]}-{days[-1]}" if is_range else ",".join(days)


def _on(day: date, by_day: dict[Weekday | date, list[Shift]]) -> list[Shift]:
    return by_day[day if day in by_day else WEEKDAYS[day.weekday()]]


def _shifted(shifts: list[Shift], hours: float) -> Floats:
    return np.asarray(np.reshape([shift.span for shift in shifts], (-1, 2)) + hours, dtype=float)


def _mondays(hours: float, start: datetime | None) -> Floats:
    late = (start - datetime.min) % timedelta(weeks=1) / timedelta(hours=1) if start else 0.0
    return WEEK * np.arange(-1, hours / WEEK + 3) - late


def _weekly(week: Floats, mondays: Floats) -> Floats:
    return _joined((_joined(week) + mondays[:, None, None]).reshape(-1, 2))


def _joined(spans: Floats) -> Floats:
    """From time 0 on, with the spans that adjoin as one."""
    spans = spans[spans[:, 1] > 0].clip(min=0)
    if not len(spans):
        return spans
    breaks = spans[1:, 0] > spans[:-1, 1] + 1e-7
    return np.column_stack([spans[np.append(True, breaks), 0], spans[np.append(breaks, True), 1]])


def _require_apart(today: list[Shift], tomorrow: list[Shift]) -> None:
    spans = np.concatenate([_shifted(today, 0), _shifted(tomorrow, 24)]).tolist()
    for (one, first), (other, second) in pairwise(zip(spans, [*today, *tomorrow], strict=True)):
        if (hours := min(one[1], other[1]) - other[0]) > 1e-7:
            raise InputError(
                f"the shifts {first} and {second} overlap by {hours:.3g} h; "
                "end the one when the other starts"
            )
