"""A job shop: products made to stock, each along its own routing of work centres."""

from collections import Counter
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from selsp.core.demand import Variation, WithDemand
from selsp.core.errors import InputError
from selsp.core.model import (
    BasePlant,
    Model,
    Name,
    NonNegative,
    Positive,
    ServiceLevel,
    require_distinct,
)
from selsp.core.timeline import Floats

MAX_OPERATIONS = 1_000


class Operation(Model):
    """One step of a routing. Times are means; a time with a `_cv` above 0 is gamma distributed."""

    machine: Name
    """The work centre (j)."""
    unit_time: Positive
    """The time to process one unit (P)."""
    setup_time: NonNegative = 0.0
    setup_cost: NonNegative = 0.0
    holding_cost: NonNegative | None = None
    """Of a unit that waits for this step or is in it (v r); None for the finished product's."""
    unit_time_cv: Variation = 0.0
    setup_time_cv: Variation = 0.0


class Product(WithDemand):
    """One product and its routing, in one time unit throughout.

    Demand is either a flow of `demand_rate`, certain unless it has a `demand_sd` (per time unit),
    or a renewal process of `order_rate` orders a time unit with mean `order_size`.
    """

    name: Name
    operations: tuple[Operation, ...]
    holding_cost: NonNegative
    """Of a finished unit for one time unit (v r)."""
    demand_rate: Positive | None = None
    demand_sd: NonNegative = 0.0
    order_rate: Positive | None = None
    order_size: Positive | None = None
    interarrival_cv: Variation = 1.0
    """Of the gamma-distributed time between orders; 1 is a Poisson process."""
    order_size_cv: Variation | None = None
    """Of gamma-distributed order sizes; None for Poisson sizes."""
    ordering_cost: NonNegative = 0.0
    """Of releasing one batch (o), on top of its setups."""
    service_level: ServiceLevel = 0.95
    service_measure: Literal["fill", "cycle"] = "fill"

    @model_validator(mode="after")
    def _has_a_routing(self) -> Self:
        if not self.operations:
            raise InputError("its routing is empty; give it at least one operation")
        machine, visits = Counter(step.machine for step in self.operations).most_common(1)[0]
        if visits > 1:
            raise InputError(
                f"its routing visits work centre {machine!r} {visits} times; "
                "merge those steps, since each needs a different work centre"
            )
        return self

    @property
    def has_whole_orders(self) -> bool:
        """Whether demand comes in whole units, so that a base stock should too."""
        if self.order_size is None:
            return False
        return self.order_size_cv is None or (not self.order_size_cv and not self.order_size % 1)

    @property
    def batch_cost(self) -> float:
        """The ordering and setup costs of one batch (o + s)."""
        return self.ordering_cost + sum(step.setup_cost for step in self.operations)


class Plant(BasePlant):
    """A job shop. Each work centre is one machine, and a batch moves on only when it is whole."""

    family: ClassVar[str] = "jobshop"

    products: tuple[Product, ...] = Field(min_length=1)
    processing: Literal["per_unit", "per_batch"] = "per_unit"
    """Whether `unit_time_cv` is drawn anew for each unit, or once for a whole batch."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require_distinct("product", self.names)
        operations = sum(len(product.operations) for product in self.products)
        if operations > MAX_OPERATIONS:
            raise InputError(
                f"{operations:,} operations are over the limit of {MAX_OPERATIONS:,}; "
                "group products that share a routing"
            )
        machine, load = max(self.net_utilisation.items(), key=lambda item: item[1])
        if not load < 1:
            raise InputError(
                f"work centre {machine!r} is overloaded: processing alone takes {load:.1%} of "
                "its time. Lower the demand or unit_time, or move operations to another one"
            )
        return self

    @property
    def names(self) -> list[str]:
        """The products' names, in the order of every array."""
        return [product.name for product in self.products]

    @property
    def net_utilisation(self) -> dict[str, float]:
        """Each work centre's share of time spent processing, which leaves out setups."""
        loads: dict[str, float] = {}
        for product in self.products:
            for step in product.operations:
                work = product.mean_demand * step.unit_time
                loads[step.machine] = loads.get(step.machine, 0.0) + work
        return loads

    @property
    def is_certain(self) -> bool:
        """Whether nothing varies: demand is an even flow, and all times are fixed."""
        steps = [step for product in self.products for step in product.operations]
        return not (
            any(product.demand_sd or product.order_rate for product in self.products)
            or any(step.unit_time_cv or step.setup_time * step.setup_time_cv for step in steps)
        )

    def column(self, attribute: str) -> Floats:
        """One attribute of every product, such as "mean_demand"."""
        return np.array([getattr(product, attribute) for product in self.products], dtype=float)
