"""A lot-sizing plan: lots by product and period, and the policy that revises them."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import BasePlan, Model, Name, NonNegative, Scalar
from selsp.core.timeline import Floats, Ints
from selsp.rolling.plant import MAX_PERIODS, Plant
from selsp.rolling.rule import Rule

Strategy = Literal[
    "static_ss", "tbo_ss", "order_based", "stabilized", "static_uncertainty", "hindsight"
]
SolverName = Literal["fast", "mip"]
Horizon = Annotated[int, Field(ge=1, le=MAX_PERIODS)]
BeamWidth = Annotated[int, Field(ge=1, le=10_000)]
NodeLimit = Annotated[int, Field(ge=1, le=2_000_000_000)]
Margin = Annotated[float, Field(ge=0, lt=1)]


class Lot(Model):
    """What is made of one product in one period.

    Args:
        product: The name of the product.
        period: The period, counted from 1.
        quantity: The units made.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> rolling.Lot(product="bolts", period=1, quantity=200).quantity
        200.0
    """

    product: Name
    period: int = Field(ge=1)
    quantity: NonNegative


class Policy(Model):
    """How a lot-sizing plan is revised as demand arrives.

    Args:
        name: The strategy, which has the name of its method.
        horizon: The number of periods that each new plan covers.
        solver: ``fast`` for the beam search, or ``mip`` for HiGHS.
        beam_width: The number of partial plans that the beam search keeps.
        node_limit: The most branch-and-bound nodes of one solve in HiGHS.
        control_margin: How far the control limits of ``stabilized`` lie from the target fill rate.
        lower_control: Whether it sets up at once if the fill rate would fall below the lower limit.
        upper_control: Whether it cuts the next safety stock while the rate is above the upper one.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> rolling.Policy(name="stabilized", control_margin=0.01).horizon
        12
    """

    name: Strategy
    horizon: Horizon = 12
    solver: SolverName = "fast"
    beam_width: BeamWidth = 40
    node_limit: NodeLimit = 1_000
    control_margin: Margin = 0.005
    lower_control: bool = True
    upper_control: bool = True


class Plan(BasePlan):
    """A lot-sizing plan: lots by product and period, and perhaps a policy or a rule.

    Without either, the lots are made as they stand, in the order listed. With one, every lot is
    decided afresh, and ``lots`` only shows what is made if demand equals the forecast.

    Args:
        lots: The lots.
        policy: A strategy that plans again as demand arrives.
        rule: A function that gives each period's lots, in place of a policy.
        base_stocks: By product, the levels that a rule sees. A product that is left out has 0.
        bound: A proven lower bound on the cost of meeting the forecast in full.
        format: The version of the plan file's format. It is set for you.
        method: The name of the method that made the plan.
        cost: That method's own estimate of the cost. A study keeps it as the column ``estimate``.
        figures: What else the method reports. Each becomes a column of ``results``.

    Raises:
        InputError: If it has neither lots nor a rule, or both a rule and a policy.

    Example:
        >>> rolling.Plan(lots=[rolling.Lot(product="bolts", period=1, quantity=200)]).rows()
        [{'product': 'bolts', 'period': 1, 'quantity': 200.0}]
    """

    bound: float | None = None
    policy: Policy | None = None
    lots: tuple[Lot, ...] = ()
    rule: Rule | None = Field(default=None, exclude_if=lambda rule: rule is None)
    base_stocks: dict[Name, float] = Field(default_factory=dict, exclude_if=lambda it: not it)

    @model_validator(mode="before")
    @classmethod
    def _has_lots_or_a_rule(cls, fields: Any) -> Any:
        if not isinstance(fields, dict):
            return fields
        if fields.get("rule") is not None:
            return fields | {"format": 2}
        if "lots" not in fields:
            raise InputError("lots is missing")
        return fields

    @model_validator(mode="after")
    def _suits_its_rule(self) -> Self:
        if self.rule and self.policy:
            raise InputError(f"a rule replaces the policy; leave out {self.policy.name}")
        if self.base_stocks and not self.rule:
            raise InputError("only a rule reads base_stocks; give one, or leave them out")
        return self

    @property
    def follows_demand(self) -> bool:
        """Whether lots are decided as demand arrives, rather than being fixed."""
        return self.policy is not None or self.rule is not None

    def levels(self, plant: Plant) -> Floats:
        """The base stocks in the plant's order."""
        for name in self.base_stocks.keys() - set(plant.names):
            raise unknown_name("product", name, plant.names)
        return np.array([self.base_stocks.get(name, 0.0) for name in plant.names])

    def rows(self) -> list[dict[str, Scalar]]:
        """The plan as a table, with a row a lot."""
        return [lot.model_dump() for lot in self.lots]

    def quantities(self, plant: Plant) -> Floats:
        """The lots by product and period. Lots of one product in one period add up."""
        row_of = {name: row for row, name in enumerate(plant.names)}
        quantities = np.zeros((len(row_of), plant.periods))
        for lot in self.lots:
            if lot.product not in row_of:
                raise unknown_name("product", lot.product, row_of)
            if lot.period > plant.periods:
                raise InputError(
                    f"The plan makes {lot.product!r} in period {lot.period}, but the forecast ends "
                    f"with period {plant.periods}. Remove the lot or extend the forecast."
                )
            quantities[row_of[lot.product], lot.period - 1] += lot.quantity
        return quantities

    def setups(self, plant: Plant) -> NDArray[np.bool_]:
        """Which of those lots take a setup."""
        setups, rows = self.quantities(plant) > 0, {name: at for at, name in enumerate(plant.names)}
        made = [(lot.period - 1, rows[lot.product]) for lot in self.lots if lot.quantity]
        last = plant.first_setup
        for period, row in sorted(dict.fromkeys(made), key=lambda at: at[0]) * plant.carry_over:
            setups[row, period], last = row != last, row
        return setups


def lots_of(plant: Plant, quantities: Floats, places: Ints | None = None) -> tuple[Lot, ...]:
    """The lots in an array by product and period, in order of time and then of their places."""
    names, made = plant.names, np.argwhere(quantities.T > 0).tolist()
    if places is not None:
        made.sort(key=lambda at: (at[0], places[at[1], at[0]]))
    return tuple(
        Lot(product=names[row], period=period + 1, quantity=float(quantities[row, period]))
        for period, row in made
    )
