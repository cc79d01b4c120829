"""A plant as arrays, and the deterministic cost model of a common cycle (section 3.1.2)."""

import math
from typing import NamedTuple

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.jobshop.plant import Plant


class Routings(NamedTuple):
    """One entry an operation: product after product, each in the order of its routing."""

    product: Ints
    machine: Ints
    previous: Ints
    """The operation before it in the routing, or -1."""
    following: Ints
    """The operation after it in the routing, or -1."""
    work: Floats
    """The share of a cycle that processing takes (E[P] / E[A])."""
    setup: Floats
    """The mean setup time (E[L])."""
    wip_rate: Floats
    """The cost rate of each time unit that batches spend at this step (v r / E[A])."""


class Moments(NamedTuple):
    """Of a time."""

    mean: Floats
    variance: Floats


class Shop:
    """What planners and simulators compute with."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.machines = list(plant.net_utilisation)
        self.operations = [step for product in plant.products for step in product.operations]
        self.demand = plant.column("mean_demand")
        self.wip_holding_cost = np.array(
            [
                product.holding_cost if step.holding_cost is None else step.holding_cost
                for product in plant.products
                for step in product.operations
            ]
        )
        self.routings = self._routings()
        self._demand_variance = plant.column("demand_variance")[self.routings.product]
        self._unit_time = self.column("unit_time")
        self._unit_variance = (self._unit_time * self.column("unit_time_cv")) ** 2
        self._setup_variance = (self.routings.setup * self.column("setup_time_cv")) ** 2
        self._batch_costs = float(plant.column("batch_cost").sum())
        self._cost_of_length = self._stock_slope() + float(
            self.routings.wip_rate @ self.routings.work
        )

    def _routings(self) -> Routings:
        lengths = [len(product.operations) for product in self.plant.products]
        product = np.repeat(np.arange(len(lengths)), lengths)
        index = np.arange(product.size)
        return Routings(
            product=product,
            machine=np.array([self.machines.index(step.machine) for step in self.operations]),
            previous=np.where(np.diff(product, prepend=-1) == 0, index - 1, -1),
            following=np.where(np.diff(product, append=-1) == 0, index + 1, -1),
            work=self.demand[product] * self.column("unit_time"),
            setup=self.column("setup_time"),
            wip_rate=self.demand[product] * self.wip_holding_cost,
        )

    def _stock_slope(self) -> float:
        """The cost of finished stock for each time unit of cycle: beta^2 v r / (2 E[A])."""
        fill = [p.service_level if p.service_measure == "fill" else 1 for p in self.plant.products]
        return float(np.square(fill) * self.demand @ self.plant.column("holding_cost")) / 2

    def column(self, attribute: str) -> Floats:
        """One attribute of every operation, such as "unit_time"."""
        return np.array([getattr(step, attribute) for step in self.operations], dtype=float)

    def by_machine(self, values: Floats) -> Floats:
        """Each work centre's sum of a value of its operations."""
        return np.bincount(self.routings.machine, values).astype(float, copy=False)

    def by_product(self, values: Floats) -> Floats:
        """Each product's sum of a value of its operations."""
        return np.bincount(self.routings.product, values).astype(float, copy=False)

    def loads(self, review_periods: Floats | float) -> Floats:
        """Each work centre's share of time in processing and setups, if no batch is empty."""
        periods = self._by_operation(review_periods)
        return self.by_machine(self.routings.work + self.routings.setup / periods)

    def job_times(self, review_periods: Floats | float) -> Moments:
        """Each operation's time to set up for a batch and process it."""
        periods = self._by_operation(review_periods)
        size = self.demand[self.routings.product] * periods
        size_variance = self._demand_variance * periods
        draws = size if self.plant.processing == "per_unit" else size**2 + size_variance
        return Moments(
            self.routings.setup + size * self._unit_time,
            self._setup_variance + size_variance * self._unit_time**2 + draws * self._unit_variance,
        )

    def _by_operation(self, by_product: Floats | float) -> Floats:
        return np.broadcast_to(by_product, self.demand.shape)[self.routings.product]

    def cost_without_waiting(self, cycle: float) -> float:
        """The deterministic cost if no batch waits: a lower bound for any schedule of the cycle."""
        return self._batch_costs / cycle + self._cost_of_length * cycle

    @property
    def economic_cycle(self) -> float:
        """The cycle that minimises `cost_without_waiting`; infinite if holding is free."""
        if not self._cost_of_length:
            return math.inf
        return math.sqrt(self._batch_costs / self._cost_of_length)

    @property
    def shortest_cycle(self) -> float:
        """The cycle in which processing and setups just fill the tightest work centre."""
        spare = 1 - self.by_machine(self.routings.work)
        return float(np.max(self.by_machine(self.routings.setup) / spare))

    @property
    def natural_cycle(self) -> float:
        """The time scale of good plans: they leave some time idle."""
        return max(self.economic_cycle, 1.5 * self.shortest_cycle)
