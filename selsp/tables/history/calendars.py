"""The period that a history's dates stand for, and each date's place among those periods."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

from selsp.core.errors import InputError
from selsp.core.timeline import Ints
from selsp.tables.history.history import Period
from selsp.tables.history.layouts.periods import YEAR, YEAR_AND_NUMBER, form_named, numbered
from selsp.tables.history.sales import Sales
from selsp.tables.reading import Reading
from selsp.tables.values.dates import Form, date_of, form_of, parse_dates

_LONG_GAP_DAYS = 28
_A_MONDAY = 4
_PERIODS: dict[str, Period] = {
    "day": Period("day"),
    "week": Period("week"),
    "month": Period("month"),
    "quarter": Period("month", 3),
    "year": Period("year"),
}
_MONTHS_IN = {_PERIODS["month"]: 1, _PERIODS["quarter"]: 3, _PERIODS["year"]: 12}
_IN_A_YEAR = {_PERIODS["week"]: 52, _PERIODS["month"]: 12, _PERIODS["quarter"]: 4}


class Calendar(NamedTuple):
    """Each of the `texts` lies in the period whose number, from 0, is its entry in `places`."""

    texts: pl.Series
    places: Ints
    period: Period
    start: date | None
    span: str
    """The first and the last date, and what showed the period, in words."""


def read_calendar(files: Sequence[Sales], place: str, reading: Reading) -> Calendar:
    """The user's `period` comes first, then the dates' form, then their header and spacing."""
    texts = pl.concat([file.dates["text"] for file in files]).unique(maintain_order=True)
    dates = files[0].layout.dates
    named = form_named(dates[-1].name) if dates and files[0].layout.kind != "rows" else None
    if all(text.startswith("#") or numbered(text) for text in texts):
        _check_order_of_files(files, texts, place, reading)
        return _numbered(texts, named, place, reading)
    spelt = _spelt_out(texts, named, place, reading)
    parsed = parse_dates(spelt, reading.settings.date_order).with_columns(text=texts)
    for file in files:
        _report_unread(file, parsed)
    reading.check()
    days = np.floor(parsed["time"].to_numpy()).astype(np.int64)
    period, why = _period(np.unique(days), set(map(form_of, spelt)), named, place, reading)
    places = _places(days, period)
    _check_gap(days, texts, files[0], place)
    ends = [int(days.argmin()), int(days.argmax())]
    first, last = (date_of(days[i]) if form_of(spelt[i]) == "day" else spelt[i] for i in ends)
    span = f"from {first} to {last}{why}"
    return Calendar(texts, places - places.min(), period, date_of(days.min()), span)


def _chosen(reading: Reading) -> Period | None:
    period = reading.settings.period
    return Period("day", period) if isinstance(period, int) else _PERIODS.get(period or "")


def _check_order_of_files(
    files: Sequence[Sales], texts: pl.Series, place: str, reading: Reading
) -> None:
    """Jan in two files may be two years or two stores."""
    if sum(file.dates.height for file in files) > len(texts) and reading.settings.overlap == "stop":
        raise InputError(
            f"{place}: several tables have the same periods, with no year or date. Add the years "
            f"or dates; if the tables cover the same time, use {reading.advice(overlap='add')}"
        )


def _numbered(texts: pl.Series, named: Form | None, place: str, reading: Reading) -> Calendar:
    """Periods without dates: Jan, W5, 12, a year, or just the rows in their order."""
    periods = [numbered(text) for text in texts]
    numbers = np.array([p.number if p else int(t[1:]) for p, t in zip(periods, texts, strict=True)])
    forms = {period.form for period in periods if period and period.form}
    if len(forms) > 1:
        raise InputError(f"{place}: the dates mix {' and '.join(sorted(forms))}s; keep one kind")
    is_years = named is None and all(map(YEAR.fullmatch, texts))
    period = _chosen(reading) or _PERIODS.get(
        "year" if is_years else min(forms, default=named or "")
    )
    if period is None:
        period = Period(reading.time_unit)
        what, fix = "number" if periods[0] else "row", reading.advice(period="week")
        reading.note(
            place, f"found no dates, so took each {what} as one {period.name}; else use, say, {fix}"
        )
    if (cycle := _IN_A_YEAR.get(period)) and numbers.min() > 0:
        # Week 51, 52, 1, 2 runs into the next year.
        turned = (numbers - numbers[0]) % max(cycle, numbers.max())
        numbers = turned if (np.diff(turned) > 0).all() else numbers
    ends = f"from {texts[int(numbers.argmin())]!r} to {texts[int(numbers.argmax())]!r}"
    return Calendar(
        texts, numbers - numbers.min(), period, None, ends if periods[0] else "a row each"
    )


def _spelt_out(texts: pl.Series, named: Form | None, place: str, reading: Reading) -> pl.Series:
    """202503 is a month, but a week if the header says so or other such dates count past 12."""
    found = [YEAR_AND_NUMBER.fullmatch(text) for text in texts]
    pairs = [(match[1] or match[4], int(match[2] or match[3])) for match in found if match]
    if len(pairs) < len(texts):
        return texts
    form = reading.settings.period or named
    highest = max(number for _, number in pairs)
    if form is None and 12 < highest <= 16:
        raise InputError(
            f"{place}: the dates count up to {highest} in a year, so they may be weeks or fiscal "
            f"periods. For weeks use {reading.advice(period='week')}; else export the days"
        )
    letter = "W" if form == "week" or (form is None and highest > 12) else ""
    letter = (
        "Q" if form == "quarter" and highest <= 4 and len({n for _, n in pairs}) > 2 else letter
    )
    return pl.Series([f"{year}-{letter}{number}" for year, number in pairs])


def _report_unread(file: Sales, parsed: pl.DataFrame) -> None:
    table, cells = file.table, file.dates.join(parsed, on="text", maintain_order="left")
    unread = cells.filter(pl.col("time").is_null())
    table.report(unread.filter(~pl.col("ambiguous")), "{} is not a date; write it as 2024-01-31")
    table.report(
        unread.filter("ambiguous").head(1),
        "{} may have the day or the month first, and the other dates do not tell; "
        "settle it with --set date_order=dmy or --set date_order=mdy",
    )
    if table.body.separator is None and _seem_swapped(cells["text"]):
        table.reading.note(
            table.place,
            "warning: dates up to the 12th are stored as dates and later ones as text, so a "
            "spreadsheet has probably swapped days and months; use the original export",
        )


def _seem_swapped(dates: pl.Series) -> bool:
    """Opening foreign dates, Excel swaps day and month where it can, and keeps the rest."""
    stored = dates.str.extract(r"^[0-9]{4}-[0-9]{2}-([0-9]{2})$").drop_nulls().cast(pl.Int64)
    typed = dates.str.extract_groups(r"^([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]").struct.unnest()
    larger = typed.cast(pl.Int64).max_horizontal().drop_nulls()
    return len(stored) > 2 and len(larger) > 2 and (stored <= 12).all() and (larger > 12).all()


def _period(
    days: Ints, forms: set[Form | None], named: Form | None, place: str, reading: Reading
) -> tuple[Period, str]:
    """The period of distinct days in order, and the evidence for it if it is not the day."""
    if chosen := _chosen(reading):
        return chosen, ""
    if len(forms) == 1 and forms != {"day"}:
        period, spaced = _PERIODS[str(min(forms, key=str))], _by_spacing(days)
        # Quarters are often written as their first or last month.
        is_longer = forms == {"month"} and len(days) > 3 and spaced in _MONTHS_IN
        return (spaced if is_longer and spaced else period), " (by the dates' form)"
    if len(longer := sorted(map(str, forms - {"day"}))) > 1:
        raise InputError(f"{place}: the dates mix {'s and '.join(longer)}s; keep one kind")
    if named and named != "day" and _fits(days, _PERIODS[named]):
        return _PERIODS[named], " (by the header)"
    if spaced := _by_spacing(days):
        return spaced, f" (by the dates' spacing; else use {reading.advice(period='day')})"
    if longer:
        raise InputError(
            f"{place}: some dates are days and some are {longer[0]}s. Keep one kind, or add them "
            f"up with {reading.advice(period=longer[0])}"
        )
    gaps = np.diff(days)
    if len(gaps) > 2 and gaps.min() == gaps.max() > 7:
        raise InputError(
            f"{place}: the dates are all {gaps[0]} days apart. If each stands for those days, use "
            f"{reading.advice(period=gaps[0])}; if for one day, use {reading.advice(period='day')}"
        )
    return _PERIODS["day"], ""


def _fits(days: Ints, period: Period) -> bool:
    """Whether nearly every date has a period to itself."""
    return len(np.unique(_places(days, period))) > 0.9 * len(days)


def _by_spacing(days: Ints) -> Period | None:
    gaps, months = np.diff(days), _months(days)
    if not len(gaps) or (len(gaps) > 2 and (gaps == 28).all()):
        return None
    at_edge = (_months(days - 1) < months).all() or (_months(days + 1) > months).all()
    for period, length in _MONTHS_IN.items():
        steps = np.diff(months)
        is_usual = len(gaps) > 1 and abs(np.median(gaps) / length - 30) <= 2
        is_regular = steps.min() == length and not (steps % length).any()
        if is_regular and (at_edge or is_usual):
            return period
    on_one_weekday = np.bincount(days % 7).max() >= 0.8 * len(days) or np.mean(gaps == 7) >= 0.8
    is_weekly = len(gaps) > 1 and on_one_weekday and 7 in gaps and np.median(gaps) >= 7
    return _PERIODS["week"] if is_weekly and _fits(days, _PERIODS["week"]) else None


def _months(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def _places(days: Ints, period: Period) -> Ints:
    if period in _MONTHS_IN:
        months = _months(days)
        is_daily = len(np.unique(months)) < len(np.unique(days))
        return (months - (0 if is_daily else int(months.min()))) // _MONTHS_IN[period]
    if period.unit == "day":
        return (days - int(days.min())) // period.length
    # A holiday moves a week's date, so the week may start up to six days before the usual weekday.
    distinct = np.unique(days)
    if len(distinct) > 1 and np.median(np.diff(distinct)) <= 3:
        return (days - _A_MONDAY) // 7
    usual = int(np.bincount(distinct % 7).argmax())
    starts = [usual - before for before in (3, 0, 6)]
    return (days - max(starts, key=lambda start: len(np.unique((distinct - start) // 7)))) // 7


def _check_gap(days: Ints, texts: pl.Series, file: Sales, place: str) -> None:
    """A mistyped year, or 1970 for a missing date, would add years without sales."""
    distinct, reading = np.unique(days), file.table.reading
    gaps = np.diff(distinct)
    if not len(gaps) or gaps.max() <= max(_LONG_GAP_DAYS, 3 * np.median(gaps)):
        return
    at = int(gaps.argmax())
    gap = f"nothing between {date_of(distinct[at])} and {date_of(distinct[at + 1])}"
    few = min(distinct[: at + 1], distinct[at + 1 :], key=len)
    is_stray = 5 * len(few) < len(distinct) and gaps[at] > max(300, gaps.sum() / 4)
    if not is_stray or reading.settings.period or len(file.layout.dates) != 1 or file.layout.labels:
        reading.note(place, f"warning: {gap}; check those dates")
        return
    strays = ",".join(f"{text}*" for text in texts.filter(np.isin(days, few))[:20])
    where = filter(None, [reading.settings.where, f"{file.layout.dates[0].title}!={strays}"])
    raise InputError(
        f"{place}: there is {gap}, which would count as no sales. Correct the stray dates, or "
        f"leave them out with {reading.advice(where=';'.join(where))}. If they are right, name "
        f"the period, as in {reading.advice(period='day')}"
    )
