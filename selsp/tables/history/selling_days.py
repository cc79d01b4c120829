"""The days on which a history's products sell."""

import numpy as np
from numpy.typing import NDArray

from selsp.core.errors import InputError
from selsp.core.timeline import Floats, Ints
from selsp.line.calendar import WEEKDAYS, Weekday, days_text, hour_text
from selsp.tables.history.history import History
from selsp.tables.reading import Reading

_ENOUGH_DAYS = 14
_STRAY = 0.1
"""A weekday that sells under this share of what the mean weekday does is no day of sales."""


def selling_days(history: History, totals: Floats, reading: Reading) -> NDArray[np.bool_] | None:
    """Whether each period is one that sells; None if all count, as they do with no calendar.

    With a calendar, the weekdays that sell become the setting `sales_days`, unless that is set.
    Sales with no time of day are replayed at noon, so they are planned for at noon too: a plan that
    counted on their coming bit by bit would react to them sooner than it can.
    """
    if history.start is None or history.period.name != "day":
        return None
    weekday = (history.start.weekday() + np.arange(history.periods)) % 7
    sales = abs(totals).sum(axis=0)
    found = _weekdays_that_sell(sales, weekday)
    if reading.calendar and found:
        reading.infer("sales_days", found)
    if reading.calendar and (history.lines["time"] % 1 == 0.5).all():
        reading.infer("sales_time", "12:00")
    if (days := reading.settings.sales_days) is None:
        if found and found != WEEKDAYS:
            _warn_of_a_missing_calendar(history, found, reading)
        return None
    sells = np.isin(weekday, [WEEKDAYS.index(day) for day in days])
    moved = sales[~sells].sum() / (sales.sum() or 1)
    for day in reading.calendar.closed if reading.calendar else ():
        if 0 <= (period := (day - history.start).days) < history.periods and not sales[period]:
            sells[period] = False
    if not sells.any():
        raise InputError(f"{history.place}: it has no day among {days_text(days)}; add sales_days")
    stray = f"; the {moved:.1%} sold on other days counts on the next of them" if moved else ""
    hour = reading.settings.sales_time
    when = f", as coming all at once at {hour_text(hour)}" if isinstance(hour, float) else ""
    fitted = f"fitted demand on the days that sell, {days_text(days)}{when}{stray}"
    reading.note(history.place, fitted)
    return sells


def on_selling_days(totals: Floats, sells: NDArray[np.bool_]) -> Floats:
    """A column for each day that sells. What another day sold goes to the next, or the last."""
    firsts = np.append(0, np.flatnonzero(sells)[:-1] + 1)
    return np.add.reduceat(totals, firsts, axis=1)


def _weekdays_that_sell(sales: Floats, weekday: Ints) -> tuple[Weekday, ...]:
    if len(sales) < _ENOUGH_DAYS:
        return ()
    means = np.bincount(weekday, sales) / np.bincount(weekday)
    return tuple(
        day for day, mean in zip(WEEKDAYS, means, strict=True) if mean > _STRAY * means.mean()
    )


def _warn_of_a_missing_calendar(
    history: History, found: tuple[Weekday, ...], reading: Reading
) -> None:
    idle = tuple(day for day in WEEKDAYS if day not in found)
    days = "at weekends" if idle == ("Sat", "Sun") else f"on {days_text(idle)}"
    reading.note(
        history.place,
        f"warning: next to nothing sells {days}, but with no calendar all seven days count as "
        f"days of sales and of work, {7 * reading.settings.hours_per_day:g} hours a week. If a "
        "line stops then, give its shifts in a table calendar (for `selsp fit`, with --calendar)",
    )
