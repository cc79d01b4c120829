"""A line's plan: a repeating sequence of runs, and the control that executes it."""

from pydantic import Field

from selsp.core.model import BasePlan, Model, Name, NonNegative, Scalar
from selsp.line.control import Control


class Run(Model):
    """One run of the cycle."""

    product: Name
    quantity: NonNegative = 0.0
    """The planned (mean) lot."""
    idle: NonNegative = 0.0
    """Planned idle time after the run, before the next setup."""
    base_stock: float | None = None
    """The level that the run orders up to; None where demand is certain."""


class Plan(BasePlan):
    """A cyclic plan for a line."""

    control: Control = Control()
    runs: tuple[Run, ...] = Field(min_length=1)

    def rows(self) -> list[dict[str, Scalar]]:
        return [run.model_dump() for run in self.runs]
