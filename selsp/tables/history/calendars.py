"""When each row of a history happened, counted in days, weeks or months from the first."""

from typing import NamedTuple

import numpy as np
import polars as pl

from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.tables.headers import key_of
from selsp.tables.reading import Reading
from selsp.tables.table import Table
from selsp.tables.values.dates import date_of, parse_dates
from selsp.tables.values.units import TIME_WORDS, TimeUnit, words_of

_LONG_GAP_DAYS = 28


class Calendar(NamedTuple):
    """Each row's time in periods. A row without a time of day falls in its period's middle."""

    times: Floats
    grain: TimeUnit


def read_calendar(table: Table) -> Calendar:
    """From the date column, from columns for year, month and day, or from numbered periods."""
    if "date" not in table.found:
        return _numbered(table, np.arange(table.body.text.height, dtype=float), "")
    table.report_empty(["date"])
    cells = table.body.cells([table.found["date"]])
    if cells["text"].str.contains(r"^[0-9]{1,4}$").all():
        if (joined := _joined_date(table)) is None:
            header = table.headers[table.found["date"]]
            return _numbered(table, cells["text"].cast(pl.Float64).fill_null(0).to_numpy(), header)
        cells = cells.with_columns(text=joined)
    return dated(table, cells)


def dated(table: Table, cells: pl.DataFrame) -> Calendar:
    """From cells that hold dates. The dates' spacing tells the grain."""
    cells = cells.hstack(parse_dates(cells["text"], table.reading.settings.date_order))
    unread = cells.filter(pl.col("time").is_null() & pl.col("text").is_not_null())
    table.report(unread.filter(~pl.col("ambiguous")), "{} is not a date; write it as 2024-01-31")
    table.report(
        unread.filter("ambiguous").head(1),
        "{} may have the day or the month first, and the other dates do not tell; "
        "settle it with --set date_order=dmy or --set date_order=mdy",
    )
    if cells["time"].has_nulls():
        return Calendar(np.zeros(cells.height), "day")
    if table.body.separator is None:
        _note_swapped(table, cells["text"].unique())
    return _by_grain(cells["time"].to_numpy(), table.place, table.reading)


def _note_swapped(table: Table, dates: pl.Series) -> None:
    """Opening foreign dates, Excel swaps day and month where it can, and keeps the rest."""
    stored = dates.str.extract(r"^[0-9]{4}-[0-9]{2}-([0-9]{2}) ").drop_nulls().cast(pl.Int64)
    typed = dates.str.extract_groups(r"^([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]").struct.unnest()
    larger = typed.cast(pl.Int64).max_horizontal().drop_nulls()
    if len(stored) > 2 and len(larger) > 2 and (stored <= 12).all() and (larger > 12).all():
        table.reading.note(
            table.place,
            "warning: dates up to the 12th are stored as dates and later ones as text, so a "
            "spreadsheet has probably swapped days and months; use the original export",
        )


def _by_grain(times: Floats, place: str, reading: Reading) -> Calendar:
    days = np.unique(np.floor(times))
    gaps = np.diff(days)
    span = f"from {date_of(days[0])} to {date_of(days[-1])}"
    months = np.floor(times).astype("datetime64[D]").astype("datetime64[M]").astype(float)
    if len(days) > 2 and 28 <= np.median(gaps) <= 31 and len(np.unique(months)) == len(days):
        calendar = Calendar(months - months.min() + 0.5, "month")
    elif len(days) > 2 and np.median(gaps) == 7 and not (gaps % 7).any():
        calendar = Calendar((times - days[0]) // 7 + 0.5, "week")
    else:
        calendar = Calendar(times - days[0] + (0 if (times % 1).any() else 0.5), "day")
    periods = int(calendar.times.max()) + 1
    reading.note(place, f"read {periods:,} {calendar.grain}s, {span}")
    if len(gaps) and gaps.max() > max(_LONG_GAP_DAYS, 3 * np.median(gaps)):
        before, after = (date_of(days[gaps.argmax() + step]) for step in (0, 1))
        reading.note(place, f"warning: nothing between {before} and {after}; check those dates")
    return calendar


def _joined_date(table: Table) -> pl.Series | None:
    """A date from separate columns such as year, month and day."""
    parts = {key_of(header): pl.col(str(index)) for index, header in enumerate(table.headers)}
    own = key_of(table.headers[table.found["date"]])
    if not {"year", "month"} & (parts.keys() - {own}):
        return None
    for names, joint in (
        (("year", "month", "day"), "-"),
        (("year", "week"), "-W"),
        (("year", "month"), "-"),
    ):
        if own in names and parts.keys() >= set(names):
            date = pl.concat_str([parts[name] for name in names], separator=joint)
            return table.body.text.select(date.fill_null("")).to_series()
    raise InputError(f"{table.place}: cannot tell the dates from these columns; add a column date")


def _numbered(table: Table, numbers: Floats, header: str) -> Calendar:
    named = [TIME_WORDS[word] for word in words_of(header) if word in TIME_WORDS]
    grain = named[0] if named else table.reading.time_unit
    table.reading.note(
        table.place, f"found no dates, so took each {header or 'row'} as one {grain}"
    )
    return Calendar(numbers - numbers.min() + 0.5, grain)
