"""The functions of the package's top level."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from selsp import line, rolling
from selsp.core.errors import InputError
from selsp.core.model import BasePlan, BasePlant, Instance
from selsp.core.score import Score
from selsp.core.timeline import DemandHistory, Trace
from selsp.experiment.cell import make_plan
from selsp.experiment.config.catalogue import Catalogue
from selsp.experiment.config.compose import compose_settings
from selsp.experiment.config.imports import prepare_imports
from selsp.experiment.family import family_named
from selsp.experiment.instances import generate_instances
from selsp.experiment.methods import Method
from selsp.experiment.run import WarningsOnly
from selsp.flows import study as study_flow
from selsp.stochastic.streams import Streams, streams_for
from selsp.store.sql import run_sql, scan_table
from selsp.store.store import DEFAULT_STORE, Store

if TYPE_CHECKING:
    import polars as pl

Location = str | os.PathLike[str]
Tunable = TypeVar("Tunable", "line.Plan", "rolling.Plan")


def generate(
    generator: str, *, config_dir: Location | None = None, **params: Any
) -> list[Instance]:
    """The instances of a generator that `selsp list` names, with keys of its config changed."""
    return list(generate_instances(generator, _entry("instances", generator, config_dir) | params))


def plan(
    plant: BasePlant,
    method: str | None = None,
    *,
    seed: int = 0,
    config_dir: Location | None = None,
    **params: Any,
) -> BasePlan:
    """Plan with a method that `selsp list` names, or with the default for the plant.

    Raises `InfeasibleError` if the method has no plan for this plant.
    """
    name = method or family_named(plant.family).default_method(plant)
    chosen = Method.from_entry(name, _entry("method", name, config_dir) | params)
    if plant.family not in (families := chosen.families() or {plant.family}):
        raise InputError(
            f"{name} plans a plant of the family {' or '.join(sorted(families))}, and this one "
            f"is {plant.family}. `selsp list` shows each method's family."
        )
    for key, values in chosen.axes.items():
        if len(values) > 1:
            raise InputError(f"{name}: {key} has several values. Give one, or run a study.")
    chosen.check()
    return make_plan(plant, next(chosen.calls()), _streams(plant, seed, "plan"))


def simulate(
    plant: BasePlant,
    plan: BasePlan,
    *,
    seed: int = 0,
    history: DemandHistory | None = None,
    **evaluation: Any,
) -> Score:
    """Score a plan as a study does, or on recorded demand.

    `evaluation` takes the fields of the family's `Evaluation`, such as `replications`. Inside a
    method, the demand is drawn for planning, and is never that on which the plan will be scored.
    """
    family, streams = family_named(plant.family), _streams(plant, seed, "evaluate")
    if not isinstance(plan, family.Plan):
        raise InputError(f"This plant needs a selsp.{plant.family}.Plan.")
    if history is None:
        return family.evaluate(plant, plan, streams, family.Evaluation(**evaluation))
    if evaluation:
        raise InputError(
            f"A history is replayed once, as it is: leave out {', '.join(evaluation)}."
        )
    return family.replay(plant, plan, streams, history)


def tune(plant: BasePlant, plan: Tunable, *, seed: int = 0) -> Tunable:
    """The plan with the base stocks that meet the plant's targets, or that cost least.

    It takes any plan for a line, and a lot-sizing plan that has a rule.
    All of a product's base stocks move by one amount. The demand is never that of `simulate`.
    Raises `InfeasibleError` if no base stocks are found that meet the targets.
    """
    if isinstance(plant, line.Plant) and isinstance(plan, line.Plan):
        from selsp.line.simulation.service import verify_service

        return verify_service(plant, plan, _streams(plant, seed, "tune"))
    if isinstance(plant, rolling.Plant) and isinstance(plan, rolling.Plan):
        from selsp.rolling.simulation.tuning import tune_base_stocks

        return tune_base_stocks(plant, plan, _streams(plant, seed, "tune"))
    raise InputError("tune takes a selsp.line.Plant and a selsp.line.Plan, or those of rolling.")


def trace(plant: BasePlant, plan: BasePlan, *, seed: int = 0) -> Trace:
    """Run a plan for a stretch short enough to draw."""
    return family_named(plant.family).trace(plant, plan, _streams(plant, seed, "evaluate"))


def run_study(
    study: str = "demo",
    *overrides: str,
    store: Location | None = None,
    config_dir: Location | None = None,
    **keys: Any,
) -> study_flow.StudyResult:
    """Do what `selsp run` does: `run_study("demo", "method.epsilon=0.1,0.2", engine="inline")`.

    Failed cells raise nothing; the result counts them.
    """
    texts = [f"study={study}", *overrides, *(f"{k}={_hydra_value(v)}" for k, v in keys.items())]
    if store is not None:
        texts.append(f"store={os.fspath(store)}")
    return study_flow.run_study(compose_settings(texts, _path(config_dir)), WarningsOnly())


def scan_results(
    store: Location = DEFAULT_STORE, *, table: str = "results", study: str | None = None
) -> "pl.LazyFrame":
    """A table of a store, for all studies or for one."""
    opened = Store.existing(store)
    return opened.steadily(lambda: scan_table(opened, table, study))


def query(sql: str, store: Location = DEFAULT_STORE) -> "pl.DataFrame":
    """Answer a query in polars SQL over a store's tables."""
    return run_sql(Store.existing(store), sql)


def _entry(group: str, name: str, config_dir: Location | None) -> dict[str, Any]:
    entry = Catalogue(_path(config_dir)).members([(group, name)])[0]
    prepare_imports(_path(config_dir), {name: entry})
    return entry


def _streams(plant: BasePlant, seed: int, purpose: str) -> Streams:
    return streams_for(seed, plant.fingerprint(), purpose)


def _path(location: Location | None) -> Path | None:
    return None if location is None else Path(location)


def _hydra_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key}:{_hydra_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ",".join(map(_hydra_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)
