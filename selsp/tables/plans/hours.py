"""A plan's times as hours and minutes of work, written and read."""

import math
import re
from typing import NamedTuple, Self

from selsp import line
from selsp.core.model import BasePlant
from selsp.tables.reading import Reading
from selsp.tables.values.units import TimeUnit, days_in

_PART = r"(?:([0-9]+(?:\.[0-9]+)?) ?{} ?)?"
_SPELLED = re.compile("".join(map(_PART.format, ("h", "min", "s"))), re.IGNORECASE)


class Hours(NamedTuple):
    """What one time unit of a plant is in calendar days, and in hours of work."""

    unit: TimeUnit = "day"
    days: float = 1.0
    work: float = 24.0

    @classmethod
    def of(cls, plant: BasePlant, reading: Reading) -> Self:
        """With a calendar, a time unit has its share of the week's shifts."""
        if isinstance(plant, line.Plant) and plant.calendar:
            length = plant.calendar.unit_hours
            return cls(reading.time_unit, length / 24, length * plant.open_share)
        days = days_in(reading.time_unit, reading.settings.hours_per_day)
        return cls(reading.time_unit, days, days * reading.settings.hours_per_day)

    @property
    def a_week(self) -> float:
        """The hours of work in seven days."""
        return 7 * self.work / self.days

    def length_of(self, unit: TimeUnit) -> float:
        """Another unit in the plant's. Hours and less count work, and days and more all time."""
        days = days_in(unit)
        return 24 * days / self.work if days < 1 else days / self.days

    def lasting(self, seconds: float) -> float:
        """The time of so many seconds of work."""
        return seconds / 3600 / self.work

    def spell(self, time: float) -> str:
        """Such as "2 h 5 min". Seconds appear only where they are needed for four digits."""
        seconds = 3600 * self.work * time
        decimals = max(3 - math.floor(math.log10(seconds)), 0) if seconds > 1e-6 else 0
        minutes, seconds = divmod(round(seconds, decimals), 60)
        parts = zip(
            (*divmod(minutes, 60), round(seconds, decimals)), ("h", "min", "s"), strict=True
        )
        digits = ((f"{count:.9f}".rstrip("0").rstrip("."), unit) for count, unit in parts if count)
        return " ".join(map(" ".join, digits)) or "0 min"

    def roughly(self, time: float) -> str:
        """To the minute, unless that would hide most of it."""
        minutes = 60 * self.work * time
        return self.spell(self.lasting(60 * round(minutes)) if minutes >= 5 else time)

    def read(self, text: str | None) -> float | None:
        """The time that `spell` wrote, or None for any other text."""
        if not text or not (found := _SPELLED.fullmatch(text)):
            return None
        hours, minutes, seconds = (float(part or 0) for part in found.groups())
        return self.lasting(3600 * hours + 60 * minutes + seconds)
