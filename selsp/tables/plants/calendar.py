"""A line's shifts and closed days, from the table `calendar`."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from selsp.core.errors import InputError
from selsp.line.calendar import MAX_SHIFTS, WEEKDAYS, Calendar, Shift, Weekday, days_text, hour_text
from selsp.line.plant import Plant
from selsp.tables import columns, limits
from selsp.tables.headers import key_of
from selsp.tables.plants.products import open_table
from selsp.tables.reading import Reading, counted
from selsp.tables.sheets.sheet import Sheet
from selsp.tables.table import Table
from selsp.tables.values.clock_times import hour_in, weekdays_in
from selsp.tables.values.dates import date_of
from selsp.tables.values.units import days_in

_CLOSED = {"", "closed", "off", "holiday", "none"}
_DAWN = 6.0
"""When a working day is taken to begin, if only its length is known."""


def read_calendar(sheet: Sheet, reading: Reading) -> Calendar:
    """The shifts. The reading keeps them, since they settle what an hour is and how sales fit."""
    table = open_table(sheet, columns.CALENDAR, reading, "day", "start", "end")
    fix = "Give the ordinary week by weekday, and only the dates that differ"
    limits.require_at_most(MAX_SHIFTS, table.body.text.height, "rows", table.place, fix)
    shifts, closed = [], []
    for day, hours in _rows(table):
        if hours is None:
            closed.append(day)
        else:
            shifts.append(Shift(day=day, start=hours[0], end=hours[1]))
    for day in {shift.day for shift in shifts} & set(closed) & set(WEEKDAYS):
        reading.problem(table.place, f"{day} is closed and also has a shift; keep one of the two")
    reading.check()
    if not shifts:
        reading.note(table.place, "has no shift, so the line works round the clock unless closed")
        shifts = [Shift(day=day, start=0, end=24) for day in WEEKDAYS if day not in closed]
    with reading.collecting(table.place):
        dates = sorted({day for day in closed if isinstance(day, date)})
        calendar = Calendar(shifts=shifts, closed=dates)
    reading.check()
    _summarise(calendar, table.place, reading)
    reading.follow(calendar)
    return calendar


def in_the_plants_terms(calendar: Calendar, place: str, reading: Reading) -> Calendar:
    """With the time unit and the days that sell, which the other tables and the sales settle."""
    works_daily = {shift.day for shift in calendar.shifts} >= set(WEEKDAYS)
    if reading.settings.sales_days is None and not works_daily:
        reading.note(
            place,
            "demand comes on all seven days, also while the line is closed; "
            f"if it does not, use {reading.advice(sales_days='Mon-Fri')}",
        )
    hour = reading.settings.sales_time
    return calendar.replace(
        sales_days=reading.settings.sales_days or WEEKDAYS,
        sales_hour=None if hour == "all_day" else hour,
        unit_hours=24 * days_in(reading.time_unit),
    )


def with_a_calendar(plant: Plant, place: Path, reading: Reading) -> Plant:
    """A plant that has no shifts works its `hours_per_day` on every day."""
    if plant.calendar:
        return plant
    hours = reading.settings.hours_per_day
    start = _DAWN if hours <= 24 - _DAWN else 0
    shifts = [Shift(day=day, start=start, end=start + hours) for day in WEEKDAYS]
    reading.note(
        place,
        f"warning: there is no table calendar, so the line works on all seven days from "
        f"{hour_text(start)} to {hour_text(start + hours)}; add one with its shifts",
    )
    return plant.in_shifts(
        Calendar(shifts=shifts, unit_hours=24 * days_in(reading.time_unit, hours))
    )


def _rows(table: Table) -> Iterator[tuple[Weekday | date, tuple[float, float] | None]]:
    """Each day of each row, with its start and end, or None if it is closed."""
    table.report_empty(["day"])
    texts = zip(*(table.texts(name) for name in ("day", "start", "end")), strict=True)
    weekly = [text is None or weekdays_in(text) is not None for text in table.texts("day")]
    dates = table.dates("day", skipped=weekly, expected="a weekday or a date")
    for row, day, (text, *times) in zip(table.rows, dates, texts, strict=True):
        with table.reading.collecting(f"{table.place}, row {row}"):
            hours = None if all(key_of(time or "") in _CLOSED for time in times) else _hours(*times)
            days = (weekdays_in(text or "") or ()) if day is None else (date_of(day),)
            yield from ((one, hours) for one in days)


def _hours(start: str | None, end: str | None) -> tuple[float, float]:
    if start is None or end is None:
        raise InputError("a shift needs a start and an end; leave both empty for a closed day")
    first, last = hour_in(start), hour_in(end)
    if first is None or last is None:
        unread = start if first is None else end
        raise InputError(f"{unread!r:.60} is not a time of day; write it as 06:00 or 22:30")
    return first, last


def _summarise(calendar: Calendar, place: str, reading: Reading) -> None:
    days = {shift.day for shift in calendar.shifts}
    week = days_text(tuple(day for day in WEEKDAYS if day in days))
    text = f"{calendar.open_hours:g} open hours a week, on {week}"
    if dates := len(calendar.closed) + len(days - set(WEEKDAYS)):
        text += f", with other hours or none on {counted(dates, 'date')}"
    reading.columns[place] = text
