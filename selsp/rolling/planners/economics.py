"""What the planners of rules work out about each product before they search."""

import math
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr

from selsp.core.errors import InfeasibleError
from selsp.core.timeline import Floats
from selsp.rolling.plant import Plant, Product

_SETUP_SHARE = 0.7
"""Economic lots leave the rest of the spare capacity for catching up after high demand."""


class Economics(NamedTuple):
    """By product. The means are over the periods."""

    mean: Floats
    sd: Floats
    holding_cost: Floats
    backorder_cost: Floats
    setup_cost: Floats
    """With a price for the setup's time, if economic lots would otherwise take too much of it."""

    @classmethod
    def of(cls, plant: Plant) -> Self:
        mean, holding = plant.forecast.mean(axis=1), plant.column("holding_cost")
        for index in np.flatnonzero(holding * mean == 0):
            raise InfeasibleError(
                f"{plant.names[index]!r} has no demand or no holding cost, and so no best lot"
            )
        backorder = plant.column("planned_backorder_cost")
        sd = np.sqrt((plant.demand_sd**2).mean(axis=1))
        return cls(mean, sd, holding, backorder, plant.column("setup_cost"))._with_time_priced(
            plant
        )

    @property
    def lot(self) -> Floats:
        """The economic lot, and at least a period's demand."""
        return np.maximum(np.sqrt(2 * self.setup_cost * self.mean / self.holding_cost), self.mean)

    def _with_time_priced(self, plant: Plant) -> Self:
        times, price = plant.column("setup_time"), 0.0
        spare = np.mean(plant.capacity) - self.mean @ plant.column("unit_time")
        if spare <= 0:
            raise InfeasibleError(
                "mean demand takes all the capacity, so a backlog is never cleared"
            )
        while True:
            priced = self._replace(setup_cost=self.setup_cost + price * times)
            if times @ (self.mean / priced.lot) <= _SETUP_SHARE * spare:
                return priced
            price = max(1.1 * price, 0.01 * (self.holding_cost @ self.mean) / times.sum())


def require_steady_plant(plant: Plant, method: str) -> None:
    """Refuse a plant whose figures change from one period to the next."""
    if not plant.is_steady:
        raise InfeasibleError(
            f"{method} needs the same forecast and capacity in every period; use the method "
            "stabilized or ambs"
        )


def chances_in_steps(product: Product, step: float) -> Floats:
    """The chances of a first period's demand of 0, 1, 2... steps, with its mean kept."""
    if product.demand_probabilities:
        chances = np.array(product.demand_probabilities)
        units = np.arange(len(chances), dtype=float)
    else:
        edges = np.linspace(-5, 5, 401)
        chances = np.diff(ndtr(edges))
        units = np.maximum(product.forecast[0] + product.demand_sd[0] * (edges[1:] - 0.0125), 0)
    below, part = np.divmod(units / step, 1)
    size = math.floor(below.max()) + 2
    spread = np.bincount(below.astype(int), chances * (1 - part), size)
    spread += np.bincount(below.astype(int) + 1, chances * part, size)
    return np.asarray(np.trim_zeros(spread / spread.sum(), "b"))
