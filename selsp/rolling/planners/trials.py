"""Try rules on one long stretch of demand."""

from typing import Annotated

import numpy as np
from pydantic import Field

from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant
from selsp.rolling.rule import Rule
from selsp.rolling.simulation.asking import RuleSchedule
from selsp.rolling.simulation.demand import Demand
from selsp.rolling.simulation.period import Interval
from selsp.stochastic.streams import Streams

_MOST_CELLS = 500_000
"""In products times periods, which bounds a stretch's memory."""
_WARM_UP = 200

Effort = Annotated[float, Field(ge=0.01, le=10)]


class Trial:
    """Demand that every rule meets alike."""

    def __init__(self, plant: Plant, streams: Streams, periods: int) -> None:
        periods = min(periods, max(_MOST_CELLS // len(plant.products), 100))
        self._plant, self._demand = plant, Demand(plant, _WARM_UP + periods).draw(streams)
        names = "holding_cost", "planned_backorder_cost", "setup_cost", "initial_stock"
        self._holding, self._backorder, self._setup, self._stock = map(plant.column, names)

    def run(self, rule: Rule) -> Interval:
        """What happens after the warm-up."""
        schedule = RuleSchedule(self._plant, rule, np.zeros(len(self._stock)))
        interval, _ = schedule.run(self._stock, self._plant.first_setup, self._demand)
        return Interval._make(part[:, _WARM_UP:] for part in interval)

    def cost(self, rule: Rule) -> float:
        """Of a period. A product with only a target pays its planned backorder cost."""
        interval = self.run(rule)
        held: Floats = np.maximum(interval.stock, 0).mean(axis=1)
        owed = held - interval.stock.mean(axis=1)
        setups = interval.setups.mean(axis=1)
        return float(self._holding @ held + self._backorder @ owed + self._setup @ setups)
