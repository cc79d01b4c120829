"""The stabilized cycle's two control mechanisms (section 4)."""

import numpy as np
from numpy.typing import NDArray

from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant
from selsp.rolling.simulation.safety_stock import expected_backlog

EPSILON = 1e-5


class FillRateControl:
    """Watches each product's fill rate over the evaluation interval (equation 32).

    Periods that are still to come count as if they had met the forecast exactly on target.
    """

    def __init__(self, plant: Plant, margin: float) -> None:
        self._forecast, self._variance = plant.forecast, plant.demand_sd**2
        self._target = plant.column("planned_fill_rate")
        self._lower_limit, self._upper_limit = self._target - margin, self._target + margin
        self.begin_interval()

    def begin_interval(self) -> None:
        self._demand = self._forecast.sum(axis=1)
        self._filled = self._target * self._demand

    def observe(self, period: int, demand: Floats, filled: Floats) -> None:
        self._demand = self._demand + demand - self._forecast[:, period]
        self._filled = self._filled + filled - self._target * self._forecast[:, period]

    def must_set_up(self, period: int, stock: Floats) -> NDArray[np.bool_]:
        """The lower mechanism: where stock alone would leave the fill rate below its limit."""
        forecast = self._forecast[:, period]
        backlog = [*map(expected_backlog, self._variance[:, period], stock - forecast)]
        expected_fill = forecast - (backlog - np.maximum(-stock, 0))  # Equations 35 and 36
        needed_fill = self._fill_to_reach(self._lower_limit, period)  # Equation 39
        return np.asarray((forecast > 0) & (expected_fill < needed_fill - 1e-9 * self._demand))

    def reduced_fill_rates(self, period: int) -> dict[int, float]:
        """The upper mechanism: the next cycle's fill rate for products above their limit (37)."""
        forecast = self._forecast[:, period]
        is_above = (self._filled > self._upper_limit * self._demand) & (forecast > 0)
        needed_fill = self._fill_to_reach(self._upper_limit - EPSILON, period)  # Equation 38
        return {
            int(product): min(max(needed_fill[product] / forecast[product], EPSILON), 1 - EPSILON)
            for product in np.flatnonzero(is_above)
        }

    def _fill_to_reach(self, limit: Floats, period: int) -> Floats:
        """What this period must fill from stock to put the interval's fill rate at a limit."""
        other_periods = self._filled - self._target * self._forecast[:, period]
        fill: Floats = limit * self._demand - other_periods
        return fill
