"""A plant with more demand, other setup times or another service level."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any, TypeVar

from selsp.core.errors import InputError
from selsp.core.model import BasePlant, Model, NonNegative, Positive, ServiceLevel

Plant = TypeVar("Plant", bound=BasePlant)

MOST_SCENARIOS = 24


class Scenario(Model):
    """What differs from today.

    More demand is more customers: orders keep their size, and the variance grows as the mean does.
    A forecast keeps its coefficient of variation.
    """

    demand_factor: Positive = 1.0
    setup_factor: NonNegative = 1.0
    service_level: ServiceLevel | None = None

    @property
    def changes(self) -> list[str]:
        """Each difference from today, in a few words."""
        return [
            *([f"demand x{self.demand_factor:g}"] if self.demand_factor != 1 else []),
            *([f"setups x{self.setup_factor:g}"] if self.setup_factor != 1 else []),
            *([f"service {self.service_level:g}"] if self.service_level is not None else []),
        ]

    @property
    def name(self) -> str:
        """Such as "demand x1.15", or "today"."""
        return ", ".join(self.changes) or "today"

    def of(self, plant: Plant) -> Plant:
        """A changed copy of a plant of any family."""
        changed: Plant = self._changed("", plant)
        return changed

    def _changed(self, name: str, value: Any) -> Any:
        if isinstance(value, Model):
            fields = {key: self._changed(key, part) for key, part in value}
            return value.replace(**{k: v for k, v in fields.items() if v != getattr(value, k)})
        if isinstance(value, tuple):
            return tuple(self._changed(name, part) for part in value)
        if name == "service_level" and self.service_level is not None:
            return self.service_level
        factor = self._factor(name)
        return value if value is None or factor == 1 else value * factor

    def _factor(self, name: str) -> float:
        if name in ("demand_rate", "order_rate", "forecast"):
            return self.demand_factor
        if name in ("setup_time", "changeover_times"):
            return self.setup_factor
        return math.sqrt(self.demand_factor) if name == "demand_sd" else 1.0


def scenarios_among(settings: Mapping[str, Any]) -> tuple[list[Scenario], dict[str, Any]]:
    """Each mix of the what-if settings, whose values may be lists, and the other settings."""
    keys = [key for key in Scenario.model_fields if key in settings]
    lists = [
        [_value(key, text) for text in str(settings[key]).strip("[]").split(",")] for key in keys
    ]
    if (count := math.prod(map(len, lists))) > MOST_SCENARIOS:
        raise InputError(
            f"These settings make {count} scenarios, and one command takes {MOST_SCENARIOS}. "
            "For more, run the study own_plant."
        )
    mixes = (Scenario(**dict(zip(keys, mix, strict=True))) for mix in product(*lists))
    return list(dict.fromkeys(mixes)), {k: v for k, v in settings.items() if k not in keys}


def _value(key: str, text: str) -> Any:
    """A service level may be 99%, 99 or 0.99, as in a plant's table."""
    text = text.strip()
    if key != "service_level":
        return text
    try:
        level = float(text.removesuffix("%"))
    except ValueError:
        return None if text.lower() in ("none", "null") else text
    return round(level / 100, 14) if text.endswith("%") or level >= 50 else level
