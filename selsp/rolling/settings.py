"""The evaluator's settings, apart from it so that reading them loads no solver."""

from pydantic import Field

from selsp.core.model import Model
from selsp.rolling.plant import Plant


class Evaluation(Model):
    """How long a plan is simulated."""

    replications: int = Field(default=60, ge=1, le=100_000)
    """The evaluation intervals that are scored."""
    solver_replications: int | None = Field(default=None, ge=1)
    """The most that are scored of a plan that re-plans with a solver, which is far slower."""
    warm_up: int = Field(default=1, ge=0, le=1_000)
    """The intervals that go before them, where stock carries over from one to the next."""


def default_method(plant: Plant) -> str:
    """The plain model for a certain forecast, and otherwise the stabilized cycle.

    Neither knows of carry-over or backorder costs, so a steady plant with those gets our own rule.
    """
    if plant.is_steady and not plant.is_plain:
        return "dispatch_periods"
    return "clsp" if plant.is_certain else "stabilized"
