"""The evaluator's settings, and the method for a user who names none."""

from pydantic import Field

from selsp.core.model import Model
from selsp.jobshop.plant import Plant


class Evaluation(Model):
    """How long a plan is simulated. Under `fcfs` a cycle is a typical review period."""

    replications: int = Field(default=10, ge=1, le=10_000)
    cycles: int = Field(default=3_000, ge=1)
    """Measured in each replication."""
    warm_up: int = Field(default=100, ge=0)
    """Cycles before measuring starts."""


def default_method(plant: Plant) -> str:
    """The config name of the method for a user who names none."""
    return "cpp_or_cbc"
