"""The evaluator's settings, and the method for a user who names none."""

from pydantic import Field

from selsp.core.model import Model
from selsp.jobshop.plant import Plant


class Evaluation(Model):
    """How long a job shop's plan is simulated. Under ``fcfs`` a cycle is a typical review period.

    Args:
        replications: The number of independent simulations.
        cycles: The cycles that each one measures.
        warm_up: The cycles before that, from full stock and an empty floor.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> jobshop.Evaluation(replications=40).cycles
        3000
    """

    replications: int = Field(default=10, ge=1, le=10_000)
    cycles: int = Field(default=3_000, ge=1)
    warm_up: int = Field(default=100, ge=0)


def default_method(plant: Plant) -> str:
    """The config name of the method for a user who names none."""
    return "cpp_or_cbc"
