"""A line: one machine, its products and its changeovers."""

import math
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from selsp.core.demand import Variation, WithDemand
from selsp.core.errors import InputError
from selsp.core.model import (
    BasePlant,
    Name,
    NonNegative,
    Positive,
    ServiceLevel,
    ServiceMeasure,
    require_distinct,
)
from selsp.core.shortage import without_default_target
from selsp.core.timeline import Floats
from selsp.line.calendar import WEEK, Calendar

MAX_PRODUCTS = 2_000
LOT_ROUNDING = 1e-9
"""A lot that exceeds a multiple by this share of it is not rounded up to the next."""

Matrix = tuple[tuple[NonNegative, ...], ...]


SHORTAGE_COSTS = {"backorder": "backorder_cost", "lost": "lost_sale_cost"}
"""The field of a product that prices each kind of shortage."""


class Product(WithDemand):
    """One product of a line. Use one time unit, such as the day, for every field.

    Give demand either as a flow, with ``demand_rate``, or as orders, with ``order_rate`` and
    ``order_size``. A variation is a standard deviation over its mean.

    Args:
        name: Its name or code.
        production_rate: The units made in a time unit.
        holding_cost: The cost of one unit in stock for one time unit.
        demand_rate: The mean demand in a time unit.
        demand_sd: Its standard deviation over one time unit. With 0, demand is certain.
        order_rate: The mean number of orders in a time unit.
        order_size: The mean units in an order.
        group: Products of one group share changeovers, and a wheel makes them together.
        setup_time: The time of a change to this product.
        setup_cost: The cost of that change.
        service_level: The target, as a fraction. A product with a shortage cost has none unless you
            state one.
        service_measure: What the target counts: ``cycle`` for runs that find no backlog, ``fill``
            for units served at once, or ``order`` for orders served at once and in full.
        space: The storage that one unit takes.
        demand_distribution: The shape of demand that has a ``demand_sd``. ``gamma`` and ``normal``
            are drawn 32 times a typical cycle, and flow evenly in between. Normal demand may be
            negative for a while, like a return. ``uniform`` is drawn once a time unit, or as normal
            sums if a cycle exceeds 256 time units.
        interarrival_cv: The variation of the time between orders. 1 makes them Poisson, and any
            other value mixed Erlang. Above 256 orders a cycle, their sums are drawn as gamma.
        order_size_cv: The variation of order sizes, which are then mixed Erlang. None makes them
            Poisson.
        setup_time_cv: The variation of the time of a setup. Its cost does not vary.
        unit_time_cv: The variation of the time to make one unit. A lot's time is then normal, cut
            off at zero, with a variance in proportion to its size.
        backorder_cost: The cost of owing one unit for one time unit.
        lost_sale_cost: The cost of one unit that is not sold, where shortages are lost.
        demand_step: The time after which demand with a ``demand_sd`` is drawn anew. It is ignored
            if it would take over 2,048 steps a cycle.
        min_lot: The least that a run makes.
        lot_multiple: A run makes a whole number of these, such as pallets. 0 allows any amount.
        description: Shown in reports. It changes no score.
        stock: Today's stock less backorders, from which a schedule starts. It changes no score.

    Raises:
        InputError: If a field is unknown or out of range, or demand is given in both ways.

    Example:
        >>> apple = line.Product(
        ...     name="apple", production_rate=600, holding_cost=0.01, order_rate=4, order_size=30
        ... )
        >>> apple.mean_demand, apple.utilisation
        (120.0, 0.2)
    """

    name: Name
    production_rate: Positive
    holding_cost: NonNegative
    demand_rate: NonNegative | None = None
    demand_sd: NonNegative = 0.0
    order_rate: NonNegative | None = None
    order_size: Positive | None = None
    group: Name | None = None
    setup_time: NonNegative = 0.0
    setup_cost: NonNegative = 0.0
    service_level: ServiceLevel | None = 0.95
    service_measure: ServiceMeasure = "cycle"
    space: NonNegative = 1.0
    demand_distribution: Literal["gamma", "normal", "uniform"] = "gamma"
    interarrival_cv: Variation = 1.0
    order_size_cv: Variation | None = None
    setup_time_cv: Variation = 0.0
    unit_time_cv: Variation = 0.0
    backorder_cost: NonNegative = 0.0
    lost_sale_cost: NonNegative = 0.0
    demand_step: Positive | None = None
    min_lot: NonNegative = 0.0
    lot_multiple: NonNegative = 0.0
    description: str = Field(default="", exclude=True)
    stock: float | None = Field(default=None, exclude=True)

    @model_validator(mode="before")
    @classmethod
    def _has_a_target_or_a_cost(cls, fields: Any) -> Any:
        return without_default_target(fields, SHORTAGE_COSTS.values())

    @model_validator(mode="after")
    def _fits_its_distribution(self) -> Self:
        flows = self.demand_rate is not None
        if flows and (self.interarrival_cv != 1 or self.order_size_cv is not None):
            raise InputError("interarrival_cv and order_size_cv need order_rate and order_size")
        if not flows and self.demand_distribution != "gamma":
            raise InputError("demand_distribution needs demand_rate and demand_sd")
        if self.demand_step and not flows:
            raise InputError("demand_step needs demand_rate and demand_sd")
        widest = self.mean_demand * ((self.demand_step or 1) / 3) ** 0.5
        if self.demand_distribution == "uniform" and self.demand_sd > widest * (1 + 1e-9):
            raise InputError(f"uniform demand would be negative; keep demand_sd under {widest:.6g}")
        return self

    @property
    def has_random_times(self) -> bool:
        """Whether its setups or its runs take a random time."""
        return bool(self.setup_time_cv or self.unit_time_cv)

    @property
    def utilisation(self) -> float:
        """The share of all time that the machine makes this product (rho)."""
        return self.mean_demand / self.production_rate

    @property
    def least_lot(self) -> float:
        """The smallest lot that may be made; 0 if any may."""
        return self.allowed_lot(self.lot_multiple)

    def allowed_lot(self, wanted: float) -> float:
        """The smallest lot of at least `wanted` that keeps to `min_lot` and `lot_multiple`."""
        lot, step = max(wanted, self.min_lot), self.lot_multiple
        return step * max(math.ceil(lot / step * (1 - LOT_ROUNDING)), 1) if step else lot

    def require_allowed(self, lot: float) -> None:
        """Refuse a lot that breaks `min_lot` or `lot_multiple`."""
        if not math.isclose(lot, allowed := self.allowed_lot(lot), rel_tol=1e-6):
            fault = (
                f"is under its min_lot of {self.min_lot:,.10g}"
                if lot < self.min_lot
                else f"is no multiple of its lot_multiple of {self.lot_multiple:,.10g}"
            )
            raise InputError(f"a lot of {lot:,.6g} of {self.name!r} {fault}; make {allowed:,.10g}")


