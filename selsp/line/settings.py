"""The settings of a line's evaluator."""

from pydantic import Field

from selsp.core.model import Model, NonNegative, Positive


class Evaluation(Model):
    """How long a plan is simulated. The defaults measure a 90% service to about 0.3 points."""

    replications: int = Field(default=50, ge=1, le=10_000)
    cycles: int = Field(default=1_000, ge=1, le=1_000_000)
    """The length of a replication after its warm-up, in typical cycles of the plant."""
    length: Positive | None = None
    """The same in time units, in place of `cycles`."""
    warm_up: NonNegative | None = None
    """The time units before a replication counts; None for long enough to forget the start."""
    equal_service: bool = False
    """Whether to add the figure `cost_at_target`: the cost had each product's base stocks been
    moved to meet its target exactly on this demand. It compares plans whose service differs."""
