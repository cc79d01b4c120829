"""A lot-sizing plant: one resource, its capacity by period and a forecast for each product."""

from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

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

MAX_PRODUCTS = 2_000
MAX_PERIODS = 1_000
MAX_FORECASTS = 50_000


class Product(Model):
    """One product. Times are in the unit of the plant's capacity."""

    name: Name
    forecast: tuple[NonNegative, ...] = Field(max_length=MAX_PERIODS)
    """Expected demand in each period (d)."""
    unit_time: Positive
    """The capacity that one unit takes (kappa)."""
    holding_cost: NonNegative
    """The cost of one unit on hand at the end of a period (hc)."""
    setup_cost: NonNegative
    setup_time: NonNegative = 0.0
    initial_stock: NonNegative = 0.0
    demand_cv: NonNegative | tuple[NonNegative, ...] = 0.0
    """The standard deviation of demand over its forecast: one value, or one a period."""
    service_level: ServiceLevel = 0.95
    """The fill rate to reach in each evaluation interval (beta)."""


class Plant(BasePlant):
    """A plant over the periods of one evaluation interval."""

    family: ClassVar[str] = "rolling"

    products: tuple[Product, ...] = Field(min_length=1, max_length=MAX_PRODUCTS)
    capacity: tuple[NonNegative, ...] = Field(min_length=1, max_length=MAX_PERIODS)
    """The time for setups and production in each period (b)."""
    repeats: bool = False
    """Whether the periods are a year that comes again. If not, planning ends with the last."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require_distinct("product", self.names)
        for product in self.products:
            self._require_one_a_period(product, "forecast")
            self._require_one_a_period(product, "demand_cv")
        if len(self.products) * self.periods > MAX_FORECASTS:
            raise InputError(
                f"{len(self.products):,} products over {self.periods:,} periods exceed the limit "
                f"of {MAX_FORECASTS:,} forecasts. Group the products or use longer periods"
            )
        self._require_capacity()
        return self

    def _require_one_a_period(self, product: Product, field: str) -> None:
        values = getattr(product, field)
        if isinstance(values, tuple) and len(values) != self.periods:
            raise InputError(
                f"{field} of product {product.name!r} has {len(values)} values and capacity has "
                f"{self.periods}; give one for each period"
            )

    def _require_capacity(self) -> None:
        stock = 0.0 if self.repeats else self.column("initial_stock")
        load = np.maximum(self.forecast.sum(axis=1) - stock, 0) @ self.column("unit_time")
        if not load <= sum(self.capacity) * (1 + 1e-12):
            raise InputError(
                f"capacity is below mean demand: the forecast takes {load:,.6g} units of time and "
                f"capacity totals {sum(self.capacity):,.6g}. Raise capacity, or check that "
                "unit_time is in the same unit"
            )

    @property
    def names(self) -> list[str]:
        """The products' names, in the order of every array's rows."""
        return [product.name for product in self.products]

    @property
    def periods(self) -> int:
        """The length of the evaluation interval (EI)."""
        return len(self.capacity)

    @property
    def forecast(self) -> Floats:
        """Expected demand by product and period."""
        return self.column("forecast")

    @property
    def demand_sd(self) -> Floats:
        """The standard deviation of demand by product and period."""
        return np.array([np.multiply(each.forecast, each.demand_cv) for each in self.products])

    @property
    def is_certain(self) -> bool:
        """Whether nothing is random."""
        return not self.demand_sd.any()

    def column(self, attribute: str) -> Floats:
        """One attribute of every product, such as "holding_cost"."""
        return np.array([getattr(product, attribute) for product in self.products], dtype=float)
