"""Weekdays and times of day, as people type them and as spreadsheets store them."""

import re

from selsp.line.calendar import WEEKDAYS, Weekday
from selsp.tables.values.units import words_of

_SPELLINGS = (
    "mon monday mondays mo montag lundi lunes",
    "tue tuesday tuesdays tues tu di dienstag mardi martes",
    "wed wednesday wednesdays we mi mittwoch mercredi miercoles",
    "thu thursday thursdays thur thurs th do donnerstag jeudi jueves",
    "fri friday fridays fr freitag vendredi viernes",
    "sat saturday saturdays sa samstag samedi sabado",
    "sun sunday sundays su so sonntag dimanche domingo",
)
_NUMBERS = {word: day for day, words in enumerate(_SPELLINGS) for word in words.split()}
_SETS = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun", "daily": "mon-sun"}
_CLOCK = re.compile(
    r"(?:(?:1899|190[04])-\d\d-\d\d[ t])?"  # A spreadsheet's time is a moment of its first day.
    r"(?P<hour>\d\d?)(?:[:h]?(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?)? ?"
    r"(?:(?P<half>[ap])\.?m\.?|h|uhr)?"
)


def weekdays_in(text: str) -> tuple[Weekday, ...] | None:
    """The days of text such as "Monday", "Mon-Fri" or "Tue, Thu"; None if it is anything else."""
    days: list[int] = []
    for part in re.split(r"[,;/&+]| and ", _SETS.get(text.casefold().strip(), text)):
        ends = [_NUMBERS.get(" ".join(words_of(end))) for end in re.split(r"[-\u2013]| to ", part)]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return None
        days += range(first, first + (last - first) % 7 + 1)
    return tuple(dict.fromkeys(WEEKDAYS[day % 7] for day in days))


def hour_in(text: str) -> float | None:
    """The hours since midnight of "06:30", "6:30 pm", "0630", "6" or a share of the day, "0.25"."""
    if re.fullmatch(r"0[.,]\d+", text):
        return round(float(text.replace(",", ".")) * 1440) / 60
    if not (found := _CLOCK.fullmatch(" ".join(text.casefold().split()))):
        return None
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p") if hour <= 12 else 99
    hours = hour + round(int(found["minute"] or 0) + float(found["second"] or 0) / 60) / 60
    return hours if hours <= 24 else None
