"""One reading of a user's files: its settings, what it assumed, and all that was wrong."""

import logging
import re
import shlex
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from pydantic import Field, PositiveInt, field_validator

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import Model
from selsp.line.calendar import Calendar, Weekday
from selsp.tables.values.clock_times import hour_in, weekdays_in
from selsp.tables.values.units import Dimension, TimeUnit, conversion

MOST_PROBLEMS = 50


class Settings(Model):
    """What a file may leave open."""

    time_unit: TimeUnit | None = None
    """The plant's time unit: by default the one that its demand column names, or else the day."""
    hours_per_day: Annotated[float, Field(gt=0, le=24)] = 24.0
    sales_days: tuple[Weekday, ...] | None = None
    """The weekdays on which demand comes, for a line with a calendar."""
    sales_time: Literal["all_day"] | Annotated[float, Field(ge=0, lt=24)] | None = None
    """The hour at which a day's demand comes, for such a line."""
    setup_unit: TimeUnit | None = None
    """Of the setup and changeover times whose header names no unit."""
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    layout: Literal["lines", "single", "columns", "rows"] | None = None
    sheet: str | None = None
    header_row: PositiveInt | None = None
    date_column: str | None = None
    product_column: str | None = None
    quantity_column: str | None = None
    ignore_columns: str = ""
    """Headers of a history to leave out, with commas between them."""
    where: str = ""
    """Conditions on a history's rows, such as "status=Open,Done;plant!=2"."""
    period: str | int | None = None
    """What one date of a history stands for. A number counts days."""
    sign: Literal["positive", "negative"] | None = None
    incomplete: Literal["stop", "skip", "fill"] = "stop"
    sums: Literal["leave_out", "keep"] = "leave_out"
    """What becomes of a column or row that equals the sum of others."""
    overlap: Literal["stop", "add"] = "stop"
    letter_case: Literal["merge", "keep"] = "merge"
    returns: Literal["ignore", "net"] = "ignore"
    demand: Literal["rate", "orders"] = "rate"
    """Which to plan with where both `demand_rate` and `order_rate` are known."""

    @field_validator("sales_days", mode="before")
    @classmethod
    def _are_weekdays(cls, text: Any) -> Any:
        if isinstance(text, str) and weekdays_in(text) is None:
            raise InputError(f"sales_days is {text!r:.60}; name weekdays, as in Mon-Fri or Mon,Thu")
        return weekdays_in(text) if isinstance(text, str) else text

    @field_validator("sales_time", mode="before")
    @classmethod
    def _is_a_time_of_day(cls, text: Any) -> Any:
        if text is None or text == "all_day":
            return text
        hour = hour_in(text if isinstance(text, str) else f"{text:.8g}")
        if hour is None or hour == 24:
            raise InputError(f"sales_time is {text!r:.60}; give all_day, or a time such as 12:00")
        return hour

    @field_validator("period")
    @classmethod
    def _is_a_period(cls, period: str | int | None) -> str | int | None:
        if period in (None, "day", "week", "month", "quarter", "year"):
            return period
        if not re.fullmatch("[1-9][0-9]{0,3}", str(period)):
            raise InputError("period must be day, week, month, quarter, year or a number of days")
        return int(str(period))


