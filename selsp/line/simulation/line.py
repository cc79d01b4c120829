"""A plant as the arrays that the simulator reads."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from selsp.core.errors import unknown_name
from selsp.core.timeline import Floats, Ints
from selsp.line.plant import SHORTAGE_COSTS, Plant
from selsp.line.simulation.durations import time_variation


@dataclass(frozen=True, eq=False)
class Line:
    """Each array has one entry a product, in the plant's order.

    With a calendar, production rates and setups are those of `Plant.round_the_clock`.
    """

    plant: Plant
    demand: Floats
    variance: Floats
    production_rate: Floats
    holding_cost: Floats
    space: Floats
    least_lot: Floats
    lot_multiple: Floats
    shortage_cost: Floats
    """Of a unit for each time unit that it is owed or, where sales are lost, of a unit."""
    target: Floats
    """NaN for a product that has only a shortage cost."""
    service_measure: NDArray[np.str_]
    whole_units: NDArray[np.bool_]
    """Whether demand, and so a level, is a whole number."""
    lost: bool
    """Whether demand that finds no stock is lost."""
    setups: Floats
    """`setups[i, j]` is the time and the cost of a change from i to j."""

    def __len__(self) -> int:
        return len(self.demand)

    @property
    def as_made(self) -> bool:
        """Whether output serves demand before its run ends."""
        return self.plant.availability == "as_made"

    @cached_property
    def backordered(self) -> "Line":
        """The nearest line with backorders, where one simulation gives the cost at every level."""
        if not self.lost:
            return self
        return replace(
            self,
            lost=False,
            shortage_cost=np.zeros(len(self)),
            target=self.service_level,
            service_measure=np.where(self.by_cycle, "cycle", self.service_measure),
        )

    @cached_property
    def has_target(self) -> NDArray[np.bool_]:
        """Whether each product has a service target."""
        return ~np.isnan(self.target)

    @cached_property
    def service_level(self) -> Floats:
        """For published formulas: the target, or else the newsvendor's ratio of the costs."""
        holding = self.holding_cost * (self.typical_cycle if self.lost else 1.0)
        ratio = self.shortage_cost / np.maximum(self.shortage_cost + holding, 1e-300)
        return np.where(self.has_target, self.target, ratio.clip(1e-4, 1 - 1e-6))

    @cached_property
    def by_cycle(self) -> NDArray[np.bool_]:
        """Whether `service_level` is a share of cycles, as the ratio for lost sales is."""
        return np.where(self.has_target, self.service_measure == "cycle", self.lost)

    @cached_property
    def only_rises(self) -> NDArray[np.bool_]:
        """Whether cumulative demand never falls, as it may with normal or uniform steps."""
        return np.array([each.demand_distribution == "gamma" for each in self.plant.products])

    @cached_property
    def utilisations(self) -> Floats:
        """Each product's share of the machine's time (rho i)."""
        return self.demand / self.production_rate

    @cached_property
    def spare(self) -> float:
        """The share of time left for setups and idling."""
        return float(1 - self.utilisations.sum())

    @cached_property
    def typical_cycle(self) -> float:
        """A time scale that depends on no plan: roughly the best cycle of a plain rotation.

        Where setups are free and take no time, it is one time unit. A product whose least lot
        lasts longer is made less often. It is then the time between runs at the mean frequency.
        """
        time, cost = self.setups_before(self._nearest_neighbour_tour()).sum(axis=0)
        holding = float(self.holding_cost @ self.demand) / 2
        economic = np.sqrt(cost / holding) if holding else 0.0
        cycle, sold = float(max(time / self.spare, economic)), self.demand > 0
        covers = self.least_lot[sold] / self.demand[sold]
        if not (covers > cycle).any():
            return cycle or 1.0
        return float(1 / np.mean(1 / covers.clip(min=cycle or covers[covers > 0].min())))

    @cached_property
    def time_variation(self) -> dict[str, Floats]:
        """The fields of `STOCK` that describe random times; none where times are certain."""
        return time_variation(self.plant)

    def setups_before(self, sequence: Ints) -> Floats:
        """The time and cost of the setup before each run of a cyclic sequence."""
        return self.setups[np.roll(sequence, 1), sequence]

    def by_name(self, values: Mapping[str, float] | None, others: Floats) -> Floats:
        """Values for named products as an array, with `others` for those that are not named."""
        names, values = self.plant.names, values or {}
        for name in values.keys() - set(names):
            raise unknown_name("product", name, names)
        return np.array([values.get(*pair) for pair in zip(names, others, strict=True)], float)

    def round_up(self, levels: Floats, products: Ints | slice = slice(None)) -> Floats:
        """Levels as whole numbers where demand is, and elsewhere clear of rounding error."""
        margin = 1e-7 * self.typical_cycle * self.demand[products]
        return np.where(self.whole_units[products], np.ceil(levels), levels + margin)

    def _nearest_neighbour_tour(self) -> Ints:
        waiting, tour = self.demand > 0, [int(self.demand.argmax())]
        for _ in range(waiting.sum() - 1):
            waiting[tour[-1]] = False
            times, costs = self.setups[tour[-1], waiting].T
            tour.append(int(np.flatnonzero(waiting)[np.lexsort((costs, times))[0]]))
        return np.array(tour)


@lru_cache(maxsize=2)
def line_of(plant: Plant) -> Line:
    """The plant's arrays, shared by all who ask."""
    steady = plant.round_the_clock()
    return Line(
        plant,
        demand=plant.column("mean_demand"),
        variance=plant.column("demand_variance"),
        production_rate=steady.column("production_rate"),
        holding_cost=plant.column("holding_cost"),
        space=plant.column("space"),
        least_lot=plant.column("least_lot"),
        lot_multiple=plant.column("lot_multiple"),
        shortage_cost=plant.column(SHORTAGE_COSTS[plant.shortage]),
        target=plant.column("service_level"),
        service_measure=np.array([product.service_measure for product in plant.products]),
        whole_units=np.array(
            [bool(item.order_size) and item.order_size_cv is None for item in plant.products]
        ),
        lost=plant.shortage == "lost",
        setups=np.stack([steady.setup_times(), plant.setup_costs()], axis=-1),
    )
