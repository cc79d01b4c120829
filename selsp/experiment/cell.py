"""One cell: plan, then score the plan on demand that the method never saw."""

import math
import traceback
from collections.abc import Mapping
from copy import deepcopy
from typing import Any, NamedTuple

from selsp.core.clock import cpu_clock
from selsp.core.errors import InfeasibleError
from selsp.core.model import BasePlan, BasePlant, Model
from selsp.core.score import Score
from selsp.core.secrets import without_secrets
from selsp.experiment.config.targets import load_target
from selsp.experiment.family import family_named
from selsp.experiment.inputs import Input, with_local_paths
from selsp.experiment.isolation import isolated
from selsp.stochastic.streams import Streams, planning

Outcome = dict[str, Any]
"""A row of `selsp.store.schema.OUTCOME`; what is absent is null."""


class Call(NamedTuple):
    """A method with one value for each of its parameters."""

    method: str
    target: str
    params: Mapping[str, Any]
    inputs: tuple[Input, ...] = ()


class Subject(NamedTuple):
    """What all the cells of one instance share."""

    plant: BasePlant
    fingerprint: str
    evaluation: Model
    seed: int


class Cell(NamedTuple):
    """One method on one instance."""

    subject: Subject
    call: Call


def make_plan(plant: BasePlant, call: Call, streams: Streams) -> BasePlan:
    """Call a method. It gets streams if it has a parameter of that name."""
    target = load_target(call.target)
    extra = {"streams": streams} if "streams" in target.signature else {}
    with planning(streams):
        plan = target.function(plant, **extra, **target.arguments(call.method, call.params))
    if not isinstance(plan, family_named(plant.family).Plan):
        kind = type(plan).__qualname__
        raise TypeError(f"{call.target} returned {kind}, not a selsp.{plant.family}.Plan")
    return plan.model_copy(update={"method": call.method})


def run_cell(cell: Cell) -> Outcome:
    """Compute a cell. Whatever its code raises becomes its outcome."""
    (plant, fingerprint, evaluation, seed), call = cell
    start = cpu_clock()
    try:
        evaluate = family_named(plant.family).evaluate
        load_target(call.target)
        start = cpu_clock()  # Imports are no part of a method's time.
        planner = make_plan if call.target.startswith("selsp.") else _make_own_plan
        plan = planner(plant, call, Streams(seed, fingerprint, "plan"))
        plan_seconds = cpu_clock() - start
        score = evaluate(plant, plan, Streams(seed, fingerprint, "evaluate"), evaluation)
        outcome = _scored(plan, score) | {"plan_seconds": plan_seconds}
    except InfeasibleError as error:
        outcome = {"status": "infeasible", "reason": str(error)}
    except (Exception, SystemExit):
        outcome = failure(traceback.format_exc())
    return outcome | {"seconds": cpu_clock() - start}


def failure(reason: str) -> Outcome:
    text = without_secrets(reason).encode(errors="backslashreplace").decode()
    return {"status": "failed", "reason": text}


def _make_own_plan(plant: BasePlant, call: Call, streams: Streams) -> BasePlan:
    """A user's method may change its arguments, or settings of the process."""
    params = with_local_paths(deepcopy(call.params), call.inputs)
    with isolated(streams):
        return make_plan(plant, call._replace(params=params), streams)


def _scored(plan: BasePlan, score: Score) -> Outcome:
    if not math.isfinite(score.cost):
        raise ArithmeticError(f"the plan's cost came out as {score.cost}")
    figures = {**plan.figures, **score.figures}
    return {
        "status": "ok",
        "cost": score.cost,
        "cost_ci": score.cost_ci,
        "holding_cost": score.holding_cost,
        "setup_cost": score.setup_cost,
        "shortage_cost": score.shortage_cost,
        "service": score.service,
        "service_target": score.service_target,
        "service_gap": score.service_gap,
        "bound": score.bound,
        "estimate": plan.cost,
        "figures": [{"name": name, "value": float(value)} for name, value in figures.items()],
        "products": [vars(product) for product in score.products],
        "replications": [
            vars(replication) | {"replication": number}
            for number, replication in enumerate(score.replications)
        ],
        "plan": plan.model_dump_json(),
    }
