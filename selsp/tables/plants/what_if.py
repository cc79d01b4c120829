"""A plant with more demand, other setup times or another service level."""

import math
from typing import Any

from selsp.core.model import BasePlant


def what_if(plant: BasePlant, demand: float, setup: float, service: float | None) -> BasePlant:
    """A changed copy of a plant of any family.

    More demand is more customers: orders keep their size, and the variance grows as the mean does.
    A forecast keeps its coefficient of variation.
    """
    factors = dict.fromkeys(("demand_rate", "order_rate", "forecast"), demand)
    factors |= {"demand_sd": math.sqrt(demand), "setup_time": setup, "changeover_times": setup}

    def changed(name: str, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: changed(key, part) for key, part in value.items()}
        if isinstance(value, tuple):
            return [changed(name, part) for part in value]
        if name == "service_level" and service is not None:
            return service
        return value * factors[name] if name in factors and value is not None else value

    return type(plant)(**changed("", plant.model_dump()))
