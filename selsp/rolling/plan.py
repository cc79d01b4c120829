"""A lot-sizing plan: lots by product and period, and the policy that revises them."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from selsp.core.errors import InputError, unknown_name
from selsp.core.model import BasePlan, Model, Name, NonNegative, Scalar
from selsp.core.timeline import Floats
from selsp.rolling.plant import MAX_PERIODS, Plant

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

    Without a `policy` they are made as they stand. With one they show what the policy makes
    if demand equals the forecast, and the evaluator lets the policy decide every lot afresh.
    """

    bound: float | None = None
    """A proven lower bound on the cost of meeting the forecast in full."""
    policy: Policy | None = None
    lots: tuple[Lot, ...]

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


def lots_of(plant: Plant, quantities: Floats) -> tuple[Lot, ...]:
    """The lots in an array by product and period, in order of time."""
    names = plant.names
    return tuple(
        Lot(product=names[row], period=int(period) + 1, quantity=float(quantities[row, period]))
        for period, row in np.argwhere(quantities.T > 0)
    )
