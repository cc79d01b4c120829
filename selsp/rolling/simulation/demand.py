"""Draw a plant's demand. Each product has its own stream in each interval."""

import numpy as np

from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant
from selsp.stochastic.streams import Streams


class Demand:
    """Whole units by their chances, or normal demand about the forecast, cut off at zero.

    With more `periods` than the plant has, its forecast comes round again.
    """

    def __init__(self, plant: Plant, periods: int | None = None) -> None:
        times, self._names = np.arange(periods or plant.periods) % plant.periods, plant.names
        self._mean, self._sd = plant.forecast[:, times], plant.demand_sd[:, times]
        self._limits = [
            np.cumsum(np.trim_zeros(product.demand_probabilities, "b"))
            for product in plant.products
        ]

    def draw(self, streams: Streams, interval: int = 0) -> Floats:
        """By product and period."""
        demand = np.empty(self._mean.shape)
        for row, (name, limits) in enumerate(zip(self._names, self._limits, strict=True)):
            rng, periods = streams.generator(interval, name), self._mean.shape[1]
            if limits.size:
                demand[row] = limits[:-1].searchsorted(rng.random(periods), side="right")
            else:
                demand[row] = self._mean[row] + self._sd[row] * rng.normal(size=periods)
        return np.maximum(demand, 0)
