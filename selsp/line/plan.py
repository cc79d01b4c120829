"""A line's plan: a repeating sequence of runs, and the control that executes it."""

from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import Field

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import BasePlan, Model, Name, NonNegative, Scalar
from selsp.core.timeline import Ints
from selsp.line.control import Control
from selsp.line.plant import Plant

MAX_RUNS = 50_000


class Run(Model):
    """One run of the cycle."""

    product: Name
    quantity: NonNegative = 0.0
    """The planned (mean) lot."""
    idle: NonNegative = 0.0
    """Planned idle time after the run, before the next setup."""
    base_stock: float | None = None
    """The level that the run orders up to; None where demand is certain."""

    def shifted(self, shift: float) -> Self:
        """The same run with `shift` more safety stock."""
        return self.replace(base_stock=(self.base_stock or 0.0) + shift)


class Plan(BasePlan):
    """A cyclic plan for a line."""

    control: Control = Control()
    runs: tuple[Run, ...] = Field(min_length=1, max_length=MAX_RUNS)

    @property
    def has_base_stocks(self) -> bool:
        """Whether lots follow demand, rather than being fixed."""
        return any(run.base_stock is not None for run in self.runs)

    def rows(self) -> list[dict[str, Scalar]]:
        return [run.model_dump() for run in self.runs]

    def sequence(self, plant: Plant) -> Ints:
        """Each run's product as an index into the plant, all of whose demand must be served."""
        index = {name: place for place, name in enumerate(plant.names)}
        made = dict.fromkeys(run.product for run in self.runs)
        for name in made:
            if name not in index:
                raise unknown_name("product", name, index)
        for product in plant.products:
            if product.mean_demand and product.name not in made:
                raise InputError(
                    f"the plan never makes {product.name!r}, which has demand; add a run"
                )
        return np.array([index[run.product] for run in self.runs], dtype=np.int64)

    def shifted(self, shifts: Mapping[str, float]) -> Self:
        """The same plan with more safety stock, by product."""
        return self.replace(runs=[run.shifted(shifts[run.product]) for run in self.runs])
