"""What the pipeline asks of a model family."""

from importlib import import_module
from typing import Any, Protocol

from selsp.core.model import BasePlan, BasePlant, Model
from selsp.core.score import Score
from selsp.core.timeline import DemandHistory, Trace
from selsp.stochastic.streams import Streams


class Family(Protocol):
    """The names that each family's package exports."""

    Plant: type[BasePlant]
    Plan: type[BasePlan]
    Evaluation: type[Model]
    """The evaluator's settings, each with a default."""

    def evaluate(self, plant: Any, plan: Any, streams: Streams, evaluation: Any) -> Score:
        """Score a plan on demand drawn from `streams`."""

    def replay(self, plant: Any, plan: Any, streams: Streams, history: DemandHistory) -> Score:
        """Score a plan on recorded demand."""

    def trace(self, plant: Any, plan: Any, streams: Streams) -> Trace:
        """Run a plan for a stretch short enough to draw."""

    def default_method(self, plant: Any) -> str:
        """The config name of the method for a user who names none."""


def family_named(name: str) -> Family:
    """The package `selsp.<name>`."""
    return import_module(f"selsp.{name}")
