"""A lot-sizing plant: one resource, its capacity by period and a forecast for each product."""

import math
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import (
    BasePlant,
    Model,
    Name,
    NonNegative,
    Positive,
    ServiceLevel,
    require_distinct,
)
from selsp.core.shortage import without_default_target
from selsp.core.timeline import Floats

MAX_PRODUCTS = 2_000
MAX_PERIODS = 1_000
MAX_FORECASTS = 50_000
MAX_OUTCOMES = 1_000
NO_SETUP = -1
"""The setup of a machine that has made nothing yet."""


class Product(Model):
    """One product of a lot-sizing plant. Times are in the unit of the plant's capacity.

    Args:
        name: Its name or code.
        forecast: The expected demand in each period, in units.
        unit_time: The time to make one unit.
        holding_cost: The cost of one unit on hand at the end of a period.
        setup_cost: The cost of a setup.
        setup_time: The time of a setup.
        initial_stock: The units on hand before the first period.
        demand_cv: The standard deviation of demand over its forecast: one value, or one a period.
        service_level: The fill rate to reach in each evaluation interval, as a fraction. A product
            with a backorder cost has none unless you state one.
        backorder_cost: The cost of one unit that is owed at the end of a period.
        demand_probabilities: The chances that a period's demand is 0, 1, 2... units, in place of
            normal demand. Their mean must be the forecast of every period.

    Raises:
        InputError: If a field is unknown or out of range, or the chances do not fit the forecast.

    Example:
        >>> bolts = rolling.Product(
        ...     name="bolts", forecast=(80, 120), demand_cv=0.25,
        ...     unit_time=0.1, holding_cost=1, setup_cost=200,
        ... )
        >>> bolts.demand_sd.tolist()
        [20.0, 30.0]
    """

    name: Name
    forecast: tuple[NonNegative, ...] = Field(max_length=MAX_PERIODS)
    unit_time: Positive
    holding_cost: NonNegative
    setup_cost: NonNegative
    setup_time: NonNegative = 0.0
    initial_stock: NonNegative = 0.0
    demand_cv: NonNegative | tuple[NonNegative, ...] = 0.0
    service_level: ServiceLevel | None = 0.95
    backorder_cost: NonNegative = 0.0
    demand_probabilities: tuple[NonNegative, ...] = Field(default=(), max_length=MAX_OUTCOMES)

    @model_validator(mode="before")
    @classmethod
    def _has_a_target_or_a_cost(cls, fields: Any) -> Any:
        return without_default_target(fields, ["backorder_cost"])

    @model_validator(mode="after")
    def _has_one_demand(self) -> Self:
        if not (chances := self.demand_probabilities):
            return self
        if not math.isclose(sum(chances), 1, abs_tol=1e-9):
            raise InputError(f"demand_probabilities add up to {sum(chances):.10g}, and not to 1")
        if np.any(self.demand_cv):
            raise InputError("demand_probabilities already give the spread; leave out demand_cv")
        mean = np.arange(len(chances)) @ chances
        if not np.allclose(self.forecast, mean, rtol=1e-6, atol=0):
            raise InputError(
                f"demand_probabilities have the mean {mean:.10g}, which must be the forecast of "
                "every period"
            )
        return self

    @property
    def demand_sd(self) -> Floats:
        """The standard deviation of demand in each period."""
        if not (chances := self.demand_probabilities):
            return np.multiply(self.forecast, self.demand_cv)
        units = np.flatnonzero(chances)
        spread = np.cov(units, aweights=np.take(chances, units), bias=True) ** 0.5
        return np.full(len(self.forecast), spread if len(units) > 1 else 0.0)

    @property
    def planned_fill_rate(self) -> float:
        """The target, or else the fill rate at which holding and backorder costs balance."""
        if self.service_level is not None:
            return self.service_level
        return min(self.backorder_cost / (self.backorder_cost + self.holding_cost), 0.9999)

    @property
    def planned_backorder_cost(self) -> float:
        """The backorder cost, or else the one at which the target would be the best fill rate."""
        fill = self.planned_fill_rate
        return self.backorder_cost or self.holding_cost * fill / (1 - fill)


class Plant(BasePlant):
    """A lot-sizing plant: one resource over numbered periods, which form one evaluation interval.

    Args:
        products: Up to 2,000 products, with at most 50,000 forecasts in all.
        capacity: The time for setups and production in each of up to 1,000 periods.
        repeats: Whether the periods are a year that comes again. If not, planning ends with the
            last.
        carry_over: Whether the product last made stays set up, so that making it first in a later
            period needs no setup.
        initial_setup: The name of the product last made before the first period.

    Raises:
        InputError: If demand exceeds capacity, or a forecast has another length than the capacity.

    Example:
        >>> bolts = rolling.Product(
        ...     name="bolts", forecast=(80, 120), unit_time=0.1, holding_cost=1, setup_cost=200
        ... )
        >>> rolling.Plant(products=[bolts], capacity=(40, 40)).periods
        2
    """

    family: ClassVar[str] = "rolling"

    products: tuple[Product, ...] = Field(min_length=1, max_length=MAX_PRODUCTS)
    capacity: tuple[NonNegative, ...] = Field(min_length=1, max_length=MAX_PERIODS)
    repeats: bool = False
    carry_over: bool = False
    initial_setup: Name | None = None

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
        if self.initial_setup not in (None, *self.names):
            raise unknown_name("initial_setup", str(self.initial_setup), self.names)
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
        return np.array([product.demand_sd for product in self.products])

    @property
    def is_certain(self) -> bool:
        """Whether nothing is random."""
        return not self.demand_sd.any()

    @property
    def first_setup(self) -> int:
        """The index of the initial setup."""
        return self.names.index(self.initial_setup) if self.initial_setup else NO_SETUP

    @property
    def whole_units(self) -> NDArray[np.bool_]:
        """Whether each product's demand comes in whole units."""
        return np.array([bool(product.demand_probabilities) for product in self.products])

    @property
    def is_steady(self) -> bool:
        """Whether demand and capacity are the same in every period."""
        return not np.ptp(np.vstack([self.forecast, self.demand_sd, self.capacity]), axis=1).any()

    @property
    def is_plain(self) -> bool:
        """Whether every lot takes a setup and no shortage has a price, as the solvers assume.

        Only such a plant lets a plan work overtime, which its score reports and does not cost.
        """
        return not (self.carry_over or self.column("backorder_cost").any())

    def column(self, attribute: str) -> Floats:
        """One attribute of every product, such as "holding_cost"."""
        return np.array([getattr(product, attribute) for product in self.products], dtype=float)
