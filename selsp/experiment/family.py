"""What the pipeline asks of a model family."""

from importlib import import_module
from typing import Any, Protocol

from selsp.core.model import BasePlan, BasePlant, Model
from selsp.core.score import Score
from selsp.core.sources import PACKAGE
from selsp.core.timeline import DemandHistory, Trace
from selsp.experiment.config.built_in import import_path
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


def is_family(name: str) -> bool:
    """Whether `selsp.<name>` is a model family, which is a package with a plant and a plan."""
    return all((PACKAGE / name / file).is_file() for file in ("plant.py", "plan.py"))


def family_names() -> list[str]:
    return sorted(folder.name for folder in PACKAGE.iterdir() if is_family(folder.name))


def family_of_target(target: str) -> str | None:
    """The family whose package holds a built-in method or generator."""
    top, _, rest = import_path(target).partition(".")
    package = rest.partition(".")[0]
    return package if top == "selsp" and is_family(package) else None
