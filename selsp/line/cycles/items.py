"""A line's products with demand as arrays: the data of the economic lot scheduling problem."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.line.plant import Plant


class Rates(NamedTuple):
    """What a lot-sizing rule needs of each item. Kernels take it too."""

    load: Floats
    """The share of time that the machine makes the item (d/p)."""
    holding: Floats
    """H: runs every T time units cost H T a time unit in stock. It is h d (1 - d/p) / 2 for
    output available as it is made, and h d / 2 for output available at the end of a run."""
    setup_time: Floats
    setup_cost: Floats


@dataclass(frozen=True, eq=False)
class Items:
    """Some of a plant's products at their mean demand. A sequence holds indices of these."""

    products: Ints
    """Each item's index in the plant."""
    demand: Floats
    load: Floats
    holding: Floats
    times: Floats
    """Changeover times, from row to column."""
    costs: Floats
    as_made: bool

    @classmethod
    def of(cls, plant: Plant, products: Ints | None = None) -> Self:
        """The given products of a plant; by default those with demand."""
        plant = plant.round_the_clock()
        demand, load = plant.column("mean_demand"), plant.column("utilisation")
        chosen = np.flatnonzero(demand) if products is None else products
        as_made = plant.availability == "as_made"
        holding = plant.column("holding_cost") * demand * (1 - load * as_made) / 2
        pairs = np.ix_(chosen, chosen)
        times, costs = plant.setup_times()[pairs], plant.setup_costs()[pairs]
        return cls(chosen, demand[chosen], load[chosen], holding[chosen], times, costs, as_made)

    def __len__(self) -> int:
        return len(self.products)

    @cached_property
    def spare(self) -> float:
        """The share of time left for setups and idling."""
        return float(1 - self.load.sum())

    @cached_property
    def sequence_dependent(self) -> bool:
        """Whether any setup depends on the item before it."""
        return bool(np.ptp(self.times, axis=0).any() or np.ptp(self.costs, axis=0).any())

    @cached_property
    def rates(self) -> Rates:
        """With each item's setup as the mean of the changeovers into it."""
        setups = (self.changeovers_into(matrix).mean(axis=1) for matrix in (self.times, self.costs))
        return Rates(self.load, self.holding, *setups)

    def changeovers_into(self, matrix: Floats) -> Floats:
        """A row an item: the entries of `matrix` that lead to it from the other items."""
        if len(self) == 1:
            return matrix
        return matrix.T[~np.eye(len(self), dtype=bool)].reshape(len(self), -1)


def before_each_run(matrix: Floats, sequence: Ints) -> Floats:
    """The changeover that leads into each run of a cyclic sequence."""
    return matrix[np.roll(sequence, 1), sequence]