class Plant(BasePlant):
    """A line: one machine that makes several products, one at a time.

    Args:
        products: Up to 2,000 products.
        changeover_times: The time of a change from the row's product to the column's. It replaces
            the products' own setup times.
        changeover_costs: The same for costs.
        storage: The space for all stock on hand. The simulator reports an overflow, and does not
            prevent it. None is no limit.
        availability: Whether output serves demand at the ``end_of_run`` or ``as_made``.
        setup_distribution: The shape of random setup times. A normal one is cut off at zero.
        shortage: Whether demand that finds no stock waits as a ``backorder``, or is ``lost``.
        calendar: The shifts. With None the line never stops. Production rates and setups count open
            time, while demand and costs count all time.

    Raises:
        InputError: If demand exceeds capacity, two products share a name, or a matrix is not
            square.

    Example:
        >>> shared = {"production_rate": 100, "holding_cost": 0.1, "setup_time": 1}
        >>> plant = line.Plant(
        ...     products=[line.Product(name=name, demand_rate=30, **shared) for name in "AB"]
        ... )
        >>> plant.names, plant.utilisation
        (['A', 'B'], 0.6)
    """

    family: ClassVar[str] = "line"

    products: tuple[Product, ...] = Field(min_length=1, max_length=MAX_PRODUCTS)
    changeover_times: Matrix | None = None
    changeover_costs: Matrix | None = None
    storage: Positive | None = None
    availability: Literal["end_of_run", "as_made"] = "end_of_run"
    setup_distribution: Literal["weibull", "normal"] = "weibull"
    shortage: Literal["backorder", "lost"] = "backorder"
    calendar: Calendar | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        require_distinct("product", self.names)
        self._require_square("changeover_times", self.changeover_times)
        self._require_square("changeover_costs", self.changeover_costs)
        if not self.utilisation < 1:
            heaviest = max(self.products, key=lambda product: product.utilisation)
            if self.calendar:
                raise InputError(
                    f"demand needs {self.utilisation * self.open_hours:,.1f} hours of production a "
                    f"week before any changeover, and the calendar is open for {self.open_hours:g}"
                    f"; product {heaviest.name!r} alone takes {heaviest.utilisation * WEEK:,.1f}. "
                    "Add shifts, lower the demand or raise production_rate"
                )
            raise InputError(
                f"utilisation is {self.utilisation:.3g} and must be below 1; product "
                f"{heaviest.name!r} alone takes {heaviest.utilisation:.3g}. "
                "Lower the demand or raise production_rate"
            )
        return self

    @model_validator(mode="after")
    def _prices_its_kind_of_shortage(self) -> Self:
        wanted = SHORTAGE_COSTS[self.shortage]
        for product in self.products:
            for kind, cost in SHORTAGE_COSTS.items():
                if getattr(product, cost) and not getattr(product, wanted):
                    raise InputError(
                        f"product {product.name!r} has a {cost}, but shortage is "
                        f"{self.shortage!r}. Set shortage to {kind!r}, or give a {wanted}"
                    )
        return self

    @model_validator(mode="after")
    def _has_room_for_each_lot(self) -> Self:
        for product in self.products:
            needed = product.space * product.least_lot
            if self.storage is not None and needed > self.storage and product.mean_demand:
                raise InputError(
                    f"the minimum lot of {product.name!r}, {product.least_lot:,.10g} units, takes "
                    f"a space of {needed:,.10g}, and the storage is {self.storage:,.10g}. "
                    "Raise storage, or lower min_lot or lot_multiple"
                )
        return self

    def _require_square(self, field: str, matrix: Matrix | None) -> None:
        if matrix is None:
            return
        size = len(self.products)
        if len(matrix) != size:
            raise InputError(f"{field} has {len(matrix)} rows and needs one a product, {size}")
        for name, row in zip(self.names, matrix, strict=True):
            if len(row) != size:
                raise InputError(f"{field}: the row of {name!r} has {len(row)} values, not {size}")

    @property
    def names(self) -> list[str]:
        """The products' names, in the order of every array and matrix."""
        return [product.name for product in self.products]

    @property
    def utilisation(self) -> float:
        """The share of the open time that is spent producing (rho)."""
        return sum(product.utilisation for product in self.products) / self.open_share

    @property
    def open_hours(self) -> float:
        """Of an ordinary week."""
        return self.calendar.open_hours if self.calendar else WEEK

    @property
    def open_share(self) -> float:
        """The share of all time in which the line is open."""
        return self.open_hours / WEEK

    @property
    def has_lot_rules(self) -> bool:
        """Whether any product has a `min_lot` or a `lot_multiple`."""
        return any(product.least_lot for product in self.products)

    @property
    def is_ideal(self) -> bool:
        """Whether the line never stops and makes any lot, as the published models assume."""
        return self.calendar is None and not self.has_lot_rules

    def round_the_clock(self) -> Self:
        """The line that never stops, and is so much slower that it does the same work in a week.

        Cycles, idle times and the figures that a rule sees are those of this line.
        """
        return self._at_speed(self.open_share, None) if self.calendar else self

    def in_shifts(self, calendar: Calendar) -> Self:
        """The line that does this one's work of a week within the calendar's shifts."""
        return self._at_speed(self.open_hours / calendar.open_hours, calendar)

    def _at_speed(self, speed: float, calendar: Calendar | None) -> Self:
        products = [
            item.replace(
                production_rate=item.production_rate * speed, setup_time=item.setup_time / speed
            )
            for item in self.products
        ]
        times = self.changeover_times and (self.setup_times() / speed).tolist()
        return self.replace(products=products, changeover_times=times, calendar=calendar)

    @property
    def is_certain(self) -> bool:
        """Whether nothing is random."""
        return not any(item.demand_variance or item.has_random_times for item in self.products)

    def column(self, attribute: str) -> Floats:
        """One attribute of every product, such as "mean_demand"."""
        return np.array([getattr(product, attribute) for product in self.products], dtype=float)

    def setup_times(self) -> Floats:
        """The time to change from the row's product to the column's."""
        return self._setups(self.changeover_times, "setup_time")

    def setup_costs(self) -> Floats:
        """The cost to change from the row's product to the column's."""
        return self._setups(self.changeover_costs, "setup_cost")

    def _setups(self, matrix: Matrix | None, attribute: str) -> Floats:
        if matrix is None:
            return np.tile(self.column(attribute), (len(self.products), 1))
        return np.array(matrix, dtype=float)
