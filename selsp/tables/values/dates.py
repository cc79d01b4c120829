"""Dates in any usual spelling, with day and month settled from the whole column."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Literal, NamedTuple

import polars as pl

from selsp.tables.values.units import words_of

Form = Literal["day", "week", "month", "quarter", "year"]

_MONTH_SPELLINGS = (
    "jan january januar janvier janv enero ene gennaio gen januari janeiro",
    "feb february februar fevrier fevr fev febrero febbraio februari fevereiro",
    "mar march marz mrz mars marzo maart mrt marco",
    "apr april avril avr abril abr aprile",
    "may mai mayo maggio mag mei maj maio",
    "jun june juni juin junio giugno giu junho",
    "jul july juli juillet juil julio luglio lug julho",
    "aug august aout agosto ago augustus augusti",
    "sep sept september septembre septiembre settembre set setembro",
    "oct october okt oktober octobre octubre ottobre ott outubro out",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre diciembre dic dicembre dezembro",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_SPELLINGS, 1) for name in names.split()}
_SPARE = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|de|per")
_CLOCK = (
    r"(?i)(?:T|,? (?:at )?)(?P<hour>[01]?[0-9]|2[0-3]):(?P<minute>[0-5][0-9])"
    r"(?::(?P<second>[0-5][0-9])(?:[.,][0-9]+)?)? ?(?P<half>[ap]\.?m\.?)?"
    r" ?(?:Z|[A-Z]{2,4}T|UTC|GMT)? ?(?:[+-][0-9]{2}:?(?:[0-9]{2})?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. 年년] ?(\d\d?)(?:[-/. 月월] ?(\d\d?))?[.日일月월]?")
_UNNAMED_CLOCK = re.sub(r"\?P<\w+>", "?:", _CLOCK)
WEEK_WORD = "w|wk|week|kw|cw|woche|sem|semaine|semana"
QUARTER_WORD = "q|qtr|quarter|quartal"
_EPOCH = date(1970, 1, 1)


class _Numeric(NamedTuple):
    """A date such as 01/02/2024, whose first number is the day or the month."""

    separator: str
    dmy: date | None
    mdy: date | None


def parse_dates(text: pl.Series, order: str | None = None) -> pl.DataFrame:
    """Each cell's `time` in days since 1970, and whether day and month are `ambiguous`."""
    cells = split_clock(text)
    days = _days(cells["day"].drop_nulls().unique().to_list(), order)
    return cells.join(days, on="day", how="left", maintain_order="left").select(
        time=pl.col("number") + pl.col("clock"), ambiguous=pl.col("ambiguous").fill_null(False)
    )


def split_clock(text: pl.Series) -> pl.DataFrame:
    """Each cell's text for the `day`, and its `clock` as a share of the day."""
    day = text.str.replace(_UNNAMED_CLOCK, "").str.replace(r"^([2-7][0-9]{4})[.,][0-9]+$", "${1}")
    rest = text.str.strip_prefix(day).rename("text").to_frame()
    clocks = rest.unique().with_columns(clock=_time_of_day(pl.col("text")))
    clock = rest.join(clocks, on="text", how="left", maintain_order="left")["clock"]
    return pl.DataFrame({"day": day, "clock": clock.fill_null(0)})


def form_of(text: str) -> Form | None:
    """What a date's spelling stands for, such as a month for 2024-03. None if it is no date."""
    day = re.sub(_CLOCK, "", text)
    if _read(day) is None:
        return None
    if _quarter(day):
        return "quarter"
    if week := _year_and_week(day):
        return "day" if week[2] else "week"
    is_whole = len(re.findall(r"[0-9]+", day)) > (2 if month_in(day) is None else 1)
    return "day" if is_whole or re.fullmatch(r"[0-9]{5}|[0-9]{8}", day) else "month"


def month_in(text: str) -> int | None:
    """The number of the first month that text names."""
    words = re.findall(r"[^0-9 ]+", " ".join(words_of(text)))
    return next((_MONTHS[word] for word in words if word in _MONTHS), None)


def is_date(text: str) -> bool:
    """Whether text is surely a date. A plain number could be a code or a quantity."""
    day = re.sub(_CLOCK, "", text)
    return not re.fullmatch(r"[0-9]*[.,]?[0-9]*", day) and _read(day) is not None


