"""One reading of a user's files: its settings, what it assumed, and all that was wrong."""

import logging
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from pydantic import Field

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import Model
from selsp.tables.values.units import Dimension, TimeUnit, conversion

MOST_PROBLEMS = 50


class Settings(Model):
    """What a file may leave open."""

    time_unit: TimeUnit | None = None
    """The plant's time unit: by default the one that its demand column names, or else the day."""
    hours_per_day: Annotated[float, Field(gt=0, le=24)] = 24.0
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    date_column: str | None = None
    product_column: str | None = None
    quantity_column: str | None = None
    ignore_columns: str = ""
    """Headers of a history to leave out, with commas between them."""
    returns: Literal["ignore", "net"] = "ignore"
    demand: Literal["rate", "orders"] = "rate"
    """Which to plan with where both `demand_rate` and `order_rate` are known."""


class Reading:
    """Gathers notes and problems, so that the user hears of all of them at once.

    A value that is not one of `Settings` is kept for the plant, such as its `storage`.
    """

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        self.notes: list[str] = []
        self.problems: list[str] = []
        self._values: dict[str, Any] = {}
        self._units: dict[str, TimeUnit | None] = {}
        self.set_defaults(values or {})

    def set_defaults(self, values: Mapping[str, Any]) -> None:
        """Take the values that have not been set yet."""
        self._values = {**values, **{k: v for k, v in self._values.items() if v is not None}}
        own = {key: self._values[key] for key in Settings.model_fields if key in self._values}
        self.settings = Settings(**own)
        self.plant_settings = {k: v for k, v in self._values.items() if k not in own}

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

    def note_units(self, place: object) -> None:
        """Where only some columns name their time unit, say what was taken for the others."""
        named = set(self._units.values()) - {None}
        if named and (unnamed := [what for what, unit in self._units.items() if unit is None]):
            self.note(
                place,
                f"no unit is named for {listing(unnamed)}, so it is the {self.time_unit}; "
                "if not, write one such as (min) or (per week) in the header",
            )
        used = {unit in ("second", "minute", "hour") for unit in (*named, self.time_unit)}
        if len(used) == 2 and "hours_per_day" not in self.settings.model_fields_set:
            self.note(place, "a day has 24 hours of work; if not, use --set hours_per_day=16")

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
        logging.getLogger("selsp.tables").warning(note)


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items for a message, with text in quotes."""
    values: Sequence[object] = list(items)
    shown = ", ".join(f"{value!r:.60}" for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"
