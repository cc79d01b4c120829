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
    """What is made of one product in one period. Periods count from 1."""

    product: Name
    period: int = Field(ge=1)
    quantity: NonNegative


class Policy(Model):
    """How a plan is revised as demand arrives."""

    name: Strategy
    horizon: Horizon = 12
    """The periods that each re-plan covers (the planning interval)."""
    solver: SolverName = "fast"
    beam_width: BeamWidth = 40
    node_limit: NodeLimit = 1_000
    """The most branch-and-bound nodes of one MIP."""
    control_margin: Margin = 0.005
    """How far the stabilized cycle's control limits lie from the target fill rate."""
    lower_control: bool = True
    upper_control: bool = True


class Plan(BasePlan):
    """Lots for a plant.

    Without a `policy` or a `rule` they are made as they stand, in the order listed. With one they
    only show what it makes if demand equals the forecast, and it decides every lot afresh.
    """

    bound: float | None = None
    """A proven lower bound on the cost of meeting the forecast in full."""
    policy: Policy | None = None
    lots: tuple[Lot, ...] = ()
    rule: Rule | None = Field(default=None, exclude_if=lambda rule: rule is None)
    base_stocks: dict[Name, float] = Field(default_factory=dict, exclude_if=lambda it: not it)
    """The levels that a rule sees as `state.base_stock`. A product that is left out has 0."""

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
