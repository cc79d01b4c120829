"""The rule that decides, as demand arrives, how much each run makes and when the line idles."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from selsp.core.errors import InputError
from selsp.core.model import Model, NonNegative, Positive

ControlName = Literal[
    "bounded_runs", "bounded_cycle", "overproduce", "cycle_clock", "run_clock", "no_idle"
]
BOUNDED_CONTROLS = ("bounded_runs", "bounded_cycle", "overproduce")
CLOCKED_CONTROLS = ("cycle_clock", "run_clock")


class Control(Model):
    """A control and its parameters. The first six are the quasi-fixed paper's strategies 1 to 6."""

    name: ControlName = "no_idle"
    cycle_length: Positive | None = None
    """The target (CL); None for the length that the setups and planned idle times imply."""
    epsilon: Positive | None = None
    """A bounded control keeps the cycle within (1 - epsilon) and (1 + epsilon) of its target."""
    reset_cycles: Annotated[int, Field(ge=1)] | None = None
    """A clocked control forgives its lateness after every so many cycles; None for never."""
    skip_below: NonNegative | None = None
    """Skip a run and its setup if its lot is at most this share of the mean lot; None for never."""

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        bounded = self.name in BOUNDED_CONTROLS
        if bounded and self.epsilon is None:
            raise InputError(f"the control {self.name} needs an epsilon, such as 0.2")
        if not bounded and self.epsilon is not None:
            raise InputError(f"the control {self.name} has no bounds; leave out epsilon")
        if bounded and self.skip_below is not None:
            raise InputError(f"the control {self.name} cannot skip runs; leave out skip_below")
        if self.name == "no_idle" and self.cycle_length is not None:
            raise InputError("the control no_idle has no target; leave out cycle_length")
        if self.name not in CLOCKED_CONTROLS and self.reset_cycles is not None:
            raise InputError(f"the control {self.name} has no clock; leave out reset_cycles")
        return self