def date_of(day: float) -> date:
    """The date that many days after 1970 began."""
    return _EPOCH + timedelta(days=int(day // 1))


def _time_of_day(text: pl.Expr) -> pl.Expr:
    clock = text.str.extract_groups(_CLOCK).struct
    hour, minute, second = (clock[part].cast(pl.Float64) for part in ("hour", "minute", "second"))
    afternoon = clock["half"].str.to_lowercase().str.starts_with("p")
    hours = (hour % 12 + 12 * afternoon).fill_null(hour) + minute / 60 + second.fill_null(0) / 3600
    fraction = text.str.extract(r"^([.,][0-9]+)$").str.replace(",", ".").cast(pl.Float64)
    return pl.coalesce(hours / 24, fraction, 0.0)


def _days(texts: list[str], order: str | None) -> pl.DataFrame:
    readings = [_read(text) for text in texts]
    orders = _orders(reading for reading in readings if isinstance(reading, _Numeric))
    rows = []
    for text, reading in zip(texts, readings, strict=True):
        day = reading
        if isinstance(day, _Numeric):
            day = _settle(day, order or orders[day.separator])
        number = None if day is None else (day - _EPOCH).days
        rows.append((text, number, day is None and reading is not None))
    schema = {"day": pl.String, "number": pl.Float64, "ambiguous": pl.Boolean}
    return pl.DataFrame(rows, schema, orient="row")


def _orders(dates: Iterable[_Numeric]) -> dict[str, str | None]:
    """The order that dates with the same separator show, or else the whole column."""
    shown: dict[str, set[str]] = {}
    for reading in dates:
        orders = shown.setdefault(reading.separator, set())
        if not (reading.dmy and reading.mdy):
            orders.add("dmy" if reading.dmy else "mdy")
    everywhere = set().union(*shown.values())
    # No country writes the month first with points.
    likely = {s: own or ({"dmy"} if s == "." else everywhere) for s, own in shown.items()}
    return {s: min(orders) if len(orders) == 1 else None for s, orders in likely.items()}


def _settle(reading: _Numeric, order: str | None) -> date | None:
    if reading.dmy and reading.mdy and reading.dmy != reading.mdy:
        return {"dmy": reading.dmy, "mdy": reading.mdy}.get(order or "")
    return reading.dmy or reading.mdy


def _read(text: str) -> date | _Numeric | None:
    if len(text) > 60:
        return None
    if found := _YEAR_FIRST.fullmatch(text):
        return _date(int(found[1]), int(found[2]), int(found[3] or 1))
    if week := _year_and_week(text):
        return _week(week[0], week[1], week[2] or 1)
    if found := re.fullmatch(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
        first, second, year = int(found[1]), int(found[3]), _year(found[4])
        dmy, mdy = _date(year, second, first), _date(year, first, second)
        return _Numeric(found[2], dmy, mdy) if dmy or mdy else None
    if found := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?", text):
        return _date(int(found[1]), int(found[2]), int(found[3] or 1))
    if found := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return _date(int(found[2]), int(found[1]), 1)
    if re.fullmatch(r"[2-7]\d{4}", text):  # A spreadsheet's serial number.
        return date(1899, 12, 30) + timedelta(days=int(text))
    return _quarter(text) or _with_month_name(text)


def _year_and_week(text: str) -> tuple[int, int, int] | None:
    """The year, week and weekday (0 if it has none) of 2024-W05, 2024-W05-3 or KW 5/2024."""
    if found := re.fullmatch(rf"(?i)(\d{{4}})[\W_]?(?:{WEEK_WORD})[\W_]?(\d\d?)(?:-(\d))?", text):
        return int(found[1]), int(found[2]), int(found[3] or 0)
    if found := re.fullmatch(rf"(?i)(?:{WEEK_WORD})[\W_]{{0,2}}(\d\d?)[\W_]{{1,2}}(\d{{4}})", text):
        return int(found[2]), int(found[1]), 0
    return None


def _quarter(text: str) -> date | None:
    year, quarter = r"(?:FY ?)?(?P<year>\d{4})", rf"(?:{QUARTER_WORD}) ?(?P<quarter>[1-4])"
    for pattern in (rf"{year}[\W_]?{quarter}", rf"{quarter}[\W_]?{year}"):
        if found := re.fullmatch(pattern, text, re.IGNORECASE):
            return _date(int(found["year"]), 3 * int(found["quarter"]) - 2, 1)
    return None


def _with_month_name(text: str) -> date | None:
    parts = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words_of(text)))
    numbers = [part for part in parts if part.isdecimal()]
    words = [part for part in parts if part not in numbers and not _SPARE.fullmatch(part)]
    if len(words) != 1 or words[0] not in _MONTHS or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1 and len(numbers[0]) != 4 and not re.fullmatch(r"\D+-\d\d", text):
        return None  # "Jan 24" may be a day without its year; Excel writes a month as Jan-24.
    day, year = ["1", *numbers][-2:]
    if len(day) == 4:
        day, year = year, day
    is_plausible = len(year) in (2, 4) and len(day) <= 2
    return _date(_year(year), _MONTHS[words[0]], int(day)) if is_plausible else None


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 70 else 1900)


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if 1950 <= year < 2200 else None
    except ValueError:
        return None


def _week(year: int, week: int, day: int) -> date | None:
    """Other calendars than ISO's have a week 0 or 53 in any year, which straddles New Year."""
    if not (1950 <= year < 2200 and week <= 53 and 1 <= day <= 7):
        return None
    return date.fromisocalendar(year, 1, day) + timedelta(weeks=week - 1)
