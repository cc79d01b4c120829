"""The two ways to give a product's demand, on a line or in a shop."""

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from selsp.core.errors import InputError
from selsp.core.model import Model

Variation = Annotated[float, Field(ge=0, le=100)]
"""A standard deviation over its mean."""


class WithDemand(Model):
    """Demand is a flow of `demand_rate`, or `order_rate` orders of mean `order_size`."""

    if TYPE_CHECKING:  # Each family declares these, with its own ranges and in its own order.
        demand_rate: float | None = None
        demand_sd: float = 0.0
        order_rate: float | None = None
        order_size: float | None = None
        interarrival_cv: float = 1.0
        order_size_cv: float | None = None

    @model_validator(mode="after")
    def _has_one_demand(self) -> Self:
        by_orders = (self.order_rate is not None, self.order_size is not None)
        if by_orders != (self.demand_rate is None,) * 2 or (all(by_orders) and self.demand_sd):
            raise InputError(
                "give demand either as demand_rate (with an optional demand_sd) "
                "or as order_rate and order_size"
            )
        return self

    @property
    def mean_demand(self) -> float:
        """Units a time unit."""
        if self.order_rate is None or self.order_size is None:
            return self.demand_rate or 0.0
        return self.order_rate * self.order_size

    @property
    def demand_variance(self) -> float:
        """The variance of demand over a long time, per time unit."""
        if self.order_rate is None or self.order_size is None:
            return self.demand_sd**2
        size, cv = self.order_size, self.order_size_cv
        size_variance = size if cv is None else (cv * size) ** 2
        return self.order_rate * (size_variance + (self.interarrival_cv * size) ** 2)
