"""The evaluator's settings, apart from it so that reading them loads no solver."""

from pydantic import Field

from selsp.core.model import Model
from selsp.rolling.plant import Plant


class Evaluation(Model):
    """How long a lot-sizing plan is simulated.

    Args:
        replications: The number of evaluation intervals that are scored.
        solver_replications: A lower number for a plan with a policy, which is far slower than a
            rule.
        warm_up: The intervals that go before them, in a plant that repeats.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> rolling.Evaluation(replications=500).warm_up
        1
    """

    replications: int = Field(default=60, ge=1, le=100_000)
    solver_replications: int | None = Field(default=None, ge=1)
    warm_up: int = Field(default=1, ge=0, le=1_000)


def default_method(plant: Plant) -> str:
    """The plain model for a certain forecast, and otherwise the stabilized cycle.

    Neither knows of carry-over or backorder costs, so a steady plant with those gets our own rule.
    """
    if plant.is_steady and not plant.is_plain:
        return "dispatch_periods"
    return "clsp" if plant.is_certain else "stabilized"
