"""The rule that decides, as demand arrives, how much each run makes and when the line idles."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from selsp.core.errors import InputError
from selsp.core.model import Model, Name, NonNegative, Positive

WheelControlName = Literal[
    "bounded_runs", "bounded_cycle", "overproduce", "cycle_clock", "run_clock", "no_idle"
]
ControlName = Literal[
    WheelControlName, "order_up_to", "time_to_safety_stock", "periodic_release", "runout"
]
BOUNDED_CONTROLS = ("bounded_runs", "bounded_cycle", "overproduce")
CLOCKED_CONTROLS = ("cycle_clock", "run_clock")
SLACK_CONTROLS = (*CLOCKED_CONTROLS, "periodic_release", "time_to_safety_stock", "runout")
"""Under these, planned idle time is slack that lateness may use up."""
LATE_GATE_CONTROLS = ("order_up_to", "time_to_safety_stock")
"""These fix a lot after its setup, not before."""

_OWNERS = {
    "cycle_cv": "time_to_safety_stock",
    "safety_stocks": "time_to_safety_stock",
    "runout": "runout",
}


class Runout(Model):
    """How run-out-time control forecasts demand and sizes lots (Brander, Paper III)."""

    lots: Literal["bomberger", "segerstedt", "planned"] = "segerstedt"
    """The rule that sizes lots. A `planned` lot is its run's quantity."""
    day: Positive = 1.0
    """The line idles a tenth of it at a time, and no lot of Segerstedt's covers more than 260."""
    smoothing: Annotated[float, Field(ge=0, le=1)] = 0.1
    """The weight of the newest demand; 0 keeps the forecasts at the plant's own figures."""
    setup_allowance: Annotated[float, Field(ge=1)] = 1.0
    """Lots are sized as if setups took so many times as long, which leaves time to catch up."""
    safety_factor: float | None = None
    """A lot is due so many standard deviations of demand early; None to follow the targets."""

    @model_validator(mode="after")
    def _has_one_source_of_lots(self) -> Self:
        if self.lots == "planned" and self.smoothing:
            raise InputError("planned lots do not follow forecasts; set smoothing to 0")
        return self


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
    cycle_cv: NonNegative | None = None
    """The variation that time_to_safety_stock expects of the wait for a run; None for none."""
    safety_stocks: dict[Name, float] | None = None
    """The safety stocks that time_to_safety_stock was set for. It does not count what the base
    stocks hold beyond them. None to count all stock."""
    runout: Runout | None = None

    @model_validator(mode="after")
    def _has_no_other_parameters(self) -> Self:
        for field, owner in _OWNERS.items():
            if self.name != owner and getattr(self, field) is not None:
                raise InputError(f"{field} belongs to the control {owner}; leave it out")
        if self.name == "runout" and self.runout is None:
            raise InputError("the control runout needs its settings; {} gives the paper's")
        return self

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        bounded = self.name in BOUNDED_CONTROLS
        if bounded and self.epsilon is None:
            raise InputError(f"the control {self.name} needs an epsilon, such as 0.2")
        if not bounded and self.epsilon is not None:
            raise InputError(f"the control {self.name} has no bounds; leave out epsilon")
        if (bounded or self.name == "runout") and self.skip_below is not None:
            raise InputError(f"the control {self.name} cannot skip runs; leave out skip_below")
        if self.name in ("no_idle", "order_up_to") and self.cycle_length is not None:
            raise InputError(f"the control {self.name} has no target; leave out cycle_length")
        if self.name not in CLOCKED_CONTROLS and self.reset_cycles is not None:
            raise InputError(f"the control {self.name} has no clock; leave out reset_cycles")
        return self