class Reading:
    """Gathers notes and problems, so that the user hears of all of them at once.

    A value that is not one of `Settings` is kept for the plant, such as its `storage`.
    """

    def __init__(
        self, values: Mapping[str, Any] | None = None, flags: Mapping[str, str] | None = None
    ) -> None:
        """`flags` are the command's own options for settings, which advice then names."""
        self.notes: list[str] = []
        self.problems: list[str] = []
        self.routine: set[str] = set()
        """The notes that only repeat what the files say."""
        self.columns: dict[str, str] = {}
        """What the columns of each table were read as."""
        self.has_bare_setups = False
        """Whether setup times were taken in the plant's time unit for want of their own."""
        self.calendar: Calendar | None = None
        """The line's shifts, once they have been read."""
        self.replaced_hours: float | None = None
        """The `hours_per_day` that was given, if the calendar has taken its place."""
        self.rate_unit: TimeUnit | None = None
        """The unit in the header of a line's production rates."""
        self._flags = flags or {}
        self._summaries = 0
        self._inferred: set[str] = set()
        self._values: dict[str, Any] = {}
        self._units: dict[str, TimeUnit | None] = {}
        self.set_defaults(values or {})

    def set_defaults(self, values: Mapping[str, Any]) -> None:
        """Take the values that have not been set yet."""
        self._values = {**values, **{k: v for k, v in self._values.items() if v is not None}}
        own = {key: self._values[key] for key in Settings.model_fields if key in self._values}
        self.settings = Settings(**own)
        self.plant_settings = {k: v for k, v in self._values.items() if k not in own}

    def is_given(self, key: str) -> bool:
        """Whether the user gave a setting, and the reader did not infer it."""
        return key not in self._inferred and self._values.get(key) is not None

    def infer(self, key: str, value: Any) -> None:
        """Take a setting from what the files show, unless it is set."""
        if self._values.get(key) is None:
            self._inferred.add(key)
            self.set_defaults({key: value})

    def follow(self, calendar: Calendar) -> None:
        """Let a calendar give the hours of work. A day then has 24 hours, open or not."""
        if self.settings.hours_per_day != 24:
            self.replaced_hours = self.settings.hours_per_day
        self.calendar, self._values["hours_per_day"] = calendar, 24.0
        self.set_defaults({})

    @property
    def time_unit(self) -> TimeUnit:
        """The unit that every time and rate is converted to."""
        return self.settings.time_unit or "day"

    def convert(
        self, what: str, dimension: Dimension, source: TimeUnit | None, to: TimeUnit | None = None
    ) -> float:
        """The factor that brings a column to the plant's time unit, or `to` another."""
        if to is None:
            self._units[what] = source
        if source is None:
            return 1.0
        return conversion(dimension, source, to or self.time_unit, self.settings.hours_per_day)

    @property
    def names_units(self) -> bool:
        """Whether any header has named a time unit."""
        return any(self._units.values())

    def setup_factor(self, what: str, source: TimeUnit | None) -> float:
        """As `convert`, for setup times."""
        source = source or self.settings.setup_unit
        self.has_bare_setups |= source is None
        return self.convert(what, "duration", source)

    def factor(self, dimension: Dimension, source: TimeUnit) -> float:
        """The factor from a unit that no header names, such as a history's, to the plant's."""
        return conversion(dimension, source, self.time_unit, self.settings.hours_per_day)

    def note_units(self, place: object) -> None:
        """Say which time unit was taken for the columns that name none."""
        named = set(self._units.values()) - {None}
        if unnamed := [what for what, unit in self._units.items() if unit is None]:
            self.note(
                place,
                f"no unit is named for {listing(unnamed)}, so it is the {self.time_unit}; "
                "if not, write one such as (min) or (per week) in the header",
            )
        used = {unit in ("second", "minute", "hour") for unit in (*named, self.time_unit)}
        if len(used) == 2 and "hours_per_day" not in self.settings.model_fields_set:
            self.note(
                place,
                "a day has 24 hours of work, on all seven days; if not, give a line's shifts in a "
                "table calendar, or use --set hours_per_day=16 for so many on every day",
            )

    def refuse_unknown_settings(self, of_plant: Collection[str] = ()) -> None:
        """Refuse a setting that is neither the reader's nor the plant's."""
        for name in self.plant_settings:
            if name not in of_plant:
                error = unknown_name("setting", name, {*of_plant, *Settings.model_fields})
                self.problems.append(str(error))
        self.check()

    def note(self, place: object, text: str) -> None:
        """Say what was assumed or left out."""
        if (line := f"{place}: {text}") not in self.notes:
            self.notes.append(line)

    def summarise(self, place: object, text: str, is_routine: bool = False) -> None:
        """Say what was understood, ahead of the other notes."""
        self.notes.insert(self._summaries, line := f"{place}: {text}")
        self._summaries += 1
        if is_routine:
            self.routine.add(line)

    def advice(self, **settings: object) -> str:
        """The options that give these settings, ready to paste into a shell."""
        return " ".join(
            f"{self._flags[key]} {shlex.quote(str(value))}"
            if key in self._flags
            else f"--set {key}={shlex.quote(str(value))}"
            for key, value in settings.items()
        )

    def problem(self, place: object, text: str) -> None:
        """Say what is wrong and how to settle it. Reading goes on until `check`."""
        self.problems.append(f"{place}: {text}")

    @contextmanager
    def collecting(self, place: object = None) -> Iterator[None]:
        """Count an `InputError` as one more problem."""
        try:
            yield
        except InputError as error:
            self.problems.append(str(error) if place is None else f"{place}: {error}")

    def check(self) -> None:
        """Raise one error that lists the problems so far, if there are any."""
        problems = list(dict.fromkeys(self.problems))
        self.problems = []
        if len(problems) == 1:
            raise InputError(problems[0])
        if problems:
            lines = [f"- {problem}" for problem in problems[:MOST_PROBLEMS]]
            more = ["- and more"] if len(problems) > MOST_PROBLEMS else []
            raise InputError("\n".join([f"{len(problems)} problems:", *lines, *more]))


@contextmanager
def logged_reading(settings: Mapping[str, Any]) -> Iterator[Reading]:
    """A reading whose notes go to the logger `selsp.tables`."""
    reading = Reading(settings)
    yield reading
    for note in reading.notes:
        level = logging.INFO if note in reading.routine else logging.WARNING
        logging.getLogger("selsp.tables").log(level, note)


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 row" or "2,000 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items for a message, with text in quotes."""
    values: Sequence[object] = list(items)
    shown = ", ".join(f"{value!r:.60}" for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"
