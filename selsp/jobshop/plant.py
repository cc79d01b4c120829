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
    """One step of a product's routing. Times are means, in the plant's time unit.

    Args:
        machine: The name of the work centre.
        unit_time: The time to process one unit.
        setup_time: The time to set up for a batch.
        setup_cost: The cost of that setup.
        holding_cost: The cost per time unit of a unit that waits for this step or is in it. None
            takes that of the finished product.
        unit_time_cv: The standard deviation of ``unit_time`` over its mean. Times are gamma.
        setup_time_cv: The same for ``setup_time``.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> jobshop.Operation(machine="saw", unit_time=0.004, setup_time=0.3).setup_cost
        0.0
    """

    machine: Name
    unit_time: Positive
    setup_time: NonNegative = 0.0
    setup_cost: NonNegative = 0.0
    holding_cost: NonNegative | None = None
    unit_time_cv: Variation = 0.0
    setup_time_cv: Variation = 0.0


class Product(WithDemand):
    """One product of a job shop, and its routing. Use one time unit for every field.

    Give demand either as a flow, with ``demand_rate``, or as orders, with ``order_rate`` and
    ``order_size``. A variation is a standard deviation over its mean.

    Args:
        name: Its name or code.
        operations: Its steps in order, each at a different work centre.
        holding_cost: The cost of one finished unit in stock for one time unit.
        demand_rate: The mean demand in a time unit.
        demand_sd: Its standard deviation over one time unit. With 0, demand is certain.
        order_rate: The mean number of orders in a time unit.
        order_size: The mean units in an order.
        interarrival_cv: The variation of the gamma time between orders. 1 makes them Poisson.
        order_size_cv: The variation of gamma order sizes. None makes them Poisson.
        ordering_cost: The cost of releasing one batch, on top of its setups.
        service_level: The target, as a fraction.
        service_measure: What the target counts: ``fill`` for units served at once, or ``cycle`` for
            batches that arrive before the stock runs out.

    Raises:
        InputError: If the routing is empty or visits a work centre twice, or a field is wrong.

    Example:
        >>> saw = jobshop.Operation(machine="saw", unit_time=0.004, setup_cost=80)
        >>> axle = jobshop.Product(name="axle", operations=[saw], holding_cost=1, demand_rate=90)
        >>> axle.batch_cost
        80.0
    """

    name: Name
    operations: tuple[Operation, ...]
    holding_cost: NonNegative
    demand_rate: Positive | None = None
    demand_sd: NonNegative = 0.0
    order_rate: Positive | None = None
    order_size: Positive | None = None
    interarrival_cv: Variation = 1.0
    order_size_cv: Variation | None = None
    ordering_cost: NonNegative = 0.0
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
    """A job shop. Each work centre is one machine, and a batch moves on only when it is whole.

    Args:
        products: The products, with at most 1,000 operations in all.
        processing: Whether a random unit time is drawn ``per_unit``, or once ``per_batch``.

    Raises:
        InputError: If a work centre is overloaded, or two products share a name.

    Example:
        >>> saw = jobshop.Operation(machine="saw", unit_time=0.005)
        >>> axle = jobshop.Product(name="axle", operations=[saw], holding_cost=1, demand_rate=100)
        >>> jobshop.Plant(products=[axle]).net_utilisation
        {'saw': 0.5}
    """

    family: ClassVar[str] = "jobshop"

    products: tuple[Product, ...] = Field(min_length=1)
    processing: Literal["per_unit", "per_batch"] = "per_unit"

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
