"""The controls, which decide as demand arrives how much each run makes and when the line idles."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from selsp.core.errors import InputError
from selsp.core.model import Model, Name, NonNegative, Positive

WheelControlName = Literal[
    "bounded_runs", "bounded_cycle", "overproduce", "cycle_clock", "run_clock", "no_idle"
]
ControlName = Literal[
    WheelControlName, "order_up_to", "time_to_safety_stock", "periodic_release", "runout", "rule"
]
BOUNDED_CONTROLS = ("bounded_runs", "bounded_cycle", "overproduce")
CLOCKED_CONTROLS = ("cycle_clock", "run_clock")


class Traits(NamedTuple):
    """How a control differs from `no_idle`. The simulator reads these, and never a name."""

    bounds_runs: bool = False
    """The time between the ends of a run stays within epsilon of the target cycle."""
    bounds_cycle: bool = False
    """The cycle as a whole does."""
    overproduces: bool = False
    """A run goes on to its lower bound, where another control would idle."""
    clocks_runs: bool = False
    """No run starts before its time on a fixed clock."""
    clocks_cycle: bool = False
    """No cycle does."""
    early_gate: bool = False
    """A lot is fixed at its time on the clock, even if the machine is still busy."""
    late_gate: bool = False
    """A lot is fixed after its setup, not before."""
    idle_is_slack: bool = False
    """Lateness may use up planned idle time."""
    has_sequence: bool = True
    """If not, the runs only list the products, and each opens at its base stock."""


TRAITS: dict[ControlName, Traits] = {
    "no_idle": Traits(),
    "bounded_runs": Traits(bounds_runs=True),
    "bounded_cycle": Traits(bounds_cycle=True),
    "overproduce": Traits(bounds_runs=True, overproduces=True),
    "cycle_clock": Traits(clocks_cycle=True, idle_is_slack=True),
    "run_clock": Traits(clocks_runs=True, idle_is_slack=True),
    "order_up_to": Traits(late_gate=True),
    "time_to_safety_stock": Traits(late_gate=True, idle_is_slack=True),
    "periodic_release": Traits(clocks_runs=True, early_gate=True, idle_is_slack=True),
    "runout": Traits(idle_is_slack=True, has_sequence=False),
    "rule": Traits(idle_is_slack=True, has_sequence=False),
}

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
    opening_gaps: dict[Name, float] | None = Field(default=None, exclude_if=lambda gaps: not gaps)
    """How far below its base stock a product opens a simulation; 0 for one that is not named."""
    opening_variances: dict[Name, NonNegative] | None = Field(
        default=None, exclude_if=lambda variances: not variances
    )
    """The first forecast of a product's variance; the plant's own for one that is not named."""

    @model_validator(mode="after")
    def _has_one_source_of_lots(self) -> Self:
        if self.lots == "planned" and self.smoothing:
            raise InputError("planned lots do not follow forecasts; set smoothing to 0")
        return self


class Control(Model):
    """How a line keeps to its plan as demand varies.

    Args:
        name: ``bounded_runs``, ``bounded_cycle``, ``overproduce``, ``cycle_clock``, ``run_clock``
            and ``no_idle`` are strategies 1 to 6 of Briskorn et al. (2016). The methods for
            stochastic control set ``order_up_to``, ``time_to_safety_stock``, ``periodic_release``
            or ``runout``, and a plan with a rule has ``rule``.
        cycle_length: The target cycle, in the plant's time unit. By default it is the setup and
            idle time of a cycle over (1 - utilisation).
        epsilon: Strategies 1 to 3 keep the cycle within this share of its target.
        reset_cycles: Strategies 4 and 5 forgive their lateness after every so many cycles.
        skip_below: Skip a run and its setup if its lot is at most this multiple of the mean lot.
        cycle_cv: The variation that ``time_to_safety_stock`` expects of the wait for a run.
        safety_stocks: By product, the safety stocks that ``time_to_safety_stock`` was set for. It
            does not count what the base stocks hold beyond them.
        runout: The settings of ``runout``: the keys of that method, and ``safety_factor``, which
            replaces the one from the targets. With ``lots="planned"`` a lot is its run's quantity.

    Raises:
        InputError: If the control lacks a parameter that it needs, or has one of another control.

    Example:
        >>> line.Control(name="run_clock", skip_below=0.5).skip_below
        0.5
    """

    name: ControlName = "no_idle"
    cycle_length: Positive | None = None
    epsilon: Positive | None = None
    reset_cycles: Annotated[int, Field(ge=1)] | None = None
    skip_below: NonNegative | None = None
    cycle_cv: NonNegative | None = None
    safety_stocks: dict[Name, float] | None = None
    runout: Runout | None = None

    @property
    def traits(self) -> Traits:
        """What the simulator needs to know of this control."""
        return TRAITS[self.name]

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
        if (bounded or not self.traits.has_sequence) and self.skip_below is not None:
            raise InputError(f"the control {self.name} cannot skip runs; leave out skip_below")
        if self.name in ("no_idle", "order_up_to", "rule") and self.cycle_length is not None:
            raise InputError(f"the control {self.name} has no target; leave out cycle_length")
        if self.name not in CLOCKED_CONTROLS and self.reset_cycles is not None:
            raise InputError(f"the control {self.name} has no clock; leave out reset_cycles")
        return self
