"""Units, as headers name them: "setup time (min)", "annual demand", "kg/h"."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from selsp.core.errors import InputError

TimeUnit = Literal["second", "minute", "hour", "day", "week", "month", "year"]
Dimension = Literal["duration", "rate", "deviation"]

_TIME_SPELLINGS: dict[TimeUnit, str] = {
    "second": "s sec secs second seconds",
    "minute": "min mins minute minutes minuten",
    "hour": "h hr hrs hour hours hourly stunde stunden",
    "day": "d day days daily tag tage",
    "week": "w wk wks week weeks weekly woche",
    "month": "mo mth month months monthly monat",
    "year": "y yr yrs year years yearly annual annum pa jahr",
}
TIME_WORDS = {word: unit for unit, words in _TIME_SPELLINGS.items() for word in words.split()}
_MEASURE_SPELLINGS = {
    "pieces": "pc pcs piece pieces ea each",
    "g": "g gram grams",
    "kg": "kg kgs kilo kilos",
    "tonnes": "t mt ton tons tonne tonnes",
    "lb": "lb lbs",
    "litres": "l litre litres liter liters",
    "hl": "hl",
    "cases": "case cases carton cartons box boxes",
    "pallets": "pallet pallets",
    "bottles": "bottle bottles",
}
MEASURES = {word: unit for unit, words in _MEASURE_SPELLINGS.items() for word in words.split()}
MONEY_WORDS = {"$", "€", "£", "¥", "usd", "eur", "gbp", "chf", "sek", "nok", "dkk"}
_UNCONVERTIBLE = re.compile(r"1?(00)+0?s?|k|thousands?|millions?|shifts?|quarter(ly|s)?|cents?")
PERCENT_WORDS = {"%", "pct", "percent"}
UNIT_WORDS = {*TIME_WORDS, *MEASURES, *MONEY_WORDS, *PERCENT_WORDS, "per", "in", "unit", "units"}


class Unit(NamedTuple):
    """What a header says of its numbers."""

    time: TimeUnit | None = None
    measure: str | None = None
    """What quantities are counted in."""


def words_of(text: str) -> list[str]:
    """Lower-case words without accents. A slash reads as "per"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).replace("/", " per ")
    plain = "".join(
        letter
        for letter in unicodedata.normalize("NFKD", spaced.casefold())
        if not unicodedata.combining(letter)
    )
    return re.findall(r"[^\W_]+|[%$€£¥]", plain.replace("p.a.", "pa"))


def unit_of(words: Sequence[str], dimension: Dimension | None) -> Unit:
    """The unit that a header's spare words name, refused if it does not suit the column."""
    for word in words:
        if _UNCONVERTIBLE.fullmatch(word) or word in PERCENT_WORDS:
            raise InputError(f"selsp cannot convert {word!r}; give plain units")
    measure = next((MEASURES[word] for word in words if word in MEASURES), None)
    if dimension is None:
        return Unit(None, measure)
    time = _duration_unit(words) if dimension == "duration" else _rate_unit(words)
    return Unit(time, measure)


def days_in(unit: TimeUnit, hours_per_day: float = 24.0) -> float:
    """The unit's length. An hour of work is a larger part of a day that has fewer of them."""
    hours = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1.0}
    days = {"day": 1.0, "week": 7.0, "month": 365 / 12, "year": 365.0}
    return hours[unit] / hours_per_day if unit in hours else days[unit]


def conversion(dimension: Dimension, source: TimeUnit, target: TimeUnit, hours: float) -> float:
    """The factor from one time unit to another. A deviation grows with the root of time."""
    power = {"duration": 1.0, "rate": -1.0, "deviation": -0.5}[dimension]
    return float((days_in(source, hours) / days_in(target, hours)) ** power)


def _duration_unit(words: Sequence[str]) -> TimeUnit | None:
    counted = words[: words.index("per")] if "per" in words else words
    times = [TIME_WORDS[word] for word in counted if word in TIME_WORDS]
    if len(times) == 1:
        return times[0]
    if times or set(counted) - {"in", "unit", "units", "time"}:
        raise InputError("this must be a length of time; name its unit as (s), (min), (h) or (day)")
    return None


def _rate_unit(words: Sequence[str]) -> TimeUnit | None:
    per = words.index("per") if "per" in words else len(words)
    times = [(index, word) for index, word in enumerate(words) if word in TIME_WORDS]
    if not times:
        return None
    index, word = times[0]
    is_adverb = word.endswith("ly") or word == "annual"
    # Without "per", "min" may be a minimum; before it, the column holds a time for one unit.
    if len(times) > 1 or not (index > per or is_adverb or (per == len(words) and word != "min")):
        raise InputError("this must be an amount per time; name its unit as, say, (per hour)")
    return TIME_WORDS[word]
