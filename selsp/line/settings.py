"""The settings of a line's evaluator."""

from pydantic import Field

from selsp.core.model import Model, NonNegative, Positive


class Evaluation(Model):
    """How long a line's plan is simulated. The defaults measure a 90% service to about 0.3 points.

    A replication is cut short at 4 million orders or 300,000 runs.

    Args:
        replications: The number of independent simulations.
        cycles: The length of each after its warm-up, in typical cycles of the plant.
        length: The same in time units, in place of ``cycles``.
        warm_up: The time units before a replication counts. By default it is
            20 + 4 / (1 - utilisation) typical cycles.
        equal_service: Whether to add the figure ``cost_at_target``. That is the cost if each
            product's base stocks had met its target exactly on this demand, and so compares plans
            whose service differs. It takes neither lost sales nor a rule.

    Raises:
        InputError: If a field is unknown or out of range.

    Example:
        >>> line.Evaluation(replications=200).cycles
        1000
    """

    replications: int = Field(default=50, ge=1, le=10_000)
    cycles: int = Field(default=1_000, ge=1, le=1_000_000)
    length: Positive | None = None
    warm_up: NonNegative | None = None
    equal_service: bool = False
